// How this folder reads its arguments.

import { checkNumber, describeValue } from "../../kernels/checks.ts";
import { statesIn } from "../nn/internal.ts";
import { asTensor, ShapeError, showShape, Tensor, type TensorLike } from "../tensor/internal.ts";
import { asQuantity, magnitudeIn, Quantity, SI, type TimeLike } from "../units/internal.ts";
import { TIME, timeIn } from "../engine/internal.ts";

/** The most numbers in one array that a task or an analysis makes: 2 GiB of them. */
const MAX_ELEMENTS = 2 ** 28;

/** 0.3 / 0.1 is 2.9999999999999996, so a plain floor would lose a step. */
const ALLOWANCE = 1e-9;

export const stepsWithin = (time: number, dt: number): number => Math.floor(time / dt + ALLOWANCE);
export const stepsCovering = (time: number, dt: number): number => Math.ceil(time / dt - ALLOWANCE);

export function positive(what: string, value: unknown): number {
  return checkNumber(what, value, "a positive number", (each) => each > 0);
}

export function notNegative(what: string, value: unknown): number {
  return checkNumber(what, value, "a number of at least 0", (each) => each >= 0);
}

/** A time of at least 0, in seconds. */
export function seconds(what: string, value: TimeLike): number {
  return timeIn(SI, value, what);
}

/** A time of more than 0, in seconds. */
export function positiveSeconds(what: string, value: TimeLike): number {
  const time = seconds(what, value);
  if (time > 0) return time;
  throw new RangeError(`${what} must be more than 0, found ${value}.`);
}

/** Times in seconds, which is what bare numbers are taken to be. */
export function secondsOf(what: string, times: TensorLike | Quantity): Float64Array {
  const numbers = asTensor(times instanceof Quantity ? magnitudeIn(SI, times, TIME, what) : times);
  if (numbers.ndim === 1) return Float64Array.from(numbers.data);
  throw new ShapeError(`${what} must be a vector, found the shape ${showShape(numbers.shape)}.`);
}

/** Lengths in metres, which is what bare numbers are taken to be. */
export function metresOf(what: string, lengths: TensorLike | Quantity): Tensor {
  if (!(lengths instanceof Quantity)) return asTensor(lengths);
  return asTensor(magnitudeIn(SI, lengths, asQuantity("1 m").dim, what));
}

export function checkElements(what: string, count: number): void {
  if (count <= MAX_ELEMENTS) return;
  throw new RangeError(`${what} would hold ${count} numbers. The limit is ${MAX_ELEMENTS}.`);
}

/** Refuses NaN and infinities, by their row. */
export function checkFinite(what: string, values: Tensor): Tensor {
  const { data } = values;
  for (let at = 0; at < data.length; at++) {
    if (Number.isFinite(data[at])) continue;
    const row = values.ndim === 0 ? 0 : Math.floor(at * values.shape[0] / data.length);
    throw new RangeError(`${what} must be finite, found ${data[at]} at index ${row}.`);
  }
  return values;
}

/** A matrix of finite numbers that is not empty. `layout` says what its rows and columns are. */
export function matrixOf(what: string, value: TensorLike, layout: string): Tensor {
  const matrix = asTensor(value);
  if (matrix.ndim === 2 && matrix.size > 0) return checkFinite(what, matrix);
  throw new ShapeError(
    `${what} must be a matrix of ${layout}, found the shape ${showShape(matrix.shape)}.`,
  );
}

/** A point of `length` finite coordinates. */
export function pointOf(what: string, value: TensorLike, length: number): number[] {
  if (statesIn(value).length > 0) {
    throw new TypeError(`${what} cannot be learnt, so it takes no Parameter or State.`);
  }
  const point = asTensor(value);
  if (point.size === length) return Array.from(point.data, (each) => checkNumber(what, each));
  throw new ShapeError(
    `${what} must have ${length} coordinate${length > 1 ? "s" : ""}, found ${point.size}.`,
  );
}

export function listOf<Item>(what: string, value: readonly Item[]): readonly Item[] {
  if (Array.isArray(value)) return value;
  throw new TypeError(`${what} must be an array, found ${describeValue(value)}.`);
}

/** The rows of an array at the given indices. */
export function rowsAt(array: Tensor, rows: ArrayLike<number>): Tensor {
  const width = array.size / array.shape[0];
  const data = new Float64Array(rows.length * width);
  for (let at = 0; at < rows.length; at++) {
    data.set(array.data.subarray(rows[at] * width, (rows[at] + 1) * width), at * width);
  }
  return new Tensor(data, [rows.length, ...array.shape.slice(1)]);
}
