// Reductions beyond sums and means.

import { checkOptions } from "../../kernels/checks.ts";
import { around, axisIn, type AxisOptions, flatten, flip, transpose } from "./axes.ts";
import { equal, isnan, logicalNot } from "./compare.ts";
import { ones } from "./create.ts";
import { allocate, floatOf } from "./dtype.ts";
import { sqrt, square } from "./functions.ts";
import { sort } from "./gather.ts";
import { concatenate, split } from "./join.ts";
import { where } from "./piecewise.ts";
import { resolveAxes, ShapeError, showShape, sizeOf } from "./shape.ts";
import { planReduction, type ReduceOptions } from "./reduction.ts";
import { asTensor, record, Tensor, type TensorLike } from "./tensor.ts";
import { astype, reshape } from "./views.ts";
import { walk } from "./walk.ts";

/** The sum of all elements, or along axes. Integers and booleans sum to f64, so never overflow. */
export function sum(x: TensorLike, options?: ReduceOptions): Tensor {
  return asTensor(x).sum(options);
}

/** The mean of all elements, or along axes. */
export function mean(x: TensorLike, options?: ReduceOptions): Tensor {
  return asTensor(x).mean(options);
}

function refuseEmpty(name: string, source: Tensor, count: number): void {
  if (count > 0) return;
  throw new ShapeError(
    `Cannot take the ${name} of no elements: the shape is ${showShape(source.shape)}.`,
  );
}

function extreme(name: "max" | "min", x: TensorLike, options?: ReduceOptions): Tensor {
  const source = asTensor(x);
  const { shape, kept, view, count } = planReduction(name, source.shape, options);
  refuseEmpty(name, source, count);
  const { data } = source;
  const sign = name === "max" ? 1 : -1;
  const best = new Float64Array(sizeOf(shape)).fill(-Infinity);
  walk(view.shape, view.strides, view.strides, (at, length, to, step) => {
    for (const end = at + length; at < end; at++, to += step) {
      const value = sign * data[at];
      if (value > best[to] || value !== value) best[to] = value;
    }
  });
  const result = astype(new Tensor(best.map((value) => sign * value), shape), source.dtype);
  return record(result, [source], (gradient) => {
    const chosen = astype(equal(source, reshape(result, kept)), source.dtype);
    return [chosen.mul(reshape(gradient.div(sum(chosen, options)), kept))];
  });
}

/** The greatest element, or NaN if there is one. Ties share the gradient. */
export function max(x: TensorLike, options?: ReduceOptions): Tensor {
  return extreme("max", x, options);
}

/** The least element, or NaN if there is one. Ties share the gradient. */
export function min(x: TensorLike, options?: ReduceOptions): Tensor {
  return extreme("min", x, options);
}

/** Gives `reduce` a matrix with one row for each element of the result. */
function byRows(
  name: string,
  x: TensorLike,
  options: ReduceOptions | undefined,
  reduce: (rows: Tensor, count: number) => Tensor,
): Tensor {
  const source = asTensor(x);
  const { shape, count } = planReduction(name, source.shape, options);
  if (name !== "prod") refuseEmpty(name, source, count);
  const reduced = resolveAxes(options?.axis, source.shape);
  const order = [...source.shape.keys()].filter((axis) => !reduced.includes(axis)).concat(reduced);
  return reshape(reduce(reshape(transpose(source, order), [sizeOf(shape), count]), count), shape);
}

function positionOfExtreme(sign: 1 | -1, { data, shape: [rows, count] }: Tensor): Tensor {
  const positions = new Int32Array(rows).map((_, row) => {
    const start = row * count;
    let best = start;
    for (let at = start + 1; at < start + count && !Number.isNaN(data[best]); at++) {
      if (!(sign * data[at] <= sign * data[best])) best = at;
    }
    return best - start;
  });
  return new Tensor(positions);
}

/** The first position of the greatest element, along an axis or else in the flattened tensor. */
export function argmax(x: TensorLike, options?: ReduceOptions): Tensor {
  return byRows("argmax", x, options, (rows) => positionOfExtreme(1, rows));
}

/** The first position of the least element, along an axis or else in the flattened tensor. */
export function argmin(x: TensorLike, options?: ReduceOptions): Tensor {
  return byRows("argmin", x, options, (rows) => positionOfExtreme(-1, rows));
}

/** The product of all elements, or along axes. Integers give f64. */
export function prod(x: TensorLike, options?: ReduceOptions): Tensor {
  // Multiplying halves together keeps every derivative exact where an element is 0.
  return byRows("prod", x, options, (rows) => {
    const padding = ones([rows.shape[0], 1], { dtype: floatOf(rows.dtype) });
    let rest = rows.shape[1] === 0 ? padding : astype(rows, padding.dtype);
    while (rest.shape[1] > 1) {
      const even = rest.shape[1] % 2 === 0 ? rest : concatenate([rest, padding], { axis: 1 });
      const [left, right] = split(even, 2, { axis: 1 });
      rest = left.mul(right);
    }
    return rest;
  });
}

/** The middle element, or the mean of the middle two. NaN if there is one. */
export function median(x: TensorLike, options?: ReduceOptions): Tensor {
  return byRows("median", x, options, (rows, count) => {
    const sorted = sort(rows);
    const middle = sorted.slice(":", [(count - 1) >> 1, (count >> 1) + 1]).mean({ axis: 1 });
    return where(isnan(sorted.slice(":", -1)), NaN, middle);
  });
}

/** Options of {@linkcode variance} and {@linkcode std}. */
export interface VarianceOptions extends ReduceOptions {
  /** The divisor is the number of elements less this. 0 by default. */
  ddof?: number;
}

/** The mean squared deviation from the mean. */
export function variance(x: TensorLike, options: VarianceOptions = {}): Tensor {
  checkOptions("variance", options, ["axis", "keepdims", "ddof"]);
  const { ddof = 0, ...along } = options;
  const source = asTensor(x);
  const { count } = planReduction("variance", source.shape, along);
  const deviations = source.sub(source.mean({ ...along, keepdims: true }));
  return sum(square(deviations), along).div(Math.max(0, count - ddof));
}

/** The standard deviation. */
export function std(x: TensorLike, options?: VarianceOptions): Tensor {
  return sqrt(variance(x, options));
}

/** Whether any element is other than 0. */
export function any(x: TensorLike, options?: ReduceOptions): Tensor {
  return astype(sum(astype(x, "bool"), options), "bool");
}

/** Whether every element is other than 0. */
export function all(x: TensorLike, options?: ReduceOptions): Tensor {
  return logicalNot(any(logicalNot(x), options));
}

/** The running sum along an axis. Without one, `x` is flattened. Integers give f64. */
export function cumsum(x: TensorLike, options: AxisOptions = {}): Tensor {
  const source = options?.axis === undefined ? flatten(x) : asTensor(x);
  const axis = axisIn("cumsum", options, source.shape, 0);
  const [before, length, after] = around(source.shape, axis);
  const out = allocate(floatOf(source.dtype), source.size);
  const totals = new Float64Array(after);
  for (let block = 0, at = 0; block < before; block++) {
    totals.fill(0);
    for (let step = 0; step < length; step++) {
      for (let lane = 0; lane < after; lane++, at++) out[at] = totals[lane] += source.data[at];
    }
  }
  return record(new Tensor(out, source.shape), [source], (gradient) => [
    flip(cumsum(flip(gradient, { axis }), { axis }), { axis }),
  ]);
}
