// Which strategy delivers a pathway, and why.

import type { SpikePathway } from "../../tasks/pathway.ts";
import { gather, incoming } from "./by_target.ts";
import { queue } from "./queue.ts";
import { regenerate } from "./regenerate.ts";
import { scatter } from "./scatter.ts";
import type { Strategy } from "./strategy.ts";

/** The first that applies is taken. The last always does. */
const STRATEGIES: readonly Strategy[] = [incoming, regenerate, gather, queue, scatter];

/** The strategy for a pathway, with its reason. Those of plugins are asked first. */
export function strategyFor(
  pathway: SpikePathway,
  ofPlugins: readonly Strategy[] = [],
): { strategy: Strategy; reason: string } {
  const strategy = [...ofPlugins, ...STRATEGIES].find((each) =>
    each.applies(pathway) !== undefined
  )!;
  return { strategy, reason: strategy.applies(pathway)! };
}
