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
  const sum = value * multiplier + addend;
  const quotient = sum / divisor - (sum % divisor < 0n ? 1n : 0n);
  return quotient < lowest ? lowest : quotient > highest ? highest : quotient;
}
