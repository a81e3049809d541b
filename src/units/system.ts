// Coherent systems of units, in which equations hold without conversion factors.

import { namedUnitAt, standardUnit } from "./catalogue.ts";
import { BASE_SYMBOLS, type Dimension } from "./dimension.ts";
import { tidyExponent } from "./exponents.ts";
import { Unit, UNITLESS } from "./unit.ts";

/** A coherent system: each SI base unit scaled by a power of ten. */
export interface UnitSystem {
  readonly name: string;
  /** The power of ten of each base unit, in the order of `Dimension.exponents`. */
  readonly scales: readonly number[];
}

/** The SI itself. */
export const SI: UnitSystem = { name: "SI", scales: [0, 0, 0, 0, 0, 0, 0] };

/** NEST's units: ms, mV, pA, pF, nS, GΩ, kHz, µm and mM are all 1. */
export const NEST_UNITS: UnitSystem = { name: "NEST", scales: [-6, -12, -3, -12, 0, -18, 0] };

/** What a named unit is commonly divided or multiplied by, as a symbol and its power. */
// deno-fmt-ignore
const COMPANIONS: [symbol: string, exponent: number][] = [
  ["s", -1], ["m", -2], ["m", -1], ["s", 1], ["m", 1], ["s", -2], ["m", 2], ["m", -3],
  ["s", -0.5], ["s", 0.5], ["V", -1], ["mol", -1], ["K", -1],
];
/** The named units that compounds are built on, most telling first. */
const LEADS = ["V", "A", "S", "F", "ohm", "m", "mM", "C", "mol", "J"];

function scaleIn(system: UnitSystem, dim: Dimension): number {
  return tidyExponent(
    dim.exponents.reduce((sum, each, base) => sum + each * system.scales[base], 0),
  );
}

function compose(system: UnitSystem, dim: Dimension): Unit {
  if (dim.isDimensionless) return UNITLESS;
  const named = namedUnitAt(dim, scaleIn(system, dim));
  if (named !== undefined) return named;
  const own = (symbol: string) => unitIn(system, standardUnit(symbol).dim);
  const isSimple = dim.exponents.filter((exponent) => exponent !== 0).length === 1;
  if (!isSimple) {
    const leads = LEADS.map(own);
    for (const exponent of [-1, 2, -2]) {
      const lead = leads.find((each) => each.dim.pow(exponent) === dim);
      if (lead !== undefined) return lead.pow(exponent);
    }
    for (const power of [1, -1, 2]) {
      for (const [symbol, exponent] of COMPANIONS) {
        const companion = own(symbol).pow(exponent);
        const rest = dim.div(companion.dim).pow(1 / power);
        const lead = leads.find((each) => each.dim === rest);
        if (lead !== undefined) return lead.pow(power).mul(companion);
      }
    }
  }
  return dim.exponents.reduce((unit, exponent, base) => {
    if (exponent === 0) return unit;
    const baseDim = standardUnit(BASE_SYMBOLS[base]).dim;
    const scale = system.scales[base];
    return unit.mul((namedUnitAt(baseDim, scale) ?? new Unit(baseDim, { scale })).pow(exponent));
  }, UNITLESS);
}

const composed = new WeakMap<UnitSystem, Map<Dimension, Unit>>();

/** The unit of `dim` that is 1 in `system`, under the most familiar name. */
export function unitIn(system: UnitSystem, dim: Dimension): Unit {
  const units = composed.get(system) ?? new Map<Dimension, Unit>();
  composed.set(system, units);
  if (!units.has(dim)) units.set(dim, compose(system, dim));
  return units.get(dim)!;
}

/** The coherent SI unit of `dim`, named where there is a name. */
export function baseUnitOf(dim: Dimension): Unit {
  return unitIn(SI, dim);
}

/** A dimension as messages write it: `V`, `V/s`, `1`. */
export function describeDimension(dim: Dimension): string {
  return baseUnitOf(dim).dispname.replace(" / ", "/");
}
