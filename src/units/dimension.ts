// Physical dimensions.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { tidyExponent } from "./exponents.ts";

/** The symbols of the SI base units, in the order of {@linkcode Dimension.exponents}. */
export const BASE_SYMBOLS = ["m", "kg", "s", "A", "K", "mol", "cd"] as const;

/** Exponents by the symbol of their SI base unit. Those left out are 0. */
export type BaseExponents = { [Symbol in "m" | "kg" | "s" | "A" | "K" | "mol" | "cd"]?: number };

const interned = new Map<string, Dimension>();

/** A symbol with its exponent, as the parser reads it back. */
export function showPower(symbol: string, exponent: number): string {
  return exponent === 1 ? symbol : `${symbol}^${exponent}`;
}

/** Returns `exponent` if a dimension or unit can be raised to it. */
export function checkExponent(exponent: unknown): number {
  if (Number.isFinite(exponent)) return exponent as number;
  throw new RangeError(`An exponent must be a finite number, found ${describeValue(exponent)}.`);
}

/**
 * A product of powers of the seven SI base dimensions. Equal dimensions are the same object, so
 * `===` compares them.
 *
 * ```ts
 * import { Dimension, metre, second } from "saltatory/units";
 *
 * new Dimension({ m: 1, s: -1 }) === metre.dim.div(second.dim); // true
 * ```
 */
export class Dimension {
  /** The powers of metre, kilogram, second, ampere, kelvin, mole and candela. */
  readonly exponents: readonly number[];
  /** Whether every exponent is 0. */
  readonly isDimensionless: boolean;

  /** The one dimension with these exponents, given by symbol or as all seven in order. */
  constructor(exponents: BaseExponents | readonly number[] = {}) {
    if (!Array.isArray(exponents)) checkOptions("Dimension", exponents, BASE_SYMBOLS);
    else if (exponents.length !== BASE_SYMBOLS.length) {
      throw new RangeError(`A dimension has 7 exponents, found ${exponents.length}.`);
    }
    const listed = Array.isArray(exponents)
      ? Array.from(exponents)
      : BASE_SYMBOLS.map((symbol) => (exponents as BaseExponents)[symbol] ?? 0);
    this.exponents = Object.freeze(listed.map((each) => tidyExponent(checkExponent(each))));
    this.isDimensionless = this.exponents.every((exponent) => exponent === 0);
    const key = this.exponents.join();
    const existing = interned.get(key);
    if (existing !== undefined) return existing;
    interned.set(key, Object.freeze(this));
  }

  /** The dimension of a product. */
  mul(other: Dimension): Dimension {
    return new Dimension(this.exponents.map((each, base) => each + other.exponents[base]));
  }

  /** The dimension of a quotient. */
  div(other: Dimension): Dimension {
    return new Dimension(this.exponents.map((each, base) => each - other.exponents[base]));
  }

  /** The dimension of a power, which may be a fraction. */
  pow(exponent: number): Dimension {
    checkExponent(exponent);
    return new Dimension(this.exponents.map((each) => each * exponent));
  }

  /** The powers of the base units, such as `m^2 kg s^-3 A^-1`. */
  toString(): string {
    const powers = this.exponents.flatMap((each, base) =>
      each === 0 ? [] : showPower(BASE_SYMBOLS[base], each)
    );
    return powers.join(" ") || "1";
  }
}

/** The dimension of a pure number. */
export const DIMENSIONLESS: Dimension = new Dimension();
