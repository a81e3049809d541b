// What users give as the value of a variable, checked before anything changes.

import type { ir } from "../../../kernels/mod.ts";
import { describeValue } from "../../../kernels/internal.ts";
import { type Distribution, distributionExpr, isDistribution } from "../../connect/internal.ts";
import {
  formulaIn,
  type NeuronProgram,
  type SynapseProgram,
  type Variable,
} from "../../equations/internal.ts";
import { showShape, type Tensor, type TensorLike } from "../../tensor/internal.ts";
import {
  type Dimension,
  magnitudeIn,
  type QuantityLike,
  type UnitSystem,
} from "../../units/internal.ts";
import { symbolFor } from "../lowering/place.ts";
import type { Group } from "../state/group.ts";
import type { Synapses } from "../state/synapses.ts";

/**
 * One value for all, one for each, a distribution, or an expression such as
 * `"-55*mV + 2*mV*randn()"`. Bare numbers serve only dimensionless variables.
 */
export type ValueLike = QuantityLike | TensorLike | readonly QuantityLike[] | Distribution;

/** Values by variable name. They are assigned in order, so a later one can read an earlier one. */
export type Values = Readonly<Record<string, ValueLike>>;

/** A value without its unit: a number, one for each element, or an expression. */
export type Setting = number | Tensor | ir.Expr;

/** Whether a setting is an expression. */
export function isFormula(setting: Setting): setting is ir.Expr {
  return typeof setting !== "number" && "kind" in setting;
}

/** Checks the unit of `value` and takes it off. Errors name `what`. */
export function parseSetting(
  program: NeuronProgram | SynapseProgram,
  system: UnitSystem,
  value: unknown,
  expected: { dimension: Dimension; what: string },
): Setting {
  if (isDistribution(value)) {
    let draws = 0;
    const draw = (distribution: "uniform" | "normal"): ir.Expr =>
      symbolFor({ kind: "random", distribution, draw: draws++ });
    return distributionExpr(value, { system, ...expected, draw });
  }
  if (typeof value === "string") {
    const formula = formulaIn(program, value, expected);
    return formula.kind === "constant" ? formula.value : formula;
  }
  const magnitude = magnitudeIn(system, value, expected.dimension, expected.what);
  return typeof magnitude !== "number" && magnitude.ndim === 0 ? magnitude.item() : magnitude;
}

/** The entries of an object of values by name. */
export function entriesOf(values: unknown, owner: string): [string, unknown][] {
  if (typeof values === "object" && values !== null && !Array.isArray(values)) {
    return Object.entries(values);
  }
  throw new TypeError(
    `${owner} expects an object of values by name, found ${describeValue(values)}.`,
  );
}

/** Checks an object of values by name against a store's variables. `owner` is who was given it. */
export function parseValues(
  store: Group | Synapses,
  values: unknown,
  owner: string,
): Map<Variable, Setting> {
  return new Map(
    entriesOf(values, owner).map(([name, value]) => {
      const variable = store.variable(name);
      const expected = { dimension: variable.dimension, what: `The value of "${name}"` };
      return [
        variable,
        parseSetting(store.program, store.circuit.settings.system, value, expected),
      ];
    }),
  );
}

/** The values of an array that must have one for each of `count` elements. */
export function oneForEach(
  values: Tensor,
  count: number,
  what: string,
  noun: string,
): ArrayLike<number> {
  if (values.ndim === 1 && values.shape[0] === count) return values.data;
  throw new RangeError(
    `${what} needs one value, or one for each of ${count} ${noun}s, but has the shape ` +
      `${showShape(values.shape)}.`,
  );
}
