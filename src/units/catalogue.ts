// The standard units and their spellings. A unit is made when it is first asked for.

import { type BaseExponents, Dimension } from "./dimension.ts";
import { type Prefix, PREFIX_SYMBOLS, PREFIXES } from "./prefixes.ts";
import { Unit, type UnitMagnitude } from "./unit.ts";

type Row = [names: string, symbols: string, exponents: BaseExponents, magnitude?: UnitMagnitude];

/** Units that are the usual name of their dimension. The first name and symbol are printed. */
const PREFERRED: Row[] = [
  ["volt", "V", { m: 2, kg: 1, s: -3, A: -1 }],
  ["amp ampere", "A", { A: 1 }],
  ["siemens", "S", { m: -2, kg: -1, s: 3, A: 2 }],
  ["farad", "F", { m: -2, kg: -1, s: 4, A: 2 }],
  ["ohm Ohm", "ohm Ω", { m: 2, kg: 1, s: -3, A: -2 }],
  ["second sec", "s", { s: 1 }],
  ["hertz", "Hz", { s: -1 }],
  ["metre meter", "m", { m: 1 }],
  ["molar", "M", { m: -3, mol: 1 }, { scale: 3 }],
  ["mole mol", "mol", { mol: 1 }],
  ["coulomb", "C", { s: 1, A: 1 }],
  ["kelvin", "K", { K: 1 }],
  ["gram gramme", "g", { kg: 1 }, { scale: -3 }],
  ["joule", "J", { m: 2, kg: 1, s: -2 }],
  ["watt", "W", { m: 2, kg: 1, s: -3 }],
  ["newton", "N", { m: 1, kg: 1, s: -2 }],
  ["pascal", "Pa", { m: -1, kg: 1, s: -2 }],
  ["weber", "Wb", { m: 2, kg: 1, s: -2, A: -1 }],
  ["tesla", "T", { kg: 1, s: -2, A: -1 }],
  ["henry", "H", { m: 2, kg: 1, s: -2, A: -2 }],
  ["candle candela", "cd", { cd: 1 }],
  ["lux", "lx", { m: -2, cd: 1 }],
];

/** Units that are used only when asked for. */
const OTHERS: Row[] = [
  ["litre liter", "l L", { m: 3 }, { scale: -3 }],
  ["radian", "rad", {}],
  ["steradian", "sr", {}],
  ["lumen", "lm", { cd: 1 }],
  ["becquerel", "Bq", { s: -1 }],
  ["gray", "Gy", { m: 2, s: -2 }],
  ["sievert", "Sv", { m: 2, s: -2 }],
  ["katal", "kat", { s: -1, mol: 1 }],
  ["electronvolt", "eV", { m: 2, kg: 1, s: -2 }, { scale: -19, factor: 1.602176634 }],
];

/** Units that take no prefix. */
const UNPREFIXED: Row[] = [
  ["kilogram kilogramme", "kg", { kg: 1 }],
  ["minute", "min", { s: 1 }, { factor: 60 }],
  ["hour", "h", { s: 1 }, { factor: 3600 }],
  ["day", "day", { s: 1 }, { factor: 86400 }],
  ["degree", "deg °", {}, { factor: Math.PI / 180 }],
  ["percent", "%", {}, { scale: -2 }],
];

const ROWS = [...UNPREFIXED, ...PREFERRED, ...OTHERS];

function indexBy(column: 0 | 1): Map<string, Row> {
  return new Map(ROWS.flatMap((row) => row[column].split(" ").map((word) => [word, row])));
}

const BY_NAME = indexBy(0);
const BY_SYMBOL = indexBy(1);
const made = new Map<string, Unit>();

function unitOf(row: Row, prefix: Prefix | "" = ""): Unit {
  const [names, symbols, exponents, magnitude] = row;
  let unit = made.get(prefix + names);
  if (unit !== undefined) return unit;
  unit = prefix === ""
    ? Unit.create(new Dimension(exponents), names.split(" ")[0], symbols.split(" ")[0], magnitude)
    : Unit.createScaledUnit(unitOf(row), prefix);
  made.set(prefix + names, unit);
  return unit;
}

