// Chooses the unit in which a value reads best.

import { findUnit, namedUnitAt, namedUnitOf } from "./catalogue.ts";
import type { Dimension } from "./dimension.ts";
import { PREFIX_SYMBOLS, PREFIXES } from "./prefixes.ts";
import { baseUnitOf } from "./system.ts";
import { type Unit, UNITLESS } from "./unit.ts";

const THOUSANDS = ["", ...PREFIX_SYMBOLS.filter((prefix) => PREFIXES[prefix][0] % 3 === 0)];

/** The SI unit of `dim` with each prefix on its first part. */
function standardUnitsOf(dim: Dimension): Unit[] {
  const base = baseUnitOf(dim);
  if (dim.isDimensionless) return [base];
  const [{ dispname, exponent }] = base.displayParts;
  const first = findUnit(dispname)!;
  const rest = base.div(first.pow(exponent));
  const root = namedUnitOf(first.dim)!.dispname;
  // Nobody writes kiloseconds.
  const prefixes = THOUSANDS.filter((prefix) => root !== "s" || !/[kMGTPEZY]/.test(prefix));
  return prefixes.map((prefix) => findUnit(prefix + root)!.pow(exponent).mul(rest));
}

/** The largest unit in which `size`, given in SI, is at least 1. `preferred` ones come first. */
export function bestUnit(dim: Dimension, size: number, preferred: readonly Unit[]): Unit {
  const matching = preferred.filter((unit) => unit.dim === dim);
  if (size === 0) return matching[0] ?? baseUnitOf(dim);
  const units = matching.length > 0 ? matching : standardUnitsOf(dim);
  units.sort((left, right) => right.magnitude - left.magnitude);
  return units.find((unit) => size >= unit.magnitude * (1 - 1e-12)) ?? units.at(-1)!;
}

/** The name of a product of different units, where it has one: `ohm mA` is `mV`. */
function simplifyUnit(unit: Unit): Unit {
  if (unit.displayParts.length < 2 || unit.factor !== 1 || unit.base !== 10) return unit;
  if (unit.isUnitless) return UNITLESS;
  return namedUnitAt(unit.dim, unit.scale) ?? unit;
}

/** The unit of a product of quantities. Scaling by a plain number keeps the unit as written. */
export function productUnit(left: Unit, right: Unit): Unit {
  const unit = left.mul(right);
  return unit === left || unit === right ? unit : simplifyUnit(unit);
}

/** The unit of a quotient of quantities. */
export function quotientUnit(left: Unit, right: Unit): Unit {
  const unit = left.div(right);
  return unit === left ? unit : simplifyUnit(unit);
}
