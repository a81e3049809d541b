// The rules whose rows a kernel can draw by itself, whenever it needs them.

import type { RandomKey } from "../random/internal.ts";
import { checkRule, sidesOf } from "./build.ts";
import { recipeOf, type RowLaw, type Wiring } from "./plan.ts";

/** A law, for one pair of sides. */
export type WiredLaw = RowLaw & {
  readonly key: RandomKey;
  /** Source s may not connect to target s + selfOffset. */
  readonly selfOffset?: number;
  readonly expectedEdges: number;
};

/** The law of a rule's rows. A rule that has none is refused. */
export function rowLawOf(rule: unknown, wiring: Wiring): WiredLaw {
  const { expectedEdges } = checkRule(rule, { ...wiring, targetRange: undefined });
  const { name, law } = recipeOf(rule);
  if (law === undefined) {
    throw new TypeError(
      `The synapses of this ${name} cannot be regenerated. Those of fixedProbability, allToAll ` +
        "and fixedOutdegree with duplicates can.",
    );
  }
  const { key, selfOffset } = sidesOf(rule, wiring);
  return { ...law, key, selfOffset: law.selfConnections ? undefined : selfOffset, expectedEdges };
}