function findExactly(word: string): Unit | undefined {
  const plain = BY_SYMBOL.get(word) ?? BY_NAME.get(word);
  if (plain !== undefined) return unitOf(plain);
  for (const prefix of PREFIX_SYMBOLS) {
    const [, name] = PREFIXES[prefix];
    const rest = word.startsWith(prefix) ? word.slice(prefix.length) : "";
    const row = BY_SYMBOL.get(rest) ?? BY_NAME.get(rest) ??
      (word.startsWith(name) ? BY_NAME.get(word.slice(name.length)) : undefined);
    if (row !== undefined && !UNPREFIXED.includes(row)) return unitOf(row, prefix);
  }
  return undefined;
}

/** The standard unit with any of its spellings: `mV`, `mvolt`, `millivolts`, `cm2`. */
export function findUnit(word: string): Unit | undefined {
  const unit = findExactly(word);
  if (unit !== undefined) return unit;
  if (/^\D+[23]$/.test(word)) return findExactly(word.slice(0, -1))?.pow(Number(word.at(-1)));
  // Only a name has a plural: "mVs" is not "mV".
  const singular = word.endsWith("s") ? word.slice(0, -1) : "";
  const isName = [...BY_NAME.keys()].some((name) => singular.endsWith(name));
  return isName ? findExactly(singular) : undefined;
}

/** The standard unit that the library itself names. */
export function standardUnit(word: string): Unit {
  return findUnit(word)!;
}

let preferred: Map<Dimension, Row> | undefined;

/** The usual named unit of `dim`, without a prefix, if it has one. */
export function namedUnitOf(dim: Dimension): Unit | undefined {
  preferred ??= new Map(PREFERRED.map((row) => [new Dimension(row[2]), row]));
  const row = preferred.get(dim);
  return row && unitOf(row);
}

/** The named unit, with a prefix if need be, that is `10 ** scale` SI units of `dim`. */
export function namedUnitAt(dim: Dimension, scale: number): Unit | undefined {
  const named = namedUnitOf(dim);
  if (named === undefined || named.scale === scale) return named;
  const prefix = PREFIX_SYMBOLS.find((each) => named.scale + PREFIXES[each][0] === scale);
  return prefix && findUnit(prefix + named.dispname);
}

// Equations know fewer spellings than the parser, as in Brian2. Otherwise a forgotten variable
// `V`, `m`, `EK` or `damp` would pass for a volt, a metre, an exakelvin or a deciampere.
const EQUATION_PREFIXES = ["", "m", "u", "n", "p", "f", "k", "M", "G", "T"];
const EQUATION_SYMBOLS = "mV uV mA uA nA pA uF nF pF mS uS nS pS ms us Hz kHz MHz mM uM nM " +
  "cm cm2 cm3 mm mm2 mm3 um um2 um3 cmetre cmeter kilogram kilogramme";
let equationNames: Set<string> | undefined;

function namesInEquations(): Set<string> {
  if (equationNames !== undefined) return equationNames;
  const names = [...PREFERRED, ...OTHERS]
    .flatMap(([spellings]) => spellings.split(" "))
    .filter((name) => name !== "sec" && name !== "Ohm");
  const prefixed = EQUATION_PREFIXES.flatMap((prefix) => names.map((name) => prefix + name));
  const lengths = ["c", ...EQUATION_PREFIXES].flatMap((each) => [`${each}metre`, `${each}meter`]);
  const powers = lengths.flatMap((name) => [`${name}2`, `${name}3`]);
  return equationNames = new Set([...EQUATION_SYMBOLS.split(" "), ...prefixed, ...powers]);
}

/** Every name that stands for a unit inside an equation, the most common first. */
export function unitNames(): Iterable<string> {
  return namesInEquations().values();
}

/** The unit that `name` stands for inside an equation. Single letters never do. */
export function lookupUnit(name: string): Unit | undefined {
  return namesInEquations().has(name) ? findUnit(name) : undefined;
}
