// Rearranging axes.

import { checkInteger, checkOptions } from "../../kernels/checks.ts";
import {
  resolveAxes,
  resolveAxis,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
  stridesOf,
} from "./shape.ts";
import { asTensor, readView, spreadView, type Tensor, type TensorLike } from "./tensor.ts";
import { reshape, slice } from "./views.ts";
import type { View } from "./strides.ts";

/** Options of a function that works along one axis. */
export interface AxisOptions {
  /** A negative axis counts from the end. */
  axis?: number;
}

/** The axis in the options of the function `owner`, counted from the front. */
export function axisIn(
  owner: string,
  options: AxisOptions,
  shape: Shape,
  fallback: number,
  rank?: number,
): number {
  checkOptions(owner, options, ["axis"]);
  return resolveAxis(options.axis ?? fallback, shape, rank);
}

/** `x` with its axes in the given order, or reversed if there is none. */
export function transpose(x: TensorLike, axes?: Shape): Tensor {
  const source = asTensor(x);
  const order = resolveAxes(axes ?? [...source.shape.keys()].reverse(), source.shape);
  if (order.length !== source.ndim) {
    throw new ShapeError(
      `The order ${showShape(order)} leaves out an axis of ${showShape(source.shape)}.`,
    );
  }
  if (order.every((axis, index) => axis === index)) return source;
  const strides = stridesOf(source.shape);
  const shape = order.map((axis) => source.shape[axis]);
  return readView(source, { shape, strides: order.map((axis) => strides[axis]), offset: 0 });
}

/** `x` with two axes exchanged. */
export function swapaxes(x: TensorLike, first: number, second: number): Tensor {
  const source = asTensor(x);
  const [one, other] = [first, second].map((axis) => resolveAxis(axis, source.shape));
  return transpose(source, [...source.shape.keys()].with(one, other).with(other, one));
}

/** `x` with one axis moved to another place. */
export function moveaxis(x: TensorLike, from: number, to: number): Tensor {
  const source = asTensor(x);
  const [moved, place] = [from, to].map((axis) => resolveAxis(axis, source.shape));
  return transpose(source, [...source.shape.keys()].toSpliced(moved, 1).toSpliced(place, 0, moved));
}

/** `x` with a new axis of length 1. */
export function expandDims(x: TensorLike, axis: number): Tensor {
  const source = asTensor(x);
  return reshape(
    source,
    source.shape.toSpliced(resolveAxis(axis, source.shape, source.ndim + 1), 0, 1),
  );
}

/** `x` without the given axes, or without all axes of length 1. */
export function squeeze(x: TensorLike, options: { axis?: number | Shape } = {}): Tensor {
  checkOptions("squeeze", options, ["axis"]);
  const source = asTensor(x);
  const axes = resolveAxes(options.axis, source.shape);
  if (options.axis !== undefined && axes.some((axis) => source.shape[axis] !== 1)) {
    throw new ShapeError(
      `Axes ${showShape(axes)} of ${showShape(source.shape)} are not of length 1.`,
    );
  }
  return reshape(
    source,
    source.shape.filter((length, axis) => length !== 1 || !axes.includes(axis)),
  );
}

/** The elements of `x` as a vector. */
export function flatten(x: TensorLike): Tensor {
  return reshape(x, [-1]);
}

/** `x` in reverse order along the given axes, or along all. */
export function flip(x: TensorLike, options: { axis?: number | Shape } = {}): Tensor {
  checkOptions("flip", options, ["axis"]);
  const source = asTensor(x);
  const axes = resolveAxes(options.axis, source.shape);
  return slice(
    source,
    ...source.shape.map((_, axis) => [null, null, axes.includes(axis) ? -1 : 1] as const),
  );
}

/** `x` laid end to end `repeats` times along each of its last axes. */
export function tile(x: TensorLike, repeats: number | Shape): Tensor {
  const source = asTensor(x);
  const given = [repeats].flat().map((count) => checkInteger("A number of repeats", count));
  const rank = Math.max(source.ndim, given.length);
  const [counts, shape] = [given, source.shape].map((
    each,
  ) => [...Array(rank - each.length).fill(1), ...each]);
  const tiled = readView(source, {
    shape: shape.flatMap((length, axis) => [counts[axis], length]),
    strides: stridesOf(shape).flatMap((stride) => [0, stride]),
    offset: 0,
  });
  return reshape(tiled, shape.map((length, axis) => length * counts[axis]));
}

/** `x` with each element repeated `count` times along an axis. Without one, `x` is flattened. */
export function repeat(x: TensorLike, count: number, options: AxisOptions = {}): Tensor {
  const source = options?.axis === undefined ? flatten(x) : asTensor(x);
  const axis = axisIn("repeat", options, source.shape, 0);
  const repeated = readView(source, {
    shape: source.shape.toSpliced(axis + 1, 0, checkInteger("A number of repeats", count)),
    strides: stridesOf(source.shape).toSpliced(axis + 1, 0, 0),
    offset: 0,
  });
  return reshape(repeated, source.shape.with(axis, source.shape[axis] * count));
}

function diagonalView(shape: Shape): View {
  if (shape.length < 2) throw new ShapeError(`The shape ${showShape(shape)} is not of a matrix.`);
  const [rows, columns] = shape.slice(-2);
  return {
    shape: [...shape.slice(0, -2), Math.min(rows, columns)],
    strides: [...stridesOf(shape).slice(0, -2), columns + 1],
    offset: 0,
  };
}

/** The diagonal of each matrix in the last two axes. */
export function diagonal(x: TensorLike): Tensor {
  const source = asTensor(x);
  return readView(source, diagonalView(source.shape));
}

/** The diagonal matrix made of a vector, or the diagonal of a matrix. */
export function diag(x: TensorLike): Tensor {
  const source = asTensor(x);
  if (source.ndim !== 1) return diagonal(source);
  const shape = [source.size, source.size];
  return spreadView(source, diagonalView(shape), shape);
}

/** The sum of the diagonal of each matrix in the last two axes. */
export function trace(x: TensorLike): Tensor {
  return diagonal(x).sum({ axis: -1 });
}

/** A shape as three lengths: everything before `axis`, the axis, and everything after it. */
export function around(
  shape: Shape,
  axis: number,
): [before: number, length: number, after: number] {
  return [sizeOf(shape.slice(0, axis)), shape[axis], sizeOf(shape.slice(axis + 1))];
}
