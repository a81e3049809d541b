// scale, offset and div_const are one formula on the integers that stand for numbers.

import type { OperationOf } from "./operation.ts";
import { type Format, rangeOf } from "./types.ts";

/** ⌊(x·multiplier + addend) / divisor⌋, held between `lowest` and `highest`. */
export interface Rescaling {
  readonly multiplier: bigint;
  readonly addend: bigint;
  readonly divisor: bigint;
  readonly lowest: bigint;
  readonly highest: bigint;
}

/** Factors and offsets are rounded to multiples of one over this. Q8.8 would make 1/1024 zero. */
const UNIT = 0x100000000;

function commonDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? (a < 0n ? -a : a) : commonDivisor(b, a % b);
}

function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** The constants of an operation that takes a number of format `from` to one of format `to`. */
export function rescalingOf(
  { attributes }: OperationOf<"scale" | "offset" | "div_const">,
  from: Format,
  to: Format,
): Rescaling {
  const { factor, offset, divisor } = { factor: 1, offset: 0, divisor: 1, ...attributes };
  const multiplier = BigInt(Math.round(factor * UNIT)) << BigInt(to.fraction);
  const addend = BigInt(Math.round(offset * UNIT)) << BigInt(to.fraction + from.fraction);
  const below = (BigInt(divisor) * BigInt(UNIT)) << BigInt(from.fraction);
  const common = commonDivisor(commonDivisor(below, multiplier), addend);
  const [lowest, highest] = rangeOf(to);
  return {
    multiplier: multiplier / common,
    addend: addend / common,
    divisor: below / common,
    lowest,
    highest,
  };
}

/** Applies the formula. */
export function rescale(rescaling: Rescaling, value: bigint): bigint {
  const { multiplier, addend, divisor, lowest, highest } = rescaling;
  const quotient = floorDivide(value * multiplier + addend, divisor);
  return quotient < lowest ? lowest : quotient > highest ? highest : quotient;
}

/** The bits of a number's magnitude. */
export function bitLength(value: bigint): number {
  return (value < 0n ? -value : value).toString(2).length;
}

/**
 * The same quotients for every number of a format, as (x·multiplier + addend) >> shift, because a
 * divider is far larger in hardware. Rounding the constants up adds less than 1 / divisor.
 */
export function withoutDivision(
  rescaling: Rescaling,
  from: Format,
): { multiplier: bigint; addend: bigint; shift: number } {
  const { divisor } = rescaling;
  const [least] = rangeOf(from);
  let shift = from.width + bitLength(divisor);
  const scaledUp = (value: bigint): bigint => -floorDivide(-value << BigInt(shift), divisor);
  let multiplier = scaledUp(rescaling.multiplier);
  let addend = scaledUp(rescaling.addend + least * rescaling.multiplier) - least * multiplier;
  for (; shift > 0 && multiplier % 2n === 0n; shift--) {
    [multiplier, addend] = [multiplier >> 1n, addend >> 1n];
  }
  return { multiplier, addend, shift };
}
