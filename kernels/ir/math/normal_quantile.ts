// The inverse of the standard normal distribution function.

import type { Expr, Operand } from "../expression.ts";
import {
  abs,
  add,
  div,
  less,
  lessEqual,
  max,
  mul,
  neg,
  select,
  sqrt,
  sub,
  usually,
} from "../operators.ts";
import { expandLog } from "./logarithm.ts";

// Acklam's rational approximations, highest power first.
const TAIL_FROM = 0.02425;
// deno-fmt-ignore
const CENTRE = [
  [-39.69683028665376, 220.9460984245205, -275.9285104469687, 138.357751867269,
    -30.66479806614716, 2.506628277459239],
  [-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972,
    -13.28068155288572, 1],
];
// deno-fmt-ignore
const TAIL = [
  [-0.007784894002430293, -0.3223964580411365, -2.400758277161838, -2.549732539343734,
    4.374664141464968, 2.938163982698783],
  [0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1],
];

function rational(coefficients: number[][], x: Expr): Expr {
  const [numerator, denominator] = coefficients.map((terms) =>
    terms.reduce<Operand>((sum, term) => sum === 0 ? term : add(mul(sum, x), term), 0)
  );
  return div(numerator, denominator);
}

/** The value with probability `p` below it, to a relative error of 1.2e-9. */
export function expandNormalQuantile(p: Expr): Expr {
  const offset = sub(p, 0.5);
  const centre = mul(offset, rational(CENTRE, mul(offset, offset)));
  const beyond = select(less(p, 0.5), max(p, 1e-300), max(sub(1, p), 1e-16));
  const lower = rational(TAIL, sqrt(mul(expandLog(beyond), -2)));
  const tail = select(less(p, 0.5), lower, neg(lower));
  return usually(lessEqual(abs(offset), 0.5 - TAIL_FROM), centre, tail);
}
