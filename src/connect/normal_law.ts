// The standard normal distribution function and its inverse.

import * as ir from "../../kernels/ir/mod.ts";
import { exp } from "../../kernels/portable_math.ts";

const ROOT_TWO_PI = 2.5066282746310007;
const TERMS = 100;

/** The probability of a value below `z`, with all its digits in the lower tail. */
export function normalBelow(z: number): number {
  if (z > 0) return 1 - normalBelow(-z);
  if (z === -Infinity) return 0;
  const density = exp(-z * z / 2) / ROOT_TWO_PI;
  if (z > -2.5) {
    let series = 1;
    for (let term = TERMS; term > 0; term--) series = 1 + series * z * z / (2 * term + 1);
    return 0.5 + density * z * series;
  }
  // Laplace's continued fraction.
  let fraction = -z;
  for (let term = TERMS; term > 0; term--) fraction = -z + term / fraction;
  return density / fraction;
}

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

function rational(coefficients: number[][], x: ir.Expr): ir.Expr {
  const [numerator, denominator] = coefficients.map((terms) =>
    terms.reduce<ir.Operand>((sum, term) => sum === 0 ? term : ir.add(ir.mul(sum, x), term), 0)
  );
  return ir.div(numerator, denominator);
}

/** The value with probability `p` below it, to a relative error of 1.2e-9. */
export function normalQuantile(p: ir.Expr): ir.Expr {
  const offset = ir.sub(p, 0.5);
  const centre = ir.mul(offset, rational(CENTRE, ir.mul(offset, offset)));
  const beyond = ir.select(ir.less(p, 0.5), ir.max(p, 1e-300), ir.max(ir.sub(1, p), 1e-16));
  const lower = rational(TAIL, ir.sqrt(ir.mul(ir.log(beyond), -2)));
  const tail = ir.select(ir.less(p, 0.5), lower, ir.neg(lower));
  return ir.usually(ir.lessEqual(ir.abs(offset), 0.5 - TAIL_FROM), centre, tail);
}
