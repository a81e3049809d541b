// The arithmetic operators as functions, whose first operand need not be a tensor.

import { operands } from "./elementwise.ts";
import { asTensor, type Tensor, type TensorLike } from "./tensor.ts";

/** `left + right`. */
export function add(left: TensorLike, right: TensorLike): Tensor {
  const [a, b] = operands(left, right);
  return a.add(b);
}

/** `left - right`. */
export function subtract(left: TensorLike, right: TensorLike): Tensor {
  const [a, b] = operands(left, right);
  return a.sub(b);
}

/** `left * right`. */
export function multiply(left: TensorLike, right: TensorLike): Tensor {
  const [a, b] = operands(left, right);
  return a.mul(b);
}

/** `left / right`. Integers divide to f64. */
export function divide(left: TensorLike, right: TensorLike): Tensor {
  const [a, b] = operands(left, right);
  return a.div(b);
}

/** `base ** exponent`. Integers give f64. */
export function power(base: TensorLike, exponent: TensorLike): Tensor {
  const [x, raised] = operands(base, exponent);
  // A plain 2 stays plain, so that it is taken for a square.
  return x.pow(exponent === 2 ? 2 : raised);
}

/** `-x`. */
export function negative(x: TensorLike): Tensor {
  return asTensor(x).neg();
}
