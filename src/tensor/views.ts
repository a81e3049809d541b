// The same elements in another shape or dtype, or a part of them.

import type { DType } from "./dtype.ts";
import { broadcastShapes, sameShape, type Shape, ShapeError, showShape } from "./shape.ts";
import type { Index } from "./slice.ts";
import { broadcastView } from "./strides.ts";
import {
  asTensor,
  readView,
  record,
  spreadView,
  type Tensor,
  type TensorLike,
  withoutRecording,
} from "./tensor.ts";

/** Undoes broadcasting: sums `x` over the axes along which `shape` would be repeated. */
export function sumToShape(x: Tensor, shape: Shape): Tensor {
  return sameShape(x.shape, shape) ? x : spreadView(x, broadcastView(shape, x.shape), shape);
}

/** Repeats `x` along new leading axes, and along axes of length 1, to fill `shape`. */
export function broadcastTo(x: TensorLike, shape: Shape): Tensor {
  const source = asTensor(x);
  if (!sameShape(broadcastShapes(source.shape, shape), shape)) {
    throw new ShapeError(`Cannot broadcast ${showShape(source.shape)} to ${showShape(shape)}.`);
  }
  if (sameShape(source.shape, shape)) return source;
  const result = withoutRecording(() => readView(source, broadcastView(source.shape, shape)));
  return record(result, [source], (gradient) => [gradient]);
}

/** The same data, not copied, in another shape. One length may be -1, and is then worked out. */
export function reshape(x: TensorLike, shape: Shape): Tensor {
  return asTensor(x).reshape(shape);
}

/** The values of `x` as `dtype`. Integers truncate towards zero; `bool` is true unless 0. */
export function astype(x: TensorLike, dtype: DType): Tensor {
  return asTensor(x).astype(dtype);
}

/**
 * A copy of a part of `x`.
 *
 * ```ts
 * import { slice } from "saltatory/tensor";
 *
 * const x = [[1, 2, 3], [4, 5, 6]];
 * slice(x, ":", 0).toArray(); // [1, 4]
 * slice(x, -1, [null, null, -1]).toArray(); // [6, 5, 4]
 * ```
 */
export function slice(x: TensorLike, ...indices: Index[]): Tensor {
  return asTensor(x).slice(...indices);
}
