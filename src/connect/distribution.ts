// Distributions of weights and delays. They are plain data; sampling.ts says how each is drawn.

import { checkChoice, checkOptions } from "../../kernels/checks.ts";
import { asQuantity, type QuantityLike, SI } from "../units/internal.ts";
import { resolveDistribution } from "./sampling.ts";

/** One value: a quantity, its text, or a bare number if it has no dimension. */
export type Scalar = QuantityLike | number;

/** Limits on the values of a distribution. */
export interface Bounds {
  /** The least value. */
  readonly min?: Scalar;
  /** The greatest value. */
  readonly max?: Scalar;
  /** A value beyond a limit is drawn again (the default), or is set to the limit. */
  readonly outside?: "redraw" | "clip";
}

/** A distribution from which each synapse draws its own value. */
export type Distribution =
  & Bounds
  & (
    | { readonly distribution: "uniform"; readonly low: Scalar; readonly high: Scalar }
    | { readonly distribution: "normal" | "logNormal"; readonly mean: Scalar; readonly sd: Scalar }
    | { readonly distribution: "exponential"; readonly mean: Scalar }
  );

/** Whether `value` describes a distribution. */
export function isDistribution(value: unknown): value is Distribution {
  return typeof value === "object" && value !== null && "distribution" in value;
}

/** The argument whose unit is the unit of the distribution. A bare 0 fits every unit. */
export function leadingArgument(law: Distribution): Scalar {
  if (law.distribution === "uniform") return law.low === 0 ? law.high : law.low;
  return law.mean === 0 && "sd" in law ? law.sd : law.mean;
}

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
