// The tensor type without the rest of the library, for code that must start quickly, and the
// pieces from which other folders build differentiable operations of their own.

export { add, divide, multiply, subtract } from "./arithmetic.ts";
export { Differentiator, type GradientOptions } from "./differentiate.ts";
export { allocate, type DType, floatOf, isFloat, promote, type TypedArray } from "./dtype.ts";
export { dataAs } from "./elements.ts";
export { formatNumber } from "./format.ts";
export type { NestedValues } from "./nested.ts";
export {
  MAX_RANK,
  resolveAxes,
  resolveAxis,
  sameShape,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
} from "./shape.ts";
export type { Index } from "./slice.ts";
export { planReduction, type ReduceOptions } from "./reduction.ts";
export {
  asTensor,
  isTracked,
  record,
  recordMany,
  Tensor,
  tensor,
  type TensorLike,
  type TensorOptions,
  withoutRecording,
} from "./tensor.ts";
export { childPath, isRecord, leavesOf, mapLeaves, MAX_TREE_DEPTH } from "./tree.ts";
export { multiplyMatrices } from "./compiled.ts";
