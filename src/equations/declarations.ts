// What equations declare: the unit of each name, and the order in which subexpressions depend.

import { suggestName } from "../../kernels/checks.ts";
import { constant } from "../../kernels/ir/mod.ts";
import {
  type Dimension,
  DIMENSIONLESS,
  lookupUnit,
  scalarIn,
  SI,
  standardUnit,
  type Unit,
  unitNames,
  type UnitSystem,
} from "../units/internal.ts";
import { located, modelError, quote, UnknownNameError } from "./errors.ts";
import { lower, type Scope } from "./lower.ts";
import { type Equation, type Name, namesIn, type Node } from "./syntax/tree.ts";
import type { Term } from "./term.ts";

/** An equation of the form `x = value : unit`. */
export type Subexpression = Equation & { readonly value: Node };

/** One of `unit`, as a number in `system`. */
export function unitTerm(unit: Unit, system: UnitSystem): Term {
  const value = constant("f64", scalarIn(system, unit, unit.dim, "A unit"));
  return { value, dimension: unit.dim, type: "float" };
}

function refuseUnit(name: Name): never {
  const hint = suggestName(name.name, [...unitNames(), "integer", "boolean"]);
  throw new UnknownNameError(located(name, `unknown unit ${quote(name)}.${hint}`));
}

/** The name for the unit of the weights that a synapse's target takes. */
export const WEIGHT_UNIT = "weight_unit";

/** After the colon there are no variables, so every spelling of a unit will do. */
function unitsOnly(weightUnit?: Unit): Scope {
  const unitNamed = ({ name }: Name) =>
    name === WEIGHT_UNIT ? weightUnit : lookupUnit(name) ?? standardUnit(name);
  return {
    system: SI,
    read: (name) => unitTerm(unitNamed(name) ?? refuseUnit(name), SI),
    callable: refuseUnit,
    draw: () => constant("f64", NaN),
    evaluate: (expr) => expr.kind === "constant" ? expr.value : undefined,
  };
}

/** The dimension and type that follow the colon. */
export function declared(
  { unit, kind }: Equation,
  weightUnit?: Unit,
): { dimension: Dimension; type: Term["type"] } {
  if (unit.kind !== "name" || (unit.name !== "integer" && unit.name !== "boolean")) {
    return { dimension: lower(unit, unitsOnly(weightUnit)).dimension, type: "float" };
  }
  if (kind !== "differential") return { dimension: DIMENSIONLESS, type: unit.name };
  throw modelError(unit, `a differential equation needs a unit or 1, found "${unit.name}".`);
}

/** The subexpressions, each after those that it reads. */
export function inDependencyOrder(equations: ReadonlyMap<string, Equation>): Subexpression[] {
  const ordered = new Set<Subexpression>();
  const path: string[] = [];
  function visit({ name }: Name): void {
    const equation = equations.get(name);
    if (equation?.kind !== "subexpression" || ordered.has(equation)) return;
    if (path.includes(name)) {
      const cycle = [...path.slice(path.indexOf(name)), name].join(" → ");
      throw modelError(equation, `"${name}" is defined in terms of itself: ${cycle}.`);
    }
    path.push(name);
    for (const each of namesIn(equation.value)) visit(each);
    path.pop();
    ordered.add(equation);
  }
  for (const equation of equations.values()) visit(equation);
  return [...ordered];
}
