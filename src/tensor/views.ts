// Reading and adding through strides. Slicing, transposing, broadcasting and summing are all one
// of these two, and each is the gradient of the other.

import { allocate, checkDType, convert, type DType, type TypedArray } from "./dtype.ts";
import {
  broadcastShapes,
  broadcastStrides,
  sameShape,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
} from "./shape.ts";
import { record, withoutRecording } from "./tape.ts";
import { asTensor, Tensor, type TensorLike } from "./tensor.ts";
import { walk } from "./walk.ts";

/** Element `index` of a view is element `offset + Σ index[axis] * strides[axis]` of its source. */
export interface View {
  shape: Shape;
  strides: Shape;
  offset: number;
}

/** Below this, a loop is faster than making a subarray to copy from. */
const MIN_BLOCK_COPY = 48;

/** Copies the elements that `view` selects. They may repeat, as overlapping windows do. */
export function readView(source: Tensor, view: View): Tensor {
  const from = source.data;
  const to = allocate(source.dtype, sizeOf(view.shape));
  walk(view.shape, view.strides, view.strides, (at, count, start, step) => {
    let index = view.offset + start;
    if (step === 1 && count >= MIN_BLOCK_COPY) to.set(from.subarray(index, index + count), at);
    else for (const end = at + count; at < end; at++, index += step) to[at] = from[index];
  });
  const result = new Tensor(to, view.shape, source.dtype);
  return record(result, [source], (values) => [{ view, values }]);
}

/** Adds `values` in place to the elements of `to` that `view` selects. */
export function addIntoView(to: TypedArray, view: View, values: TypedArray): void {
  walk(view.shape, view.strides, view.strides, (at, count, start, step) => {
    const end = at + count;
    let index = view.offset + start;
    if (step !== 0) {
      for (; at < end; at++, index += step) to[index] += values[at];
      return;
    }
    let total = 0;
    for (; at < end; at++) total += values[at];
    to[index] += total;
  });
}

/** Zeros of `shape`, with `values` added to the elements that `view` selects. */
export function spreadView(values: Tensor, view: View, shape: Shape): Tensor {
  const size = sizeOf(shape);
  // Long sums drift in f32.
  const wide = values.dtype === "f32" && values.size > 16 * size;
  const totals = allocate(wide ? "f64" : values.dtype, size);
  addIntoView(totals, view, values.data);
  const result = new Tensor(wide ? convert(totals, "f32") : totals, shape, values.dtype);
  return record(result, [values], (gradient) => [reshape(readView(gradient, view), values.shape)]);
}

/** The view that repeats `shape` to fill `target`. */
export function broadcastView(shape: Shape, target: Shape): View {
  return { shape: target, strides: broadcastStrides(shape, target), offset: 0 };
}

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
  const source = asTensor(x);
  const free = Array.isArray(shape) ? shape.indexOf(-1) : -1;
  const known = sizeOf(free < 0 ? shape : shape.with(free, 1));
  if (free < 0 ? known !== source.size : source.size % known !== 0) {
    throw new ShapeError(`Cannot reshape ${showShape(source.shape)} to ${showShape(shape)}.`);
  }
  const resolved = free < 0 ? shape : shape.with(free, source.size / known);
  if (sameShape(resolved, source.shape)) return source;
  const result = new Tensor(source.data, resolved, source.dtype);
  return record(result, [source], (gradient) => [reshape(gradient, source.shape)]);
}

/** A copy of `source` in `dtype`. */
export function copyAs(source: Tensor, dtype: DType): Tensor {
  const result = new Tensor(convert(source.data, dtype), source.shape, dtype);
  return record(result, [source], (gradient) => [gradient]);
}

/** The values of `x` as `dtype`. Integers truncate towards zero; `bool` is true unless 0. */
export function astype(x: TensorLike, dtype: DType): Tensor {
  const source = asTensor(x);
  return source.dtype === dtype ? source : copyAs(source, checkDType(dtype));
}
