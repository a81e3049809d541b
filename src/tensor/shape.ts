// Shapes, axes and broadcasting rules.

import { describeValue } from "../../kernels/checks.ts";

/** The length of each axis. A scalar's shape is `[]`. */
export type Shape = readonly number[];

/** The most axes that a tensor may have. */
export const MAX_RANK = 32;
/** The most elements that a tensor may have, so that an index is a 32-bit integer. */
export const MAX_SIZE = 0x7fffffff;

/** Thrown when shapes do not fit together. The message names both. */
export class ShapeError extends RangeError {
  /** Always `"ShapeError"`. */
  override name = "ShapeError";
}

/** A shape as it is written in messages. */
export function showShape(shape: Shape): string {
  return `[${shape.join(", ")}]`;
}

/** The number of elements in a shape, which is checked on the way. */
export function sizeOf(shape: Shape): number {
  if (!Array.isArray(shape)) {
    throw new TypeError(`A shape is an array of lengths, found ${describeValue(shape)}.`);
  }
  if (shape.length > MAX_RANK) {
    throw new ShapeError(`A tensor has at most ${MAX_RANK} axes, found ${shape.length}.`);
  }
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) {
    if (!Number.isInteger(shape[axis]) || shape[axis] < 0) {
      throw new ShapeError(`A shape has whole lengths of at least 0, found ${showShape(shape)}.`);
    }
    size *= shape[axis];
  }
  if (size <= MAX_SIZE) return size;
  throw new ShapeError(
    `The shape ${showShape(shape)} has ${size} elements, and a tensor holds at most ${MAX_SIZE}.`,
  );
}

/** Whether two shapes are the same. */
export function sameShape(left: Shape, right: Shape): boolean {
  if (left === right) return true;
  if (left.length !== right.length) return false;
  for (let axis = 0; axis < left.length; axis++) if (left[axis] !== right[axis]) return false;
  return true;
}

/** Row-major steps between neighbours along each axis. */
export function stridesOf(shape: Shape): number[] {
  const strides = shape.slice();
  for (let axis = shape.length - 1, stride = 1; axis >= 0; axis--) {
    strides[axis] = stride;
    stride *= shape[axis];
  }
  return strides;
}

/** Steps that read `shape` as though it were repeated to fill `target`. */
export function broadcastStrides(shape: Shape, target: Shape): number[] {
  const strides = target.slice();
  const missing = target.length - shape.length;
  for (let axis = target.length - 1, stride = 1; axis >= 0; axis--) {
    const length = axis < missing ? 1 : shape[axis - missing];
    strides[axis] = length === 1 ? 0 : stride;
    stride *= length;
  }
  return strides;
}

/**
 * The shape that results from broadcasting `shapes` together by NumPy's rules.
 *
 * ```ts
 * import { broadcastShapes } from "saltatory/tensor";
 *
 * broadcastShapes([1, 5], [3, 1]); // [3, 5]
 * ```
 */
export function broadcastShapes(...shapes: Shape[]): number[] {
  shapes.forEach(sizeOf);
  const result: number[] = [];
  for (const shape of shapes) while (result.length < shape.length) result.push(1);
  for (const shape of shapes) {
    for (let axis = result.length - shape.length, own = 0; own < shape.length; axis++, own++) {
      if (shape[own] === 1 || shape[own] === result[axis]) continue;
      if (result[axis] !== 1) {
        throw new ShapeError(`Cannot broadcast the shapes ${shapes.map(showShape).join(" and ")}.`);
      }
      result[axis] = shape[own];
    }
  }
  return result;
}

/** An axis counted from the front. A negative one counts from the back. */
export function resolveAxis(axis: number, shape: Shape, rank: number = shape.length): number {
  if (Number.isInteger(axis) && axis >= -rank && axis < rank) return axis < 0 ? axis + rank : axis;
  throw new ShapeError(`The shape ${showShape(shape)} has no axis ${describeValue(axis)}.`);
}

/** Distinct axes counted from the front, in the order given. No `axis` means all of them. */
export function resolveAxes(axis: number | Shape | null | undefined, shape: Shape): number[] {
  if (axis === undefined || axis === null) return shape.map((_, index) => index);
  const listed: Shape = Array.isArray(axis) ? axis : [axis];
  const axes = listed.map((each) => resolveAxis(each, shape));
  if (axes.every((each, index) => axes.indexOf(each) === index)) return axes;
  throw new ShapeError(`The axes ${showShape(listed)} of ${showShape(shape)} repeat an axis.`);
}

/** A position along an axis, counted from the front. A negative one counts from the back. */
export function resolveIndex(index: number, shape: Shape, axis: number): number {
  const length = shape[axis];
  if (Number.isInteger(index) && index >= -length && index < length) {
    return index < 0 ? index + length : index;
  }
  throw new RangeError(
    `Index ${describeValue(index)} is out of range for axis ${axis} of shape ${showShape(shape)}.`,
  );
}

/** `shape` as a new shape for `source`, with a length of -1 worked out. */
export function resolveShape(source: Shape, shape: Shape): Shape {
  const size = sizeOf(source);
  const free = Array.isArray(shape) ? shape.indexOf(-1) : -1;
  const known = sizeOf(free < 0 ? shape : shape.with(free, 1));
  if (free < 0 ? known !== size : size % known !== 0) {
    throw new ShapeError(`Cannot reshape ${showShape(source)} to ${showShape(shape)}.`);
  }
  return free < 0 ? shape : shape.with(free, size / known);
}
