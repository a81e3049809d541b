/**
 * N-dimensional arrays with NumPy's broadcasting, and reverse-mode gradients.
 *
 * ```ts
 * import { grad, matmul, tanh, type Tensor, tensor } from "saltatory/tensor";
 *
 * const inputs = tensor([[1, 2], [3, 4]]);
 * const loss = (weights: Tensor) => tanh(matmul(inputs, weights)).sum();
 * grad(loss)([0, 0]).toArray(); // [4, 6]
 * ```
 *
 * @module
 */

export { add, divide, multiply, negative, power, subtract } from "./arithmetic.ts";
export {
  type AxisOptions,
  diag,
  diagonal,
  expandDims,
  flatten,
  flip,
  moveaxis,
  repeat,
  squeeze,
  swapaxes,
  tile,
  trace,
  transpose,
} from "./axes.ts";
export * from "./compare.ts";
export * from "./create.ts";
export * from "./custom.ts";
export type { GradientOptions } from "./differentiate.ts";
export type { DType, TypedArray } from "./dtype.ts";
export * from "./fft.ts";
export * from "./functions.ts";
export * from "./gather.ts";
export * from "./gradients.ts";
export { concatenate, diff, pad, type PadWidths, roll, split, stack, unstack } from "./join.ts";
export type { NestedArray, NestedValues } from "./nested.ts";
export * from "./piecewise.ts";
export {
  dot,
  matmul,
  type MatmulOptions,
  outer,
  tensordot,
  type TensordotOptions,
} from "./products.ts";
export * from "./reduce.ts";
export { broadcastShapes, type Shape, ShapeError } from "./shape.ts";
export type { Index } from "./slice.ts";
export * from "./softmax.ts";
export type { ReduceOptions } from "./reduction.ts";
export { Tensor, tensor, type TensorLike, type TensorOptions } from "./tensor.ts";
export { astype, broadcastTo, reshape, slice } from "./views.ts";
