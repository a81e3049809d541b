// Indexing by tensors of positions, and sorting.

import { checkInteger } from "../../kernels/checks.ts";
import { around, axisIn, type AxisOptions, flatten } from "./axes.ts";
import { allocate } from "./dtype.ts";
import { resolveIndex, sameShape, type Shape, ShapeError, showShape, sizeOf } from "./shape.ts";
import { asTensor, record, Tensor, type TensorLike } from "./tensor.ts";
import { broadcastTo } from "./views.ts";

/** Reads blocks of `width` consecutive elements that begin at `starts`. */
function gather(source: Tensor, starts: Int32Array, width: number, shape: Shape): Tensor {
  const from = source.data;
  const out = allocate(source.dtype, sizeOf(shape));
  for (let block = 0, at = 0; block < starts.length; block++) {
    for (let index = starts[block], end = at + width; at < end; at++, index++) {
      out[at] = from[index];
    }
  }
  const result = new Tensor(out, shape, source.dtype);
  return record(result, [source], (gradient) => [scatter(gradient, starts, width, source.shape)]);
}

/** Adds blocks of `width` consecutive elements to zeros, each at its place in `starts`. */
function scatter(values: Tensor, starts: Int32Array, width: number, shape: Shape): Tensor {
  const from = values.data;
  const dtype = values.dtype === "bool" ? "i32" : values.dtype;
  const out = allocate(dtype, sizeOf(shape));
  for (let block = 0, at = 0; block < starts.length; block++) {
    for (let index = starts[block], end = at + width; at < end; at++, index++) {
      out[index] += from[at];
    }
  }
  const result = new Tensor(out, shape, dtype);
  return record(result, [values], (gradient) => [gather(gradient, starts, width, values.shape)]);
}

function positionsIn(indices: Tensor, shape: Shape, axis: number): Int32Array {
  if (indices.dtype === "bool") {
    throw new TypeError("Indices must be whole numbers, found booleans. compress() takes a mask.");
  }
  return new Int32Array(indices.size).map((_, at) => resolveIndex(indices.data[at], shape, axis));
}

/** The slices of `x` at `indices` along an axis. Without an axis, `x` is flattened. */
export function take(x: TensorLike, indices: TensorLike, options: AxisOptions = {}): Tensor {
  const source = options?.axis === undefined ? flatten(x) : asTensor(x);
  const axis = axisIn("take", options, source.shape, 0);
  const chosen = asTensor(indices);
  const positions = positionsIn(chosen, source.shape, axis);
  const [before, length, after] = around(source.shape, axis);
  const starts = new Int32Array(sizeOf([before, chosen.size]));
  for (let block = 0, at = 0; block < before; block++) {
    for (const position of positions) starts[at++] = (block * length + position) * after;
  }
  return gather(source, starts, after, source.shape.toSpliced(axis, 1, ...chosen.shape));
}

/** For each element of `indices`, the element of `x` at that position along an axis, or the last. */
export function takeAlongAxis(
  x: TensorLike,
  indices: TensorLike,
  options: AxisOptions = {},
): Tensor {
  const source = asTensor(x);
  const axis = axisIn("takeAlongAxis", options, source.shape, -1);
  const chosen = asTensor(indices);
  const fits = chosen.ndim === source.ndim &&
    chosen.shape.every((length, each) =>
      each === axis || length === 1 || length === source.shape[each]
    );
  if (!fits) {
    throw new ShapeError(
      `Indices of shape ${showShape(chosen.shape)} do not fit ${
        showShape(source.shape)
      } along axis ${axis}.`,
    );
  }
  const shape = source.shape.with(axis, chosen.shape[axis]);
  const [, length, after] = around(source.shape, axis);
  const starts = positionsIn(broadcastTo(chosen, shape), source.shape, axis).map((position, at) =>
    (Math.floor(at / (shape[axis] * after)) * length + position) * after + at % after
  );
  return gather(source, starts, 1, shape);
}

/** The flat positions of the elements that are other than 0. */
export function flatnonzero(x: TensorLike): Tensor {
  const { data } = asTensor(x);
  return new Tensor(new Int32Array(data.length).map((_, at) => at).filter((at) => data[at] !== 0));
}

/** The elements of `x` where `mask` is true, or with `axis`, the slices along it. */
export function compress(x: TensorLike, mask: TensorLike, options: AxisOptions = {}): Tensor {
  const source = asTensor(x);
  const { shape } = asTensor(mask);
  const expected = options?.axis === undefined
    ? source.shape
    : [source.shape[axisIn("compress", options, source.shape, 0)]];
  if (sameShape(shape, expected)) return take(source, flatnonzero(mask), options);
  throw new ShapeError(
    `A mask of shape ${showShape(shape)} does not fit ${showShape(source.shape)}.`,
  );
}

/** Sums the slices of `x` along its first axis into `count` groups, named by `segments`. */
export function segmentSum(x: TensorLike, segments: TensorLike, count: number): Tensor {
  const source = asTensor(x);
  const groups = asTensor(segments);
  if (source.ndim === 0 || !sameShape(groups.shape, [source.shape[0]])) {
    throw new ShapeError(
      `Segments of shape ${showShape(groups.shape)} do not fit ${showShape(source.shape)}.`,
    );
  }
  const shape = source.shape.with(0, checkInteger("The number of segments", count));
  const width = sizeOf(shape.slice(1));
  return scatter(source, positionsIn(groups, shape, 0).map((group) => group * width), width, shape);
}

/** The positions that sort `x` along an axis, the last by default. Ties stay, and NaN is last. */
export function argsort(x: TensorLike, options: AxisOptions = {}): Tensor {
  const { data, shape } = asTensor(x);
  const [before, length, after] = around(shape, axisIn("argsort", options, shape, -1));
  const out = new Int32Array(data.length);
  const order = new Int32Array(length);
  const keys = new Float64Array(length);
  const compare = (i: number, j: number) =>
    keys[i] - keys[j] || +Number.isNaN(keys[i]) - +Number.isNaN(keys[j]) || i - j;
  for (let lane = 0; lane < before * after; lane++) {
    const start = Math.floor(lane / after) * length * after + lane % after;
    for (let at = 0; at < length; at++) {
      order[at] = at;
      keys[at] = data[start + at * after];
    }
    order.sort(compare).forEach((position, at) => out[start + at * after] = position);
  }
  return new Tensor(out, shape);
}

/** `x` in rising order along an axis, the last by default. */
export function sort(x: TensorLike, options: AxisOptions = {}): Tensor {
  const source = asTensor(x);
  return takeAlongAxis(source, argsort(source, options), options);
}
