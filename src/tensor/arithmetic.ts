// The arithmetic operators, by element.

import { accelerated } from "./compiled.ts";
import { floatOf, isFloat } from "./dtype.ts";
import { arithmeticType, type BinaryLoop, mapBinary, operands } from "./elementwise.ts";
import { record } from "./tape.ts";
import type { Tensor, TensorLike } from "./tensor.ts";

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

/** `left + right`. */
export function add(left: TensorLike, right: TensorLike): Tensor {
  const inputs = operands(left, right);
  const [a, b] = inputs;
  const result = mapBinary(addLoop, a, b, arithmeticType(a, b));
  return record(result, inputs, (gradient) => [gradient, gradient]);
}

/** `left - right`. */
export function subtract(left: TensorLike, right: TensorLike): Tensor {
  const inputs = operands(left, right);
  const [a, b] = inputs;
  const result = mapBinary(subtractLoop, a, b, arithmeticType(a, b));
  return record(result, inputs, (gradient, needed) => [gradient, needed[1] && negative(gradient)]);
}

/** `left * right`. */
export function multiply(left: TensorLike, right: TensorLike): Tensor {
  const inputs = operands(left, right);
  const [a, b] = inputs;
  const dtype = arithmeticType(a, b);
  const result = mapBinary(isFloat(dtype) ? multiplyLoop : wrappingLoop, a, b, dtype);
  return record(result, inputs, (gradient, needed) => [
    needed[0] && multiply(gradient, b),
    needed[1] && multiply(gradient, a),
  ]);
}

/** `left / right`. Integers divide to f64. */
export function divide(left: TensorLike, right: TensorLike): Tensor {
  const inputs = operands(left, right);
  const [a, b] = inputs;
  const result = mapBinary(divideLoop, a, b, floatOf(arithmeticType(a, b)));
  return record(result, inputs, (gradient, needed) => {
    const scaled = divide(gradient, b);
    return [scaled, needed[1] && negative(multiply(scaled, result))];
  });
}

/** `-x`. */
export function negative(x: TensorLike): Tensor {
  return multiply(x, -1);
}
