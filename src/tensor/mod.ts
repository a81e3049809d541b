/**
 * N-dimensional arrays with NumPy's broadcasting.
 *
 * ```ts
 * import { tensor } from "saltatory/tensor";
 *
 * tensor([[1, 2], [3, 4]]).mul(2).sum({ axis: 0 }).toArray(); // [8, 12]
 * ```
 *
 * @module
 */

export { add, divide, multiply, negative, power, subtract } from "./arithmetic.ts";
export type { DType, TypedArray } from "./dtype.ts";
export type { NestedArray, NestedValues } from "./nested.ts";
export { broadcastShapes, type Shape, ShapeError } from "./shape.ts";
export { type Index, slice } from "./slice.ts";
export { mean, type ReduceOptions, sum } from "./sum.ts";
export { Tensor, tensor, type TensorLike, type TensorOptions } from "./tensor.ts";
export { astype, broadcastTo, reshape } from "./views.ts";
