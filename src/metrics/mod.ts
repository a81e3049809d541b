/**
 * Differentiable losses and measures of similarity.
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
