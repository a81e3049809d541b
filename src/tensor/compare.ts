// Comparisons and logic, by element. All give `bool`.

import { checkOptions } from "../../kernels/checks.ts";
import type { BinaryLoop } from "./binary_loop.ts";
import { mapBinary, operands } from "./elementwise.ts";
import type { Tensor, TensorLike } from "./tensor.ts";
import { astype } from "./views.ts";

const equalLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] === b[j]);
};
const notEqualLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] !== b[j]);
};
const lessLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] < b[j]);
};
const lessEqualLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] <= b[j]);
};
const greaterLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] > b[j]);
};
const greaterEqualLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] >= b[j]);
};
const andLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] !== 0) & +(b[j] !== 0);
};
const orLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = +(a[i] !== 0) | +(b[j] !== 0);
};

function test(loop: BinaryLoop, left: TensorLike, right: TensorLike): Tensor {
  return mapBinary(loop, ...operands(left, right), "bool");
}

/** `left === right`. */
export function equal(left: TensorLike, right: TensorLike): Tensor {
  return test(equalLoop, left, right);
}

/** `left !== right`. */
export function notEqual(left: TensorLike, right: TensorLike): Tensor {
  return test(notEqualLoop, left, right);
}

/** `left < right`. */
export function less(left: TensorLike, right: TensorLike): Tensor {
  return test(lessLoop, left, right);
}

/** `left <= right`. */
export function lessEqual(left: TensorLike, right: TensorLike): Tensor {
  return test(lessEqualLoop, left, right);
}

/** `left > right`. */
export function greater(left: TensorLike, right: TensorLike): Tensor {
  return test(greaterLoop, left, right);
}

/** `left >= right`. */
export function greaterEqual(left: TensorLike, right: TensorLike): Tensor {
  return test(greaterEqualLoop, left, right);
}

/** Where both are other than 0. */
export function logicalAnd(left: TensorLike, right: TensorLike): Tensor {
  return test(andLoop, left, right);
}

/** Where either is other than 0. */
export function logicalOr(left: TensorLike, right: TensorLike): Tensor {
  return test(orLoop, left, right);
}

/** Where exactly one is other than 0. */
export function logicalXor(left: TensorLike, right: TensorLike): Tensor {
  return notEqual(astype(left, "bool"), astype(right, "bool"));
}

/** Where `x` is 0. */
export function logicalNot(x: TensorLike): Tensor {
  return equal(x, 0);
}

/** Where `x` is NaN. */
export function isnan(x: TensorLike): Tensor {
  return notEqual(x, x);
}

/** Where `x` is neither infinite nor NaN. */
export function isfinite(x: TensorLike): Tensor {
  return logicalAnd(greater(x, -Infinity), less(x, Infinity));
}

/** Tolerances of {@linkcode isclose} and {@linkcode allclose}. */
export interface Tolerances {
  /** Relative to the right operand. 1e-5 by default. */
  rtol?: number;
  /** Absolute. 1e-8 by default. */
  atol?: number;
}

/** Where `|left - right| <= atol + rtol * |right|`. NaN is close to nothing. */
export function isclose(left: TensorLike, right: TensorLike, options: Tolerances = {}): Tensor {
  checkOptions("isclose", options, ["rtol", "atol"]);
  const { rtol = 1e-5, atol = 1e-8 } = options;
  const loop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
    for (; at < end; at++, i += di, j += dj) {
      const gap = Math.abs(a[i] - b[j]);
      out[at] = +(a[i] === b[j] || (gap < Infinity && gap <= atol + rtol * Math.abs(b[j])));
    }
  };
  return test(loop, left, right);
}

/** Whether every element {@linkcode isclose}. */
export function allclose(left: TensorLike, right: TensorLike, options?: Tolerances): boolean {
  return !isclose(left, right, options).data.includes(0);
}
