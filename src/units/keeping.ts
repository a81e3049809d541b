// Functions whose result has the unit of their input.

import * as bare from "../tensor/mod.ts";
import type {
  AxisOptions,
  DType,
  Index,
  ReduceOptions,
  Shape,
  TensorLike,
  VarianceOptions,
} from "../tensor/mod.ts";
import { lift, type OfOne } from "./lift.ts";
import { type Carried, putTogether, takeApart } from "./operand.ts";
import type { Operand } from "./quantity.ts";

/** Cuts `x` along an axis into a number of equal parts, or at the given positions. */
export function split<Input extends Operand>(
  x: Input,
  sections: number | readonly number[],
  options?: AxisOptions,
): Carried<Input>[] {
  const [numbers, unit] = takeApart(x);
  return bare.split(numbers, sections, options).map((part) => putTogether(part, unit));
}

/** The slices of `x` along an axis, the first by default. */
export function unstack<Input extends Operand>(x: Input, options?: AxisOptions): Carried<Input>[] {
  const [numbers, unit] = takeApart(x);
  return bare.unstack(numbers, options).map((part) => putTogether(part, unit));
}

/** The absolute value. */
export const abs: OfOne = lift(bare.abs);
/** `-x`. */
export const negative: OfOne = lift(bare.negative);
/** `max(x, 0)`. */
export const relu: OfOne = lift(bare.relu);
/** The sum of all elements, or along axes. */
export const sum: OfOne<[options?: ReduceOptions]> = lift(bare.sum);
/** The mean of all elements, or along axes. */
export const mean: OfOne<[options?: ReduceOptions]> = lift(bare.mean);
/** The middle element, or the mean of the middle two. */
export const median: OfOne<[options?: ReduceOptions]> = lift(bare.median);
/** The greatest element. */
export const max: OfOne<[options?: ReduceOptions]> = lift(bare.max);
/** The least element. */
export const min: OfOne<[options?: ReduceOptions]> = lift(bare.min);
/** The standard deviation. */
export const std: OfOne<[options?: VarianceOptions]> = lift(bare.std);
/** The running sum along an axis. */
export const cumsum: OfOne<[options?: AxisOptions]> = lift(bare.cumsum);
/** The differences between neighbours along an axis. */
export const diff: OfOne<[options?: AxisOptions]> = lift(bare.diff);
/** `x` in rising order along an axis. */
export const sort: OfOne<[options?: AxisOptions]> = lift(bare.sort);
/** The sum of the diagonal of each matrix. */
export const trace: OfOne = lift(bare.trace);
/** The diagonal of each matrix. */
export const diagonal: OfOne = lift(bare.diagonal);
/** The diagonal matrix made of a vector, or the diagonal of a matrix. */
export const diag: OfOne = lift(bare.diag);
/** The values as another dtype. */
export const astype: OfOne<[dtype: DType]> = lift(bare.astype);
/** The same values in another shape. */
export const reshape: OfOne<[shape: Shape]> = lift(bare.reshape);
/** The elements as a vector. */
export const flatten: OfOne = lift(bare.flatten);
/** `x` repeated to fill a shape. */
export const broadcastTo: OfOne<[shape: Shape]> = lift(bare.broadcastTo);
/** `x` with a new axis of length 1. */
export const expandDims: OfOne<[axis: number]> = lift(bare.expandDims);
/** `x` without axes of length 1. */
export const squeeze: OfOne<[options?: { axis?: number | Shape }]> = lift(bare.squeeze);
/** `x` with its axes in the given order, or reversed. */
export const transpose: OfOne<[axes?: Shape]> = lift(bare.transpose);
/** `x` with two axes exchanged. */
export const swapaxes: OfOne<[first: number, second: number]> = lift(bare.swapaxes);
/** `x` with one axis moved. */
export const moveaxis: OfOne<[from: number, to: number]> = lift(bare.moveaxis);
/** `x` in reverse order along axes. */
export const flip: OfOne<[options?: { axis?: number | Shape }]> = lift(bare.flip);
/** `x` shifted along an axis, and wrapped around. */
export const roll: OfOne<[shift: number, options?: AxisOptions]> = lift(bare.roll);
/** `x` laid end to end. */
export const tile: OfOne<[repeats: number | Shape]> = lift(bare.tile);
/** `x` with each element repeated. */
export const repeat: OfOne<[count: number, options?: AxisOptions]> = lift(bare.repeat);
/** A copy of a part. */
export const slice: OfOne<Index[]> = lift(bare.slice);
/** The slices at `indices` along an axis. */
export const take: OfOne<[indices: TensorLike, options?: AxisOptions]> = lift(bare.take);
/** For each of `indices`, the element at that position along an axis. */
export const takeAlongAxis: OfOne<[indices: TensorLike, options?: AxisOptions]> = lift(
  bare.takeAlongAxis,
);
/** The elements or slices where `mask` is true. */
export const compress: OfOne<[mask: TensorLike, options?: AxisOptions]> = lift(bare.compress);
/** The sums of groups of slices along the first axis. */
export const segmentSum: OfOne<[segments: TensorLike, count: number]> = lift(bare.segmentSum);
/** Zeros with the shape and unit of `x`. */
export const zerosLike: OfOne = lift(bare.zerosLike);
/** Ones with the shape and unit of `x`. */
export const onesLike: OfOne = lift(bare.onesLike);
/** The same values, through which no gradient flows back. */
export const stopGradient: OfOne = lift(bare.stopGradient);
/** A spectrum with frequency 0 in its middle. */
export const fftshift: OfOne<[options?: { axes?: Shape }]> = lift(bare.fftshift);
