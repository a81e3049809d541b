/**
 * Optimisers that follow gradients, and optimisers that need only a loss.
 *
 * ```ts
 * import { lossAndGradients, Parameter } from "saltatory/nn";
 * import { Adam } from "saltatory/optimize";
 *
 * const parameters = { x: new Parameter(0) };
 * const adam = new Adam(parameters, { learningRate: 0.1 });
 * for (let step = 0; step < 200; step++) {
 *   const [, gradients] = lossAndGradients(parameters, () => parameters.x.sub(3).pow(2));
 *   adam.step(gradients);
 * }
 * parameters.x.value.item(); // close to 3
 * ```
 *
 * @module
 */

export * from "./clip.ts";
export * from "./descent.ts";
export * from "./nevergrad.ts";
export { registerSearchMethod, searchMethodNames } from "./registry.ts";
export type { Search, SearchMethod, SearchSetting } from "./search_method.ts";
export type { Batch, Bound, Bounds, Candidate } from "./search_space.ts";
