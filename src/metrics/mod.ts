/**
 * Differentiable losses, measures of similarity, and statistics of spike trains.
 *
 * ```ts
 * import { crossEntropy } from "saltatory/metrics";
 *
 * crossEntropy([[2, 0], [0, 2]], [0, 1]).item(); // 0.1269
 * ```
 *
 * @module
 */

export * from "./cosine.ts";
export { crossEntropy, squaredError } from "./losses.ts";
export * from "./ranking.ts";
export type { LossOptions, Reduction } from "./reduction.ts";
export * from "./spikes/correlation.ts";
export * from "./spikes/rates.ts";
export * from "./spikes/variability.ts";
