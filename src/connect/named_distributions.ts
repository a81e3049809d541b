// The functions with which users describe a distribution. They check its arguments at once.

import { checkChoice, checkOptions } from "../../kernels/checks.ts";
import { asQuantity, SI } from "../units/internal.ts";
import { type Bounds, type Distribution, leadingArgument, type Scalar } from "./distribution.ts";
import { resolveDistribution } from "./sampling.ts";

function bounded(law: Distribution, bounds: Bounds): Distribution {
  checkOptions(law.distribution, bounds, ["min", "max", "outside"]);
  checkChoice("value of outside", bounds.outside ?? "redraw", ["redraw", "clip"]);
  const whole = Object.freeze({ ...law, ...bounds });
  resolveDistribution(whole, SI, asQuantity(leadingArgument(law) ?? 0).dim, law.distribution);
  return whole;
}

/** Values spread evenly from `low` up to `high`. */
export function uniform(low: Scalar, high: Scalar, bounds: Bounds = {}): Distribution {
  return bounded({ distribution: "uniform", low, high }, bounds);
}

/**
 * Normally distributed values. `mean` and `sd` are those before any bounds.
 *
 * ```ts
 * import { normal } from "saltatory/connect";
 *
 * const delay = normal("1.5 ms", "0.75 ms", { min: "0.1 ms" });
 * ```
 */
export function normal(mean: Scalar, sd: Scalar, bounds: Bounds = {}): Distribution {
  return bounded({ distribution: "normal", mean, sd }, bounds);
}

/** Values whose logarithm is normal. `mean` and `sd` are those of the values, not the logarithm. */
export function logNormal(mean: Scalar, sd: Scalar, bounds: Bounds = {}): Distribution {
  return bounded({ distribution: "logNormal", mean, sd }, bounds);
}

/** Exponentially distributed values. */
export function exponential(mean: Scalar, bounds: Bounds = {}): Distribution {
  return bounded({ distribution: "exponential", mean }, bounds);
}
