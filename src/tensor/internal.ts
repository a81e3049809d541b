// The tensor type without the rest of the library, for code that must start quickly, and the
// pieces from which other folders build differentiable operations of their own.

export { add, divide, multiply, subtract } from "./arithmetic.ts";
export { Differentiator, type GradientOptions } from "./differentiate.ts";
export { allocate, type DType, floatOf, isFloat, promote, type TypedArray } from "./dtype.ts";
export { dataAs } from "./elementwise.ts";
export { formatNumber } from "./format.ts";
export type { NestedArray, NestedValues } from "./nested.ts";
export {
  MAX_RANK,
  resolveAxes,
  resolveAxis,
  sameShape,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
  stridesOf,
} from "./shape.ts";
export type { Index } from "./slice.ts";
export { planReduction, type ReduceOptions } from "./sum.ts";
export { type Backward, isTracked, record, recordMany, withoutRecording } from "./tape.ts";
export { asTensor, Tensor, tensor, type TensorLike, type TensorOptions } from "./tensor.ts";
export { readView, spreadView, type View } from "./views.ts";
export {
  childPath,
  isRecord,
  leavesLike,
  leavesOf,
  mapLeaves,
  MAX_TREE_DEPTH,
  withLeaves,
} from "./tree.ts";
export { multiplyMatrices } from "./compiled.ts";
