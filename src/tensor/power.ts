// Powers.

import { multiply, subtract } from "./arithmetic.ts";
import { floatOf, isFloat } from "./dtype.ts";
import { arithmeticType, type BinaryLoop, mapBinary, operands } from "./elementwise.ts";
import { record } from "./tape.ts";
import type { Tensor, TensorLike } from "./tensor.ts";

/** Up to here, repeated multiplication is as accurate as it needs to be. */
const MAX_MULTIPLIED = 16;

/** Whole and half powers use only exact operations: faster, and alike on every engine. */
function raise(base: number, exponent: number): number {
  const size = Math.abs(exponent);
  if (size > MAX_MULTIPLIED || !Number.isInteger(2 * size)) return Math.pow(base, exponent);
  let result = Number.isInteger(size) ? 1 : Math.sqrt(base);
  for (let rest = size | 0, square = base; rest > 0; rest >>= 1, square *= square) {
    if (rest & 1) result *= square;
  }
  return exponent < 0 ? 1 / result : result;
}

const powerLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = raise(a[i], b[j]);
};

/** `base ** exponent × log(base) ** logs`, a family that is closed under differentiation. */
function powerWithLogs(base: Tensor, exponent: Tensor, logs: number): Tensor {
  const withLogs: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
    for (; at < end; at++, i += di, j += dj) {
      out[at] = a[i] === 0 ? 0 : raise(a[i], b[j]) * raise(Math.log(a[i]), logs);
    }
  };
  const dtype = floatOf(arithmeticType(base, exponent));
  const result = mapBinary(logs === 0 ? powerLoop : withLogs, base, exponent, dtype);

  function slopeInBase(): Tensor {
    // x⁰ has slope 0 even at x = 0, where 0 × x⁻¹ would be NaN.
    const isZero = subtract(1, exponent.astype("bool").astype("i32")).astype(exponent.dtype);
    const lowered = exponent.add(logs === 0 ? isZero : 0).sub(1);
    const slope = multiply(exponent, powerWithLogs(base, lowered, logs));
    return logs === 0 ? slope : slope.add(powerWithLogs(base, lowered, logs - 1).mul(logs));
  }

  return record(result, [base, exponent], (gradient, needed) => [
    needed[0] && multiply(gradient, slopeInBase()),
    needed[1] && multiply(gradient, powerWithLogs(base, exponent, logs + 1)),
  ]);
}

/** `base ** exponent`. Integers give f64. */
export function power(base: TensorLike, exponent: TensorLike): Tensor {
  const [x, raised] = operands(base, exponent);
  return exponent === 2 && isFloat(x.dtype) ? multiply(x, x) : powerWithLogs(x, raised, 0);
}
