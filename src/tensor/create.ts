// New tensors.

import { checkInteger, checkOptions, describeValue } from "../../kernels/checks.ts";
import { allocate, checkDType, convert, type DType } from "./dtype.ts";
import { MAX_SIZE, type Shape, sizeOf } from "./shape.ts";
import { asTensor, scalar, Tensor, type TensorLike } from "./tensor.ts";

/** Options of the functions that make a tensor. */
export interface DTypeOptions {
  /** f64 by default. */
  dtype?: DType;
}

function dtypeIn(owner: string, options: DTypeOptions, others: string[] = []): DType {
  checkOptions(owner, options, ["dtype", ...others]);
  return checkDType(options.dtype ?? "f64");
}

function checkFinite(owner: string, ...values: unknown[]): void {
  for (const value of values) {
    if (Number.isFinite(value)) continue;
    throw new RangeError(`${owner} expects finite numbers, found ${describeValue(value)}.`);
  }
}

/** A tensor of zeros. */
export function zeros(shape: Shape, options: DTypeOptions = {}): Tensor {
  const dtype = dtypeIn("zeros", options);
  return new Tensor(allocate(dtype, sizeOf(shape)), shape, dtype);
}

/** A tensor with `value` everywhere. */
export function full(shape: Shape, value: number | boolean, options: DTypeOptions = {}): Tensor {
  const result = zeros(shape, { dtype: dtypeIn("full", options) });
  result.data.fill(scalar(asTensor(value).item(), result.dtype).item());
  return result;
}

/** A tensor of ones. */
export function ones(shape: Shape, options: DTypeOptions = {}): Tensor {
  return full(shape, 1, { dtype: dtypeIn("ones", options) });
}

/** Zeros with the shape and dtype of `x`. */
export function zerosLike(x: TensorLike): Tensor {
  const { shape, dtype } = asTensor(x);
  return zeros(shape, { dtype });
}

/** Ones with the shape and dtype of `x`. */
export function onesLike(x: TensorLike): Tensor {
  const { shape, dtype } = asTensor(x);
  return ones(shape, { dtype });
}

/** The identity matrix with `size` rows. */
export function eye(size: number, options: DTypeOptions = {}): Tensor {
  const result = zeros([size, size], { dtype: dtypeIn("eye", options) });
  for (let row = 0; row < size; row++) result.data[row * (size + 1)] = 1;
  return result;
}

/** The numbers from `start` up to but without `stop`. One argument is the stop, from 0. */
export function arange(
  start: number,
  stop?: number,
  step: number = 1,
  options: DTypeOptions = {},
): Tensor {
  const dtype = dtypeIn("arange", options);
  const [first, end] = stop === undefined ? [0, start] : [start, stop];
  checkFinite("arange", first, end, step);
  if (step === 0) throw new RangeError("The step of arange must not be 0.");
  // (1.3 - 1) / 0.1 is 3.0000000000000004, so a plain ceiling would include the stop.
  const count = Math.max(0, Math.ceil((end - first) / step * (1 - 1e-12)));
  const values = new Float64Array(sizeOf([count])).map((_, index) => first + index * step);
  return new Tensor(convert(values, dtype), [count], dtype);
}

/** `count` evenly spaced numbers from `start` to `stop`, which `endpoint: false` leaves out. */
export function linspace(
  start: number,
  stop: number,
  count: number,
  options: DTypeOptions & { endpoint?: boolean } = {},
): Tensor {
  const dtype = dtypeIn("linspace", options, ["endpoint"]);
  checkFinite("linspace", start, stop);
  checkInteger("The count of linspace", count, 0, MAX_SIZE);
  const gaps = Math.max(1, options.endpoint === false ? count : count - 1);
  const step = (stop - start) / gaps;
  const values = new Float64Array(count).map((_, at) => at === gaps ? stop : start + at * step);
  return new Tensor(convert(values, dtype), [count], dtype);
}

/** Adds a last axis of length `classes`, which is 1 at each label and 0 elsewhere. */
export function oneHot(labels: TensorLike, classes: number, options: DTypeOptions = {}): Tensor {
  const { data, shape } = asTensor(labels);
  const result = zeros([...shape, classes], { dtype: dtypeIn("oneHot", options) });
  for (let at = 0; at < data.length; at++) {
    result.data[at * classes + checkInteger("A label", data[at], 0, classes - 1)] = 1;
  }
  return result;
}
