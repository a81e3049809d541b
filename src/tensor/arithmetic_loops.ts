// The numbers of the arithmetic operators. Their gradients are with the methods of `Tensor`.

import { type BinaryLoop, combine } from "./binary_loop.ts";
import { accelerated } from "./compiled.ts";
import { floatOf, isFloat } from "./dtype.ts";
import { arithmeticType, type Elements } from "./elements.ts";

const addLoop = accelerated("add", (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = a[i] + b[j];
});
const subtractLoop = accelerated("sub", (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = a[i] - b[j];
});
const multiplyLoop = accelerated("mul", (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = a[i] * b[j];
});
// A product of two 32-bit integers has more digits than a double holds.
const wrappingLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = Math.imul(a[i], b[j]);
};
const divideLoop = accelerated("div", (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = a[i] / b[j];
});

/** `a + b`. */
export function sums(a: Elements, b: Elements): Elements {
  return combine(addLoop, a, b, arithmeticType(a, b));
}

/** `a - b`. */
export function differences(a: Elements, b: Elements): Elements {
  return combine(subtractLoop, a, b, arithmeticType(a, b));
}

/** `a * b`. */
export function products(a: Elements, b: Elements): Elements {
  const dtype = arithmeticType(a, b);
  return combine(isFloat(dtype) ? multiplyLoop : wrappingLoop, a, b, dtype);
}

/** `a / b`. Integers divide to f64. */
export function quotients(a: Elements, b: Elements): Elements {
  return combine(divideLoop, a, b, floatOf(arithmeticType(a, b)));
}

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

/** `base ** exponent × log(base) ** logs`. Integers give f64. */
export function powers(base: Elements, exponent: Elements, logs: number): Elements {
  const withLogs: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
    for (; at < end; at++, i += di, j += dj) {
      out[at] = a[i] === 0 ? 0 : raise(a[i], b[j]) * raise(Math.log(a[i]), logs);
    }
  };
  const dtype = floatOf(arithmeticType(base, exponent));
  return combine(logs === 0 ? powerLoop : withLogs, base, exponent, dtype);
}
