// Drives the loops of elementwise operations.
//
// Each operation brings a loop of its own. A shared loop that called the operation would be
// several times slower, because the engine could not inline the call. For the same reason loops
// only ever see floats: integers pass through f64, which holds them exactly.

import {
  allocate,
  convert,
  type DType,
  floatOf,
  holds,
  isFloat,
  promote,
  type TypedArray,
} from "./dtype.ts";
import { broadcastShapes, broadcastStrides, sameShape, sizeOf } from "./shape.ts";
import { asTensor, scalar, Tensor, type TensorLike } from "./tensor.ts";
import { walk } from "./walk.ts";

/** Fills `out` from `at` to `end`, reading `a` from `i` in steps of `di`, and `b` likewise. */
export type BinaryLoop = (
  out: TypedArray,
  at: number,
  end: number,
  a: TypedArray,
  i: number,
  di: number,
  b: TypedArray,
  j: number,
  dj: number,
) => void;

/** Fills `out` from `x`, which has the same length. */
export type UnaryLoop = (out: TypedArray, x: TypedArray) => void;

/** A plain number takes the dtype of the tensor that it meets, if that can hold it. */
function adopt(value: number, dtype: DType): Tensor {
  const fits = isFloat(dtype) || (dtype !== "bool" && holds(dtype, value));
  return scalar(value, fits ? dtype : "f64");
}

/** Both operands as tensors. */
export function operands(left: TensorLike, right: TensorLike): [Tensor, Tensor] {
  if (typeof left === "number") {
    const other = asTensor(right);
    return [adopt(left, other.dtype), other];
  }
  const first = asTensor(left);
  return [first, typeof right === "number" ? adopt(right, first.dtype) : asTensor(right)];
}

/** The dtype of a sum, difference or product. Booleans count as integers. */
export function arithmeticType(a: Tensor, b: Tensor): DType {
  const dtype = promote(a.dtype, b.dtype);
  return dtype === "bool" ? "i32" : dtype;
}

/** The elements of `x` as `dtype`, copied only if they must be. */
export function dataAs(x: Tensor, dtype: DType): TypedArray {
  return x.dtype === dtype ? x.data : convert(x.data, dtype);
}

/** Runs `loop` over `a` and `b`, broadcast together. */
export function mapBinary(loop: BinaryLoop, a: Tensor, b: Tensor, dtype: DType): Tensor {
  const working = floatOf(promote(a.dtype, b.dtype));
  const left = dataAs(a, working);
  const right = dataAs(b, working);
  const aligned = b.ndim === 0 || sameShape(a.shape, b.shape);
  const shape = aligned ? a.shape : a.ndim === 0 ? b.shape : broadcastShapes(a.shape, b.shape);
  const stored = dtype === "bool" ? dtype : working;
  const out = allocate(stored, sizeOf(shape));
  if (aligned || a.ndim === 0) {
    loop(out, 0, out.length, left, 0, a.ndim === 0 ? 0 : 1, right, 0, b.ndim === 0 ? 0 : 1);
  } else {
    walk(
      shape,
      broadcastStrides(a.shape, shape),
      broadcastStrides(b.shape, shape),
      (at, count, i, di, j, dj) => loop(out, at, at + count, left, i, di, right, j, dj),
    );
  }
  return new Tensor(stored === dtype ? out : convert(out, dtype), shape, dtype);
}

/** Runs `loop` over `x`. */
export function mapUnary(loop: UnaryLoop, x: Tensor, dtype: DType): Tensor {
  const working = floatOf(x.dtype);
  const out = allocate(working, x.size);
  loop(out, dataAs(x, working));
  return new Tensor(working === dtype ? out : convert(out, dtype), x.shape, dtype);
}
