// The arguments of the standalone objects. Like their originals, they take an array of one for a
// number, and read a quantity's bare value unless it is a time.

import { describeValue, suggestName } from "../../../kernels/internal.ts";
import { asTensor, type TensorLike } from "../../tensor/internal.ts";
import { parseQuantity, Quantity, type QuantityLike, type TimeLike } from "../../units/internal.ts";

/** Numbers of any shape, with or without a unit. */
export type Numeric = TensorLike | QuantityLike;

/** A time in ms, or with its unit. */
export type Milliseconds = TensorLike | TimeLike;

const WHOLE_TOLERANCE = 1e-12;

/** The numbers of a value, flattened. With `unit`, a quantity is converted to it. */
export function numbersOf(name: string, value: unknown, unit?: "ms"): number[] {
  const given = typeof value === "string" ? parseQuantity(value) : value;
  const bare = given instanceof Quantity ? unit ? given.toDecimal(unit) : given.mantissa : given;
  try {
    return Array.from(asTensor(bare as TensorLike).data);
  } catch (cause) {
    throw new TypeError(`${name} must be numbers, found ${describeValue(value)}.`, { cause });
  }
}

/** One finite number. */
export function scalarOf(name: string, value: unknown, unit?: "ms"): number {
  const numbers = numbersOf(name, value, unit);
  if (numbers.length !== 1) {
    throw new RangeError(`${name} must be scalar, found ${numbers.length} values.`);
  }
  if (Number.isFinite(numbers[0])) return numbers[0];
  throw new RangeError(`${name} must be finite, found ${numbers[0]}.`);
}

/** Whether a number is whole but for rounding. */
export function isWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= WHOLE_TOLERANCE * (1 + Math.abs(value));
}

/** One whole number of at least `least`. */
export function wholeOf(name: string, value: unknown, least = -Infinity): number {
  const number = scalarOf(name, value);
  if (!isWhole(number)) throw new RangeError(`${name} must be a whole number, found ${number}.`);
  if (Math.round(number) >= least) return Math.round(number);
  throw new RangeError(`${name} must be at least ${least}, found ${number}.`);
}

/** One entry of a status. */
export function entryOf(owner: string, status: object, key: string): unknown {
  if (Object.hasOwn(status, key)) return (status as Record<string, unknown>)[key];
  const hint = suggestName(String(key), Object.keys(status));
  throw new RangeError(`Unsupported key ${describeValue(key)} for ${owner}.get().${hint}`);
}
