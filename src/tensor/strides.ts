// Reading and adding through strides. Slicing, transposing, broadcasting and summing are all one
// of these two, and each is the gradient of the other.

import { allocate, convert, type TypedArray } from "./dtype.ts";
import type { Elements } from "./elements.ts";
import { broadcastStrides, type Shape, sizeOf } from "./shape.ts";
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
export function readElements(source: Elements, view: View): Elements {
  const from = source.data;
  const to = allocate(source.dtype, sizeOf(view.shape));
  walk(view.shape, view.strides, view.strides, (at, count, start, step) => {
    let index = view.offset + start;
    if (step === 1 && count >= MIN_BLOCK_COPY) to.set(from.subarray(index, index + count), at);
    else for (const end = at + count; at < end; at++, index += step) to[at] = from[index];
  });
  return { data: to, shape: view.shape, dtype: source.dtype };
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
export function spreadElements(values: Elements, view: View, shape: Shape): Elements {
  const size = sizeOf(shape);
  // Long sums drift in f32.
  const wide = values.dtype === "f32" && values.data.length > 16 * size;
  const totals = allocate(wide ? "f64" : values.dtype, size);
  addIntoView(totals, view, values.data);
  return { data: wide ? convert(totals, "f32") : totals, shape, dtype: values.dtype };
}

/** The view that repeats `shape` to fill `target`. */
export function broadcastView(shape: Shape, target: Shape): View {
  return { shape: target, strides: broadcastStrides(shape, target), offset: 0 };
}
