// Where a convolution's windows lie, by the conventions of XLA.

import { checkChoice, checkInteger, describeValue } from "../../kernels/checks.ts";
import { ShapeError, showShape, sizeOf } from "../tensor/internal.ts";
import type { Shape } from "../tensor/mod.ts";
import type { Windows } from "./windows.ts";

/**
 * `"SAME"` keeps the size, but for the stride, and `"VALID"` adds nothing. Otherwise the zeros to
 * add: one number for all sides, one for each axis, or `[before, after]` for each axis. In one or
 * three dimensions, two numbers are `[before, after]` for all axes.
 */
export type Padding =
  | "SAME"
  | "VALID"
  | number
  | readonly number[]
  | readonly (readonly [before: number, after: number])[];

/** One spatial axis of a convolution. */
export interface SpatialAxis {
  size: number;
  kernel: number;
  stride: number;
  lhsDilation: number;
  rhsDilation: number;
  padding: "SAME" | "VALID" | readonly number[];
}

/** Tap `t` of window `w` is at `(w × step + t × tapStep - offset) / gap`, if that is whole. */
interface AxisWindows {
  count: number;
  fieldSize: number;
  step: number;
  offset: number;
  gap: number;
}

function oneEach<Item>(what: string, value: Item | readonly Item[], rank: number): Item[] {
  const listed = (Array.isArray(value) ? value : [value]) as Item[];
  if (listed.length === 1) return Array(rank).fill(listed[0]);
  if (listed.length === rank) return listed;
  throw new RangeError(`${what} needs 1 or ${rank} entries, found ${describeValue(value)}.`);
}

/** A positive whole number for each of `rank` axes. */
export function perAxis(what: string, value: number | Shape, rank: number): number[] {
  return oneEach(what, value, rank).map((each) => checkInteger(what, each, 1));
}

/** The padding of each of `rank` axes. */
export function paddingPerAxis(padding: Padding, rank: number): SpatialAxis["padding"][] {
  if (typeof padding === "string") {
    return Array(rank).fill(checkChoice("padding", padding, ["SAME", "VALID"]));
  }
  const isOnePair = rank !== 2 && Array.isArray(padding) && padding.length === 2 &&
    typeof padding[1] === "number";
  return oneEach<number | Shape>("padding", isOnePair ? [padding] : padding, rank).map((sides) =>
    oneEach("An axis of padding", sides, 2).map((width) =>
      checkInteger("padding", width, -0x7fffffff, 0x7fffffff)
    )
  );
}

const dilated = (size: number, dilation: number) => (size - 1) * dilation + 1;

function ordinaryWindows(axis: SpatialAxis): AxisWindows {
  const { stride, padding } = axis;
  const [size, span] = [
    dilated(axis.size, axis.lhsDilation),
    dilated(axis.kernel, axis.rhsDilation),
  ];
  const needed = Math.max(0, (Math.ceil(size / stride) - 1) * stride + span - size);
  const [before, after] = padding === "SAME"
    ? [needed >> 1, needed - (needed >> 1)]
    : padding === "VALID"
    ? [0, 0]
    : padding;
  const count = Math.floor((before + size + after - span) / stride) + 1;
  return { count, fieldSize: axis.size, step: stride, offset: before, gap: axis.lhsDilation };
}

/** Each input is a window on the output. */
function transposedWindows(axis: SpatialAxis): AxisWindows {
  const { stride, padding } = axis;
  const [size, span] = [
    dilated(axis.size, axis.lhsDilation),
    dilated(axis.kernel, axis.rhsDilation),
  ];
  const same = stride >= span ? span - 1 : Math.ceil((span + stride - 2) / 2);
  const [before, after] = padding === "SAME"
    ? [same, span + stride - 2 - same]
    : padding === "VALID"
    ? [span - 1, Math.max(span, stride) - 1]
    : padding;
  const fieldSize = before + dilated(size, stride) + after - span + 1;
  const step = stride * axis.lhsDilation;
  return { count: axis.size, fieldSize, step, offset: span - 1 - before, gap: 1 };
}

/** The windows of a convolution, and the spatial shape of its output. */
export function layWindows(
  axes: readonly SpatialAxis[],
  transposed: boolean,
): [Pick<Windows, "count" | "taps" | "fieldSize" | "table">, Shape] {
  const laid = axes.map(transposed ? transposedWindows : ordinaryWindows);
  const outSize = laid.map(({ count, fieldSize }) => transposed ? fieldSize : count);
  if (outSize.some((length) => length < 1)) {
    throw new ShapeError(
      `A kernel of ${showShape(axes.map(({ kernel }) => kernel))} does not fit an input of ` +
        `${showShape(axes.map(({ size }) => size))} with this padding and dilation.`,
    );
  }
  sizeOf(outSize);
  let all = { count: 1, taps: 1, fieldSize: 1, table: Int32Array.of(0) };
  laid.forEach(({ count, fieldSize, step, offset, gap }, axis) => {
    const { kernel, rhsDilation } = axes[axis];
    const table = new Int32Array(sizeOf([all.count, count, all.taps, kernel]));
    for (let window = 0, at = 0; window < all.count * count; window++) {
      const start = Math.floor(window / count) * all.taps;
      for (let outerTap = 0; outerTap < all.taps; outerTap++) {
        const outer = all.table[start + outerTap];
        for (let tap = 0; tap < kernel; tap++) {
          const place = (window % count * step + tap * rhsDilation - offset) / gap;
          const inside = outer >= 0 && Number.isInteger(place) && place >= 0 && place < fieldSize;
          table[at++] = inside ? outer * fieldSize + place : -1;
        }
      }
    }
    const taps = all.taps * kernel;
    all = { count: all.count * count, taps, fieldSize: all.fieldSize * fieldSize, table };
  });
  return [all, outSize];
}
