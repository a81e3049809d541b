import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { floatOf, planReduction, resolveAxes, ShapeError, showShape } from "../tensor/internal.ts";
import {
  abs,
  equal,
  isfinite,
  logicalAnd,
  max,
  min,
  notEqual,
  stopGradient,
  sum,
  type Tensor,
  transpose,
  where,
} from "../tensor/mod.ts";
import { type Carried, type Operand, putTogether, takeApart, UNITLESS } from "../units/internal.ts";
import { svdvals } from "./spectral.ts";

/** Options of {@linkcode norm}. */
export interface NormOptions {
  /**
   * For vectors any number, where 0 counts the elements other than 0. For matrices `"fro"`,
   * `"nuc"`, ±1, ±2 or ±Infinity. By default the root of the sum of squares.
   */
  ord?: number | "fro" | "nuc" | null;
  /** One axis for vectors, or two for matrices. All by default. */
  axis?: number | readonly number[] | null;
  /** Keeps the reduced axes with length 1. */
  keepdims?: boolean;
}

function vectorNorm(x: Tensor, ord: number, axis: number[]): Tensor {
  const along = { axis, keepdims: true };
  const sizes = abs(x);
  if (ord === 0) return sum(notEqual(x, 0), along).astype(x.dtype);
  if (ord === 1 || (x.size === 0 && ord > 0)) return sum(sizes, along);
  const peak = (ord > 0 ? max : min)(sizes, along);
  if (!Number.isFinite(ord)) return peak;
  // Powers of the scaled elements neither overflow nor vanish, and a zero norm gets a zero slope.
  const scale = stopGradient(where(logicalAnd(isfinite(peak), peak), peak, 1));
  const total = sum(sizes.div(scale).pow(ord), along);
  const isZero = equal(total, 0);
  return where(isZero, ord > 0 ? 0 : Infinity, where(isZero, 1, total).pow(1 / ord).mul(scale));
}

function matrixNorm(x: Tensor, ord: NormOptions["ord"], [rows, columns]: number[]): Tensor {
  const pick = typeof ord === "number" && ord < 0 ? min : max;
  const size = typeof ord === "number" ? Math.abs(ord) : ord;
  if (size === 1 || size === Infinity) {
    const [summed, compared] = size === 1 ? [rows, columns] : [columns, rows];
    return pick(vectorNorm(x, 1, [summed]), { axis: compared });
  }
  if (size !== 2 && size !== "nuc") {
    throw new RangeError(
      `The order of a matrix norm is "fro", "nuc", ±1, ±2 or ±Infinity, found ${
        describeValue(ord)
      }.`,
    );
  }
  const others = [...x.shape.keys()].filter((axis) => axis !== rows && axis !== columns);
  return (size === 2 ? pick : sum)(svdvals(transpose(x, [...others, rows, columns])), { axis: -1 });
}

function normAlong(x: Tensor, ord: NormOptions["ord"], axes: number[]): Tensor {
  if (ord === null || (ord === "fro" && axes.length === 2)) return vectorNorm(x, 2, axes);
  if (axes.length === 2) return matrixNorm(x, ord, axes);
  if (axes.length !== 1) {
    throw new ShapeError(
      `A norm of order ${ord} takes one or two axes, found ${showShape(axes)} of the shape ` +
        `${showShape(x.shape)}.`,
    );
  }
  if (typeof ord === "number" && !Number.isNaN(ord)) return vectorNorm(x, ord, axes);
  throw new RangeError(`The order of a vector norm is a number, found ${describeValue(ord)}.`);
}

/**
 * The norm of vectors or matrices, as NumPy's, in the unit of `x`. The count of order 0 is
 * dimensionless.
 *
 * ```ts
 * import { norm } from "saltatory/linalg";
 * import { quantity } from "saltatory/units";
 *
 * `${norm(quantity([3, 4, 12], "m"))}`; // "13 m"
 * ```
 */
export function norm<Input extends Operand>(x: Input, options: NormOptions = {}): Carried<Input> {
  checkOptions("norm", options, ["ord", "axis", "keepdims"]);
  const { ord = null, ...along } = options;
  const [given, unit] = takeApart(x);
  const numbers = given.astype(floatOf(given.dtype));
  const result = normAlong(numbers, ord, resolveAxes(along.axis, numbers.shape));
  const { shape } = planReduction("norm", numbers.shape, along);
  return putTogether(result.reshape(shape), unit && ord === 0 ? UNITLESS : unit);
}
