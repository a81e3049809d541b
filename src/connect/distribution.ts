// Distributions of weights and delays. They are plain data; sampling.ts says how each is drawn.

import type { QuantityLike } from "../units/internal.ts";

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
