// The exponential and its relatives, from primitives alone.

import type { Expr, FloatType } from "../expression.ts";
import {
  abs,
  add,
  bitcast,
  clamp,
  div,
  fromWords,
  less,
  lowWord,
  min,
  mul,
  shiftLeft,
  sign,
  sub,
  usually,
} from "../operators.ts";
import { economize, factorial, polynomial, series } from "./polynomial.ts";

/** ln 2 in two parts. The first is short enough for its product with an exponent to be exact. */
export const LN2_PARTS: Record<FloatType, readonly [number, number]> = {
  f32: [355 / 512, Math.LN2 - 355 / 512],
  f64: [2977044471 / 4294967296, 1.9082149292705877e-10],
};

// Adding `rounder` leaves the nearest integer plus (exponent bias − 1) in the lowest bits.
const FORMATS = {
  f32: { lowest: -87.4, highest: 89, rounder: 12582912 + 126, terms: 5, wideTerms: 5 },
  f64: { lowest: -708.4, highest: 710, rounder: 6755399441055744 + 1022, terms: 11, wideTerms: 12 },
};

/** Below this magnitude, e^x − 1 would cancel, and a series is used. */
const SERIES_RADIUS = 0.5;

/** Coefficients of (e^x − 1 − x)/x². */
function curvature(radius: number, terms: number): number[] {
  return economize(series(18, (power) => 1 / factorial(power + 2)), radius, terms);
}

/** e^x. Results that would be nearly subnormal are zero. */
export function expandExp(x: Expr): Expr {
  const type = x.type as FloatType;
  const { lowest, highest, rounder, terms } = FORMATS[type];
  const [ln2High, ln2Low] = LN2_PARTS[type];
  const bounded = clamp(x, lowest, highest);
  const rounded = add(mul(bounded, Math.LOG2E), rounder);
  const exponent = sub(rounded, rounder);
  const rest = sub(sub(bounded, mul(exponent, ln2High)), mul(exponent, ln2Low));
  // 2^(n−1) · 2e^rest, because 2^n itself overflows just before e^x does.
  const halfPower = type === "f32"
    ? bitcast(shiftLeft(bitcast(rounded), 23))
    : fromWords(shiftLeft(lowWord(rounded), 20), 0);
  const doubled = curvature(Math.LN2 / 2, terms).map((coefficient) => 2 * coefficient);
  const tail = add(add(rest, rest), mul(mul(rest, rest), polynomial(rest, doubled)));
  return mul(add(tail, 2), halfPower);
}

function exprelSeries(x: Expr): Expr {
  const { wideTerms } = FORMATS[x.type as FloatType];
  return polynomial(x, [1, ...curvature(SERIES_RADIUS, wideTerms)]);
}

/** (e^x − 1)/x, which is 1 at 0. */
export function expandExprel(x: Expr): Expr {
  const far = div(sub(expandExp(x), 1), min(x, 1000));
  return usually(less(abs(x), SERIES_RADIUS), exprelSeries(x), far);
}

/** e^x − 1. */
export function expandExpm1(x: Expr): Expr {
  return usually(less(abs(x), SERIES_RADIUS), mul(x, exprelSeries(x)), sub(expandExp(x), 1));
}

/** The hyperbolic sine. */
export function expandSinh(x: Expr): Expr {
  const rise = expandExpm1(abs(x));
  const bounded = min(rise, 1e20);
  return mul(sign(x), 0.5, add(rise, div(bounded, add(bounded, 1))));
}

/** The hyperbolic cosine. */
export function expandCosh(x: Expr): Expr {
  const power = expandExp(abs(x));
  return add(mul(power, 0.5), div(0.5, power));
}

/** The hyperbolic tangent. */
export function expandTanh(x: Expr): Expr {
  const rise = expandExpm1(mul(clamp(x, -20, 20), 2));
  return div(rise, add(rise, 2));
}
