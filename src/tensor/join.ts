// Joining, splitting and padding.

import { checkInteger, checkOptions, describeValue } from "../../kernels/checks.ts";
import { around, axisIn, type AxisOptions, expandDims, flatten } from "./axes.ts";
import { full } from "./create.ts";
import { allocate, promote } from "./dtype.ts";
import { sameShape, type Shape, ShapeError, showShape, sizeOf, stridesOf } from "./shape.ts";
import type { Index } from "./slice.ts";
import { asTensor, readView, record, Tensor, type TensorLike } from "./tensor.ts";
import { reshape, slice } from "./views.ts";
import { walk } from "./walk.ts";

/** Indexes one axis, and takes all of the others. */
export function sliceAlong(x: Tensor, axis: number, index: Index): Tensor {
  return slice(x, ...Array<Index>(axis).fill(":"), index);
}

function partsOf(owner: string, parts: readonly TensorLike[]): Tensor[] {
  if (Array.isArray(parts) && parts.length > 0) return parts.map(asTensor);
  throw new TypeError(
    `${owner} expects an array of at least one tensor, found ${describeValue(parts)}.`,
  );
}

/** Joins tensors along an axis that they have, the first by default. */
export function concatenate(parts: readonly TensorLike[], options: AxisOptions = {}): Tensor {
  const inputs = partsOf("concatenate", parts);
  const first = inputs[0].shape;
  const axis = axisIn("concatenate", options, first, 0);
  const starts = [0];
  for (const { shape } of inputs) {
    if (!sameShape(shape, first.with(axis, shape[axis] ?? 0))) {
      throw new ShapeError(
        `Cannot concatenate the shapes ${showShape(first)} and ${
          showShape(shape)
        } along axis ${axis}.`,
      );
    }
    starts.push(starts.at(-1)! + shape[axis]);
  }
  const shape = first.with(axis, starts.at(-1)!);
  const dtype = inputs.map((input) => input.dtype).reduce(promote);
  const out = allocate(dtype, sizeOf(shape));
  const [before, length, after] = around(shape, axis);
  inputs.forEach(({ data }, part) => {
    const count = (starts[part + 1] - starts[part]) * after;
    if (before === 1) return out.set(data, starts[part] * after);
    for (let block = 0, from = 0; block < before; block++) {
      let to = (block * length + starts[part]) * after;
      for (const end = from + count; from < end; from++, to++) out[to] = data[from];
    }
  });
  return record(
    new Tensor(out, shape, dtype),
    inputs,
    (gradient, needed) =>
      needed.map((wanted, part) =>
        wanted && sliceAlong(gradient, axis, [starts[part], starts[part + 1]])
      ),
  );
}

/** Joins tensors of one shape along a new axis, the first by default. */
export function stack(parts: readonly TensorLike[], options: AxisOptions = {}): Tensor {
  const inputs = partsOf("stack", parts);
  const first = inputs[0].shape;
  const axis = axisIn("stack", options, first, 0, first.length + 1);
  const odd = inputs.find(({ shape }) => !sameShape(shape, first));
  if (odd !== undefined) {
    throw new ShapeError(
      `Cannot stack the shapes ${showShape(first)} and ${showShape(odd.shape)}.`,
    );
  }
  return concatenate(inputs.map((input) => expandDims(input, axis)), { axis });
}

/** The slices of `x` along an axis, the first by default. The inverse of {@linkcode stack}. */
export function unstack(x: TensorLike, options: AxisOptions = {}): Tensor[] {
  const source = asTensor(x);
  const axis = axisIn("unstack", options, source.shape, 0);
  return Array.from({ length: source.shape[axis] }, (_, index) => sliceAlong(source, axis, index));
}

/** Cuts `x` along an axis into a number of equal parts, or at the given positions. */
export function split(
  x: TensorLike,
  sections: number | readonly number[],
  options: AxisOptions = {},
): Tensor[] {
  const source = asTensor(x);
  const axis = axisIn("split", options, source.shape, 0);
  const length = source.shape[axis];
  if (Array.isArray(sections)) {
    return [0, ...sections].map((start, part) => sliceAlong(source, axis, [start, sections[part]]));
  }
  const count = checkInteger("The number of sections", sections, 1);
  if (length % count !== 0) {
    throw new ShapeError(
      `Cannot split axis ${axis} of ${showShape(source.shape)} into ${count} equal parts.`,
    );
  }
  const cuts = Array.from({ length: count - 1 }, (_, part) => (part + 1) * length / count);
  return split(source, cuts, { axis });
}

/** Shifts elements along an axis, and wraps them around. Without an axis, as though flattened. */
export function roll(x: TensorLike, shift: number, options: AxisOptions = {}): Tensor {
  const given = asTensor(x);
  const source = options?.axis === undefined ? flatten(given) : given;
  const axis = axisIn("roll", options, source.shape, 0);
  checkInteger("The shift of roll", shift, -Number.MAX_SAFE_INTEGER);
  const cut = -shift % Math.max(1, source.shape[axis]);
  return reshape(concatenate(split(source, [cut], { axis }).reverse(), { axis }), given.shape);
}

/** The differences between neighbours along an axis, the last by default. */
export function diff(x: TensorLike, options: AxisOptions = {}): Tensor {
  const source = asTensor(x);
  const axis = axisIn("diff", options, source.shape, -1);
  return sliceAlong(source, axis, [1]).sub(sliceAlong(source, axis, [0, -1]));
}

/** How much to add before and after each axis, or one amount for every side. */
export type PadWidths = number | readonly (readonly [before: number, after: number])[];

/** Surrounds `x` with `value`, which is 0 by default. */
export function pad(x: TensorLike, widths: PadWidths, options: { value?: number } = {}): Tensor {
  checkOptions("pad", options, ["value"]);
  const source = asTensor(x);
  const pairs = Array.isArray(widths) ? widths : source.shape.map(() => [widths, widths]);
  if (pairs.length !== source.ndim || pairs.some((pair) => pair?.length !== 2)) {
    throw new ShapeError(
      `The shape ${showShape(source.shape)} needs ${source.ndim} pairs [before, after] of widths.`,
    );
  }
  pairs.flat().forEach((width) => checkInteger("A width of padding", width));
  const shape: Shape = source.shape.map((length, axis) => pairs[axis][0] + length + pairs[axis][1]);
  const strides = stridesOf(shape);
  const offset = strides.reduce((total, stride, axis) => total + stride * pairs[axis][0], 0);
  const view = { shape: source.shape, strides, offset };
  const result = full(shape, options.value ?? 0, { dtype: source.dtype });
  walk(view.shape, strides, strides, (at, count, start, step) => {
    for (let index = 0; index < count; index++) {
      result.data[offset + start + index * step] = source.data[at + index];
    }
  });
  return record(result, [source], (gradient) => [readView(gradient, view)]);
}
