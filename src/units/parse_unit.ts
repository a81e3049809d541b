// Units from text.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { DIMENSIONLESS } from "./dimension.ts";
import { UnitSyntaxError } from "./errors.ts";
import { readTerm, type Term } from "./parse.ts";
import { Unit } from "./unit.ts";

/** A unit, or its text. */
export type UnitLike = Unit | string;

/** Options of {@linkcode parseQuantity} and {@linkcode parseUnit}. */
export interface ParseOptions {
  /** Units of your own, known by name and symbol. They win over standard ones. */
  units?: readonly Unit[];
}

/** Checks the options of the function `owner`, and reads `text` with them. */
export function readWithOptions(owner: string, text: string, options: ParseOptions): Term {
  checkOptions(owner, options, ["units"]);
  const { units = [] } = options;
  if (Array.isArray(units) && units.every((unit) => unit instanceof Unit)) {
    return readTerm(text, units);
  }
  throw new TypeError(
    `The units of ${owner} must be an array of Unit, found ${describeValue(units)}.`,
  );
}

/**
 * Reads a unit. Throws a {@linkcode UnitSyntaxError} for any text that is not one.
 *
 * ```ts
 * import { parseUnit } from "saltatory/units";
 *
 * parseUnit("mS/cm**2").magnitude; // 10
 * ```
 */
export function parseUnit(text: string, options: ParseOptions = {}): Unit {
  const { value, unit } = readWithOptions("parseUnit", text, options);
  if (value === 1) return unit;
  const magnitude = value * unit.magnitude;
  if (magnitude > 0 && magnitude < Infinity) {
    const [digits, exponent] = value.toExponential().split("e");
    const size = digits === "1" ? { scale: Number(exponent) } : { factor: value };
    return new Unit(DIMENSIONLESS, size).mul(unit);
  }
  throw new UnitSyntaxError(`Cannot read ${describeValue(text)}: a unit is positive and finite.`);
}

/** `unit` itself, or the unit that it spells. */
export function asUnit(unit: UnitLike): Unit {
  if (unit instanceof Unit) return unit;
  if (typeof unit === "string") return parseUnit(unit);
  throw new TypeError(`Expected a unit such as "mV", found ${describeValue(unit)}.`);
}
