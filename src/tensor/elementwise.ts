// What the elementwise functions share: their operands, and their loops run over tensors.

import { type BinaryLoop, combine } from "./binary_loop.ts";
import { allocate, convert, type DType, floatOf, type TypedArray } from "./dtype.ts";
import { dataAs } from "./elements.ts";
import { asTensor, operandFor, Tensor, type TensorLike, wrap } from "./tensor.ts";

/** Fills `out` from `x`, which has the same length. */
export type UnaryLoop = (out: TypedArray, x: TypedArray) => void;

/** Both operands as tensors. */
export function operands(left: TensorLike, right: TensorLike): [Tensor, Tensor] {
  if (typeof left === "number") {
    const other = asTensor(right);
    return [operandFor(other, left), other];
  }
  const first = asTensor(left);
  return [first, operandFor(first, right)];
}

/** Runs `loop` over `a` and `b`, broadcast together. */
export function mapBinary(loop: BinaryLoop, a: Tensor, b: Tensor, dtype: DType): Tensor {
  return wrap(combine(loop, a, b, dtype));
}

/** Runs `loop` over `x`. */
export function mapUnary(loop: UnaryLoop, x: Tensor, dtype: DType): Tensor {
  const working = floatOf(x.dtype);
  const out = allocate(working, x.size);
  loop(out, dataAs(x, working));
  return new Tensor(working === dtype ? out : convert(out, dtype), x.shape, dtype);
}
