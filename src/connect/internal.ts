// What the engine needs to build a rule's edges in its own memory.

export { checkRule, countEdges, fillEdges } from "./build.ts";
export { type Distribution, isDistribution } from "./distribution.ts";
export type { Indices } from "./explicit.ts";
export type { Rule } from "./rule.ts";
export { listOrder } from "./list_order.ts";
export { isSymmetric, leadingEdges } from "./partners.ts";
export { withEqualReverse } from "./symmetric.ts";
export { MAX_NEURONS, type Wiring } from "./plan.ts";
export { distributionExpr } from "./sampling.ts";
export { ruleValues } from "./values.ts";
export { weightOriginOf } from "./weight_origin.ts";
export { rowLawOf, type WiredLaw } from "./row_law.ts";
export { checkSwitch } from "./arguments.ts";
