// How a compound unit is written.

import { BASE_SYMBOLS, type Dimension, showPower } from "./dimension.ts";
import { tidyExponent } from "./exponents.ts";

/** One named unit within a compound unit. */
export interface DisplayPart {
  /** Its full name. */
  readonly name: string;
  /** Its symbol. */
  readonly dispname: string;
  /** The power that it is raised to. */
  readonly exponent: number;
}

const BASE_NAMES = ["metre", "kilogram", "second", "amp", "kelvin", "mole", "candle"];

/** The parts of a unit without a name: its size, then the SI base units. */
export function unnamedParts(dim: Dimension, magnitude: number): DisplayPart[] {
  const size = magnitude.toExponential().replace("e+", "e").replace(/e0$/, "");
  return [
    { name: size, dispname: size, exponent: Number(magnitude !== 1) },
    ...dim.exponents.map((exponent, base) => ({
      name: BASE_NAMES[base],
      dispname: BASE_SYMBOLS[base],
      exponent,
    })),
  ].filter((part) => part.exponent !== 0);
}

/** The parts of `left × right ** power`. Those that cancel are dropped. */
export function mergeParts(
  left: readonly DisplayPart[],
  right: readonly DisplayPart[],
  power: number,
): DisplayPart[] {
  const merged = [...left];
  for (const part of right) {
    const found = merged.findIndex(({ dispname }) => dispname === part.dispname);
    const at = found < 0 ? merged.length : found;
    const exponent = tidyExponent((merged[at]?.exponent ?? 0) + part.exponent * power);
    merged[at] = { ...part, exponent };
  }
  return merged.filter((part) => part.exponent !== 0);
}

/** Parts as a fraction, such as `J / (mol K)`. */
export function showParts(parts: readonly DisplayPart[], style: "name" | "dispname"): string {
  const side = (sign: number) =>
    parts
      .filter((part) => part.exponent * sign > 0)
      .map((part) => showPower(part[style], part.exponent * sign));
  // A space before a number would not read back as a product.
  const product = (powers: string[]) => powers.join(" ").replace(/ (?=\d)/g, " * ");
  const above = product(side(1)) || "1";
  const below = side(-1);
  if (below.length === 0) return above;
  return below.length === 1 ? `${above} / ${below[0]}` : `${above} / (${product(below)})`;
}
