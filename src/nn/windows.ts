// The three products of a convolution. Each one's gradients are the other two, so transposed
// convolutions and derivatives of every order need nothing more.

import {
  allocate,
  dataAs,
  floatOf,
  multiplyMatrices,
  promote,
  record,
  sizeOf,
  type TypedArray,
} from "../tensor/internal.ts";
import { Tensor } from "../tensor/mod.ts";

/**
 * Windows on a field of shape `[batch, fieldSize, groups × depth]`. Weights of shape
 * `[groups, taps × depth, width]` take them to features of shape `[batch, count, groups × width]`.
 */
export interface Windows {
  count: number;
  taps: number;
  fieldSize: number;
  /** For each window and tap, its position in the field, or -1 for none. */
  table: Int32Array;
  groups: number;
  depth: number;
  width: number;
}

/** Windows are copied out this many elements at a time, however large the batch. */
const PATCH_ELEMENTS = 1 << 19;

/** Some consecutive windows of one group, as two matrices with a row for each window. */
class Strip {
  readonly length: number;
  constructor(
    readonly windows: Windows,
    readonly group: number,
    readonly first: number,
    readonly rows: number,
    readonly patches: TypedArray,
    readonly features: TypedArray,
  ) {
    this.length = windows.taps * windows.depth;
  }

  /** Copies the field into the patches, or adds the patches to the field. */
  movePatches(field: TypedArray, direction: "read" | "add"): void {
    const { count, taps, fieldSize, table, groups, depth } = this.windows;
    const { patches } = this;
    const channels = groups * depth;
    for (let row = this.first, at = 0; row < this.first + this.rows; row++) {
      const sample = Math.floor(row / count) * fieldSize * channels + this.group * depth;
      for (let entry = row % count * taps, last = entry + taps; entry < last; entry++) {
        const end = at + depth;
        let index = sample + table[entry] * channels;
        if (table[entry] < 0) { for (; at < end; at++) patches[at] = 0; }
        else if (direction === "read") {
          for (; at < end; at++, index++) patches[at] = field[index];
        } else for (; at < end; at++, index++) field[index] += patches[at];
      }
    }
  }

  /** Copies this strip's features from or to the array of all of them. */
  moveFeatures(all: TypedArray, direction: "read" | "write"): void {
    const { groups, width } = this.windows;
    const { features } = this;
    for (let row = this.first, at = 0; row < this.first + this.rows; row++) {
      const end = at + width;
      let index = (row * groups + this.group) * width;
      if (direction === "read") { for (; at < end; at++, index++) features[at] = all[index]; }
      else for (; at < end; at++, index++) all[index] = features[at];
    }
  }

  /** This group's part of all weights. */
  weightsIn(all: TypedArray): TypedArray {
    const size = this.length * this.windows.width;
    return all.subarray(this.group * size, (this.group + 1) * size);
  }
}

type Multiply = (
  left: TypedArray,
  right: TypedArray,
  sizes: [rows: number, inner: number, columns: number],
  transposed: "left" | "right" | "neither",
  out?: TypedArray,
) => TypedArray;

/** Makes a result of `shape` from `a`, whose first axis is the batch, and `b`, strip by strip. */
function byStrips(
  windows: Windows,
  [a, b]: Tensor[],
  shape: number[],
  fill: (strip: Strip, multiply: Multiply, out: TypedArray, a: TypedArray, b: TypedArray) => void,
): Tensor {
  const type = floatOf(promote(a.dtype, b.dtype));
  const out = allocate(type, sizeOf(shape));
  const [left, right] = [dataAs(a, type), dataAs(b, type)];
  const multiply: Multiply = (left, right, [rows, inner, columns], transposed, out) => {
    const flags = { transposeLeft: transposed === "left", transposeRight: transposed === "right" };
    const layout = { batches: 1, rows, inner, columns, ...flags };
    return multiplyMatrices(type, left, right, layout, "auto", out);
  };
  const [total, length] = [a.shape[0] * windows.count, windows.taps * windows.depth];
  const most = Math.min(total, Math.max(64, Math.floor(PATCH_ELEMENTS / length)));
  const [patches, features] = [length, windows.width].map((size) => allocate(type, most * size));
  for (let first = 0; first < total; first += most) {
    for (let group = 0; group < windows.groups; group++) {
      const rows = Math.min(most, total - first);
      fill(new Strip(windows, group, first, rows, patches, features), multiply, out, left, right);
    }
  }
  return new Tensor(out, shape);
}

/** The features of each window of `field`: a convolution. */
export function gatherWindows(windows: Windows, field: Tensor, weights: Tensor): Tensor {
  const { count, groups, width } = windows;
  const shape = [field.shape[0], count, groups * width];
  const result = byStrips(windows, [field, weights], shape, (strip, multiply, out, x, w) => {
    strip.movePatches(x, "read");
    const { patches, rows, length, features } = strip;
    multiply(patches, strip.weightsIn(w), [rows, length, width], "neither", features);
    strip.moveFeatures(out, "write");
  });
  return record(result, [field, weights], (gradient, needed) => [
    needed[0] && spreadWindows(windows, gradient, weights),
    needed[1] && correlateWindows(windows, field, gradient),
  ]);
}

/** The field to which each window adds its weighted features: a transposed convolution. */
export function spreadWindows(windows: Windows, features: Tensor, weights: Tensor): Tensor {
  const { fieldSize, groups, depth, width } = windows;
  const shape = [features.shape[0], fieldSize, groups * depth];
  const result = byStrips(windows, [features, weights], shape, (strip, multiply, out, y, w) => {
    strip.moveFeatures(y, "read");
    const { patches, rows, length } = strip;
    multiply(strip.features, strip.weightsIn(w), [rows, width, length], "right", patches);
    strip.movePatches(out, "add");
  });
  return record(result, [features, weights], (gradient, needed) => [
    needed[0] && gatherWindows(windows, gradient, weights),
    needed[1] && correlateWindows(windows, gradient, features),
  ]);
}

/** The sum over all windows of each tap times each feature: the gradient of the weights. */
function correlateWindows(windows: Windows, field: Tensor, features: Tensor): Tensor {
  const { taps, groups, depth, width } = windows;
  const shape = [groups, taps * depth, width];
  const result = byStrips(windows, [field, features], shape, (strip, multiply, out, x, y) => {
    strip.movePatches(x, "read");
    strip.moveFeatures(y, "read");
    const terms = multiply(
      strip.patches,
      strip.features,
      [strip.length, strip.rows, width],
      "left",
    );
    const totals = strip.weightsIn(out);
    for (let at = 0; at < totals.length; at++) totals[at] += terms[at];
  });
  return record(result, [field, features], (gradient, needed) => [
    needed[0] && spreadWindows(windows, features, gradient),
    needed[1] && gatherWindows(windows, field, gradient),
  ]);
}
