// `weight_unit` lets one rule serve targets that take currents, potentials or conductances.

import {
  type Dimension,
  DIMENSIONLESS,
  NEST_UNITS,
  Quantity,
  standardUnit,
  type Unit,
  unitIn,
} from "../units/internal.ts";
import { WEIGHT_UNIT } from "./declarations.ts";
import { type ElementDefinition, entriesOf } from "./outline.ts";

const IN_WEIGHT_UNITS = new RegExp(
  `^\\s*([-+]?[\\d.]+(?:e[-+]?\\d+)?)\\s*\\*?\\s*${WEIGHT_UNIT}\\s*$`,
);

/** The dimensions that weights usually have. */
export function usualWeightDimensions(): Dimension[] {
  return [...["A", "V", "S"].map((name) => standardUnit(name).dim), DIMENSIONLESS];
}

/** What `weight_unit` is for weights of a dimension: pA, mV, nS, or a product of such. */
export function weightUnitOf(dimension: Dimension): Unit {
  return unitIn(NEST_UNITS, dimension);
}

/** The definition, with quantities for the parameters that are given as "100 weight_unit". */
export function inWeightUnit<Definition extends ElementDefinition>(
  definition: Definition,
  unit: Unit,
): Definition {
  const entries = entriesOf("parameters", definition.parameters).map(([name, value]) => {
    const number = typeof value === "string" ? IN_WEIGHT_UNITS.exec(value)?.[1] : undefined;
    return [name, number === undefined ? value : new Quantity(Number(number), unit)];
  });
  return { ...definition, parameters: Object.fromEntries(entries) };
}
