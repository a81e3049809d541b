/**
 * Connection rules, and distributions of weights and delays.
 *
 * ```ts
 * import { fixedIndegree, normal } from "saltatory/connect";
 *
 * const rule = fixedIndegree(10, { weight: normal("1 nS", "0.1 nS"), delay: "1.5 ms" });
 * const { sources, targets, weights } = rule.generate(800, 200, { seed: 1 });
 * ```
 *
 * @module
 */

export { defineRule, type RowContext, type TargetsOf } from "./custom.ts";
export { distanceDependent, type DistanceOptions, type Profile } from "./distance.ts";
export type { Bounds, Distribution, Scalar } from "./distribution.ts";
export { exponential, logNormal, normal, uniform } from "./named_distributions.ts";
export { type CsrMatrix, fromCsr, fromDense, fromLists, type Indices } from "./explicit.ts";
export { fixedIndegree, fixedOutdegree, fixedTotalNumber } from "./fixed_number.ts";
export type { Edges, GenerateOptions } from "./generate.ts";
export { type ModularOptions, ModularRandom } from "./modular.ts";
export { fixedProbability, pairwisePoisson } from "./pairwise.ts";
export { allToAll, oneToOne } from "./regular.ts";
export type { DrawOptions, PairOptions, Rule, RuleOptions } from "./rule.ts";
export { smallWorld } from "./small_world.ts";
export { symmetricProbability, withReverse } from "./symmetric.ts";
export type { EdgeValue } from "./values.ts";
