// Functions whose result has no unit. Most of them refuse one.

import * as bare from "../tensor/mod.ts";
import type { AxisOptions, ReduceOptions, Tensor, TensorLike } from "../tensor/mod.ts";
import { dimensionless, type ToBare } from "./lift.ts";
import { takeApart } from "./operand.ts";

function refusing<Rest extends unknown[]>(
  owner: string,
  apply: (x: TensorLike, ...rest: Rest) => Tensor,
): ToBare<Rest> {
  return (x, ...rest) => apply(dimensionless(owner, x), ...rest);
}

/** For results that are the same in every unit. */
function ignoring<Rest extends unknown[]>(
  apply: (x: Tensor, ...rest: Rest) => Tensor,
): ToBare<Rest> {
  return (x, ...rest) => apply(takeApart(x)[0], ...rest);
}

/** eˣ, of a dimensionless `x`. */
export const exp: ToBare = refusing("exp", bare.exp);
/** eˣ − 1, of a dimensionless `x`. */
export const expm1: ToBare = refusing("expm1", bare.expm1);
/** (eˣ − 1) / x, of a dimensionless `x`. */
export const exprel: ToBare = refusing("exprel", bare.exprel);
/** The natural logarithm, of a dimensionless `x`. */
export const log: ToBare = refusing("log", bare.log);
/** log(1 + x), of a dimensionless `x`. */
export const log1p: ToBare = refusing("log1p", bare.log1p);
/** The logarithm to base 2, of a dimensionless `x`. */
export const log2: ToBare = refusing("log2", bare.log2);
/** The logarithm to base 10, of a dimensionless `x`. */
export const log10: ToBare = refusing("log10", bare.log10);
/** The sine, of a dimensionless `x`. */
export const sin: ToBare = refusing("sin", bare.sin);
/** The cosine, of a dimensionless `x`. */
export const cos: ToBare = refusing("cos", bare.cos);
/** The tangent, of a dimensionless `x`. */
export const tan: ToBare = refusing("tan", bare.tan);
/** The inverse sine, of a dimensionless `x`. */
export const arcsin: ToBare = refusing("arcsin", bare.arcsin);
/** The inverse cosine, of a dimensionless `x`. */
export const arccos: ToBare = refusing("arccos", bare.arccos);
/** The inverse tangent, of a dimensionless `x`. */
export const arctan: ToBare = refusing("arctan", bare.arctan);
/** The hyperbolic sine, of a dimensionless `x`. */
export const sinh: ToBare = refusing("sinh", bare.sinh);
/** The hyperbolic cosine, of a dimensionless `x`. */
export const cosh: ToBare = refusing("cosh", bare.cosh);
/** The hyperbolic tangent, of a dimensionless `x`. */
export const tanh: ToBare = refusing("tanh", bare.tanh);
/** The logistic function, of a dimensionless `x`. */
export const sigmoid: ToBare = refusing("sigmoid", bare.sigmoid);
/** log(1 + eˣ), of a dimensionless `x`. */
export const softplus: ToBare = refusing("softplus", bare.softplus);
/** eˣ scaled to sum to 1, of a dimensionless `x`. */
export const softmax: ToBare<[options?: AxisOptions]> = refusing("softmax", bare.softmax);
/** The logarithm of the softmax, of a dimensionless `x`. */
export const logSoftmax: ToBare<[options?: AxisOptions]> = refusing("logSoftmax", bare.logSoftmax);
/** log Σ eˣ, of a dimensionless `x`. */
export const logsumexp: ToBare<[options?: ReduceOptions]> = refusing("logsumexp", bare.logsumexp);
/** The next whole number down, of a dimensionless `x`. */
export const floor: ToBare = refusing("floor", bare.floor);
/** The next whole number up, of a dimensionless `x`. */
export const ceil: ToBare = refusing("ceil", bare.ceil);
/** The next whole number towards zero, of a dimensionless `x`. */
export const trunc: ToBare = refusing("trunc", bare.trunc);
/** The nearest whole number, of a dimensionless `x`. */
export const round: ToBare = refusing("round", bare.round);

/** -1, 0 or 1. */
export const sign: ToBare = ignoring(bare.sign);
/** Where `x` is NaN. */
export const isnan: ToBare = ignoring(bare.isnan);
/** Where `x` is neither infinite nor NaN. */
export const isfinite: ToBare = ignoring(bare.isfinite);
/** The first position of the greatest element. */
export const argmax: ToBare<[options?: ReduceOptions]> = ignoring(bare.argmax);
/** The first position of the least element. */
export const argmin: ToBare<[options?: ReduceOptions]> = ignoring(bare.argmin);
/** The positions that sort `x`. */
export const argsort: ToBare<[options?: AxisOptions]> = ignoring(bare.argsort);
/** The flat positions of the elements other than 0. */
export const flatnonzero: ToBare = ignoring(bare.flatnonzero);
/** Whether any element is other than 0. */
export const any: ToBare<[options?: ReduceOptions]> = ignoring(bare.any);
/** Whether every element is other than 0. */
export const all: ToBare<[options?: ReduceOptions]> = ignoring(bare.all);
/** Where `x` is 0. */
export const logicalNot: ToBare = ignoring(bare.logicalNot);
