// NumPy's basic indexing.

import { describeValue } from "../../kernels/checks.ts";
import { resolveIndex, type Shape, ShapeError, showShape, stridesOf } from "./shape.ts";
import type { View } from "./strides.ts";

/**
 * What to take along one axis: a position, which drops the axis; a range `[start, stop, step]`,
 * any part of which may be `null` or left out; `":"` for all of it; or `"..."` for all of as many
 * axes as are not named. Negative positions count from the end.
 */
export type Index =
  | number
  | readonly [start?: number | null, stop?: number | null, step?: number | null]
  | ":"
  | "...";

function resolveRange(
  range: unknown,
  length: number,
): [start: number, count: number, step: number] {
  if (range === ":") return [0, length, 1];
  const isBound = (bound: unknown) =>
    bound === null || bound === undefined || Number.isInteger(bound);
  if (!Array.isArray(range) || range.length > 3 || !range.every(isBound) || range[2] === 0) {
    const found = Array.isArray(range) ? showShape(range.slice(0, 4)) : describeValue(range);
    throw new RangeError(
      `An index is a whole number, [start, stop, step] with a step other than 0, ":" or one ` +
        `"...", found ${found}.`,
    );
  }
  const step = range[2] ?? 1;
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number | null | undefined, fallback: number) =>
    typeof bound !== "number"
      ? fallback
      : Math.min(high, Math.max(low, bound < 0 ? bound + length : bound));
  const start = clamp(range[0], step > 0 ? low : high);
  const stop = clamp(range[1], step > 0 ? high : low);
  return [start, Math.max(0, Math.ceil((stop - start) / step)), step];
}

/** The part of `source` that `indices` select. */
export function sliceView(source: Shape, indices: readonly Index[]): View {
  const gap = indices.indexOf("...");
  const unnamed = source.length - indices.length + Number(gap >= 0);
  if (unnamed < 0) {
    throw new ShapeError(`${indices.length} indices are too many for shape ${showShape(source)}.`);
  }
  const all = indices.toSpliced(gap < 0 ? indices.length : gap, 1, ...Array(unnamed).fill(":"));
  const sourceStrides = stridesOf(source);
  const shape: number[] = [];
  const strides: number[] = [];
  let offset = 0;
  all.forEach((index, axis) => {
    if (typeof index === "number") {
      offset += resolveIndex(index, source, axis) * sourceStrides[axis];
      return;
    }
    const [start, count, step] = resolveRange(index, source[axis]);
    offset += start * sourceStrides[axis];
    shape.push(count);
    strides.push(step * sourceStrides[axis]);
  });
  return { shape, strides, offset };
}
