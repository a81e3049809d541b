// What inputs without synapses have in common.

import { ir } from "../../../kernels/mod.ts";
import { describeValue } from "../../../kernels/internal.ts";
import { isDistribution } from "../../connect/internal.ts";
import {
  type Circuit,
  type Drive,
  type Group,
  parseSetting,
  type Slice,
} from "../../engine/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import type { Dimension } from "../../units/internal.ts";

/** One value or an expression of a group's variables, which a drive computes in every step. */
export function driveTerm(
  { program, circuit }: Group,
  value: unknown,
  expected: { dimension: Dimension; what: string },
): ir.Expr {
  const setting = parseSetting(program, circuit.settings.system, value, expected);
  if (setting instanceof Tensor || isDistribution(value)) {
    throw new TypeError(
      `${expected.what} must be one value or an expression. For a value that differs between ` +
        "neurons, declare a variable in their model and give its name.",
    );
  }
  if (typeof setting !== "number") return setting;
  if (Number.isFinite(setting)) return ir.constant("f64", setting);
  throw new RangeError(`${expected.what} must be finite, found ${describeValue(setting)}.`);
}

/** Adds `value` to a variable of a slice in every step. */
export function addDrive(
  circuit: Circuit,
  { group, range }: Slice,
  variable: string,
  kind: Drive["kind"],
  value: ir.Expr,
): void {
  circuit.requireIdle("add an input");
  const { role, flags } = group.variable(variable);
  if (role === "parameter" || flags.has("constant")) {
    throw new TypeError(
      `"${variable}" of ${group.label} is constant during a run, so no input can change it. ` +
        `Declare it in the equations, as in "${variable} : amp".`,
    );
  }
  const ordinal = circuit.drives.length;
  circuit.drives.push({
    group,
    range,
    variable,
    value,
    kind,
    get key() {
      return circuit.keyFor("drive", ordinal);
    },
  });
  circuit.revision++;
}
