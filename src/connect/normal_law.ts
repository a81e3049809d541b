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

/** The value with probability `p` below it, to a relative error of 1.2e-9. */
export function normalQuantile(p: ir.Expr): ir.Expr {
  return ir.apply("normalQuantile", p);
}
