// The types of a graph's values, and how their numbers are held in bits.

import { checkInteger, describeValue } from "../../../kernels/internal.ts";
import { checkLength } from "../arguments.ts";

/**
 * The type of one number. `rate` is 16 bits on a scale of 65536. `uN` and `iN` are integers of up
 * to 64 bits, and `fixed<w,f>` is signed, with w bits of which f follow the binary point.
 */
export type ScScalarType =
  | "bool"
  | "rate"
  | `u${number}`
  | `i${number}`
  | `fixed<${number},${number}>`;

/** The type of a value. A `bitstream<L>` carries one bit each clock, in windows of L clocks. */
export type ScType = ScScalarType | `bitstream<${number}>` | `vec<${ScScalarType},${number}>`;

/** A number is its `width` bits, divided by 2^`fraction`. */
export interface Format {
  readonly width: number;
  readonly fraction: number;
  readonly signed: boolean;
}

/** A type, taken apart. For a vector, `kind` and the format are those of its elements. */
export interface Layout extends Format {
  readonly text: ScType;
  readonly kind: "bool" | "rate" | "integer" | "fixed" | "bitstream";
  /** The elements of a vector. */
  readonly count?: number;
  /** The window of a bitstream. */
  readonly length?: number;
}

const MAX_ELEMENTS = 65536;

function scalarLayout(text: string): Layout | undefined {
  if (text === "bool") return { text, kind: text, width: 1, fraction: 0, signed: false };
  if (text === "rate") return { text, kind: text, width: 16, fraction: 16, signed: false };
  const match = /^(?:([ui])(\d+)|fixed<(\d+),(\d+)>)$/.exec(text);
  if (match === null) return undefined;
  const width = checkInteger(`The width of ${text}`, Number(match[2] ?? match[3]), 1, 64);
  if (match[1] !== undefined) {
    const signed = match[1] === "i";
    return { text: `${signed ? "i" : "u"}${width}`, kind: "integer", width, fraction: 0, signed };
  }
  const fraction = checkInteger(`The fraction of ${text}`, Number(match[4]), 0, width - 1);
  return { text: `fixed<${width},${fraction}>`, kind: "fixed", width, fraction, signed: true };
}

/** Takes a type apart, or says what is wrong with it. */
export function layoutOf(type: unknown): Layout {
  const text = typeof type === "string" ? type.replace(/\s+/g, "") : "";
  const stream = /^bitstream<(\d+)>$/.exec(text);
  if (stream !== null) {
    const length = checkLength(Number(stream[1]));
    return { ...scalarLayout("bool")!, text: `bitstream<${length}>`, kind: "bitstream", length };
  }
  const vector = /^vec<(.+),(\d+)>$/.exec(text);
  const scalar = scalarLayout(vector?.[1] ?? text);
  if (scalar === undefined) {
    throw new TypeError(
      `Unknown type ${describeValue(type)}. Expected bool, rate, uN, iN, fixed<w,f>, ` +
        "bitstream<L>, or vec<T,n> of one of the first five.",
    );
  }
  if (vector === null) return scalar;
  const count = checkInteger("The size of a vector", Number(vector[2]), 1, MAX_ELEMENTS);
  return { ...scalar, text: `vec<${scalar.text as ScScalarType},${count}>`, count };
}

/** The bits of a whole value. */
export function bitsOf({ width, count = 1 }: Layout): number {
  return width * count;
}

/** The least and the greatest integer that a format holds. */
export function rangeOf({ width, signed }: Format): [bigint, bigint] {
  const values = 1n << BigInt(width);
  return signed ? [-values / 2n, values / 2n - 1n] : [0n, values - 1n];
}

/** A real number, or one for each element of a vector. */
export type ScNumbers = number | bigint | boolean | ArrayLike<number | bigint | boolean>;

function quantiseOne(what: string, layout: Layout, value: unknown): bigint {
  const real = typeof value === "boolean" ? Number(value) : value;
  const [lowest, highest] = rangeOf(layout);
  const scale = 1n << BigInt(layout.fraction);
  let whole: bigint | undefined;
  if (typeof real === "bigint") whole = real * scale;
  else if (typeof real === "number" && Number.isFinite(real * Number(scale))) {
    const fits = layout.fraction > 0 || Number.isInteger(real);
    if (fits) whole = BigInt(Math.trunc(real * Number(scale)));
  }
  // A probability of 1 is one step beyond what 16 bits hold.
  if (layout.kind === "rate" && whole === scale) return highest;
  if (whole !== undefined && whole >= lowest && whole <= highest) return whole;
  const range = layout.fraction === 0
    ? `a whole number from ${lowest} to ${highest}`
    : `from ${lowest / scale} up to ${(highest + 1n) / scale}`;
  throw new RangeError(`${what} (${layout.text}) must be ${range}, found ${describeValue(value)}.`);
}

/** Real numbers as the integers that stand for them, cut towards zero. They must be in range. */
export function quantise(what: string, layout: Layout, value: unknown): bigint[] {
  if (layout.count === undefined) return [quantiseOne(what, layout, value)];
  const items = value as ArrayLike<unknown>;
  if (typeof items !== "object" || items?.length !== layout.count) {
    throw new RangeError(`${what} must be ${layout.count} numbers, found ${describeValue(value)}.`);
  }
  return Array.from(items, (item, index) => quantiseOne(`${what}[${index}]`, layout, item));
}

/** The real numbers that integers stand for. */
export function realOf({ fraction, count }: Layout, wholes: readonly bigint[]): number | number[] {
  const reals = wholes.map((whole) => Number(whole) / Number(1n << BigInt(fraction)));
  return count === undefined ? reals[0] : reals;
}
