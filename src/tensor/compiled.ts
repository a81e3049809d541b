// The operations that dominate running time.

import { allocate, floatOf, promote, type TypedArray } from "./dtype.ts";
import { type BinaryLoop, mapBinary } from "./elementwise.ts";
import type { Tensor } from "./tensor.ts";

const FORMULAS = {
  sqrt: Math.sqrt,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log1p: Math.log1p,
  log10: Math.log10,
  log2: Math.log2,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  arcsin: Math.asin,
  arccos: Math.acos,
  arctan: Math.atan,
  arctan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exprel: (x: number) => x === 0 ? 1 : Math.expm1(x) / x,
  sigmoid: (x: number) => 1 / (1 + Math.exp(-x)),
  softplus: (x: number) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x))),
};

/** The name of an elementwise function. */
export type Formula = keyof typeof FORMULAS;

/** Applies a function to every element. */
export function mapFormula(formula: Formula, x: Tensor, y: Tensor = x): Tensor {
  const apply = FORMULAS[formula];
  const loop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
    for (; at < end; at++, i += di, j += dj) out[at] = apply(a[i], b[j]);
  };
  return mapBinary(loop, x, y, floatOf(promote(x.dtype, y.dtype)));
}

/** The sizes of a batch of matrix products, and whether each factor is stored transposed. */
export interface ProductLayout {
  batches: number;
  rows: number;
  inner: number;
  columns: number;
  transposeLeft: boolean;
  transposeRight: boolean;
}

/** Multiplies each matrix of `left` by the one of `right`. */
export function multiplyMatrices(
  dtype: "f32" | "f64",
  left: TypedArray,
  right: TypedArray,
  layout: ProductLayout,
): TypedArray {
  const { batches, rows, inner, columns, transposeLeft, transposeRight } = layout;
  const out = allocate(dtype, batches * rows * columns);
  const step = transposeRight ? inner : 1;
  for (let batch = 0; batch < batches; batch++) {
    for (let row = 0; row < rows; row++) {
      const start = (batch * rows + row) * columns;
      for (let k = 0; k < inner; k++) {
        const factor =
          left[batch * rows * inner + (transposeLeft ? k * rows + row : row * inner + k)];
        let from = batch * inner * columns + (transposeRight ? k : k * columns);
        for (let at = start; at < start + columns; at++, from += step) {
          out[at] += factor * right[from];
        }
      }
    }
  }
  return out;
}
