// Rules that draw a fixed number of edges: for each source, for each target, or in all.

import { checkInteger } from "../../kernels/checks.ts";
import { deriveKey, sampleHypergeometric } from "../random/internal.ts";
import { RandomStream } from "../random/mod.ts";
import { checkSwitch } from "./arguments.ts";
import {
  allowingSelf,
  MAX_EDGES,
  pairCount,
  type Plan,
  selfTarget,
  sharedNeurons,
  type Sides,
} from "./plan.ts";
import { allowsSelf, checkRuleOptions, type DrawOptions, makeRule, type Rule } from "./rule.ts";
import { columnPlan } from "./uniform_columns.ts";
import { knownDegreePlan } from "./uniform_rows.ts";

interface Drawing {
  readonly name: string;
  /** What the number is called. */
  readonly number: string;
  /** What is drawn. */
  readonly items: string;
  /** Whether the number is that of one source's targets. */
  readonly isByRow?: boolean;
  /** How many times the number is drawn. */
  repeats(sides: Sides): number;
  /** The fewest items that any of those has to choose from. */
  choices(sides: Sides): number;
  plan(sides: Sides, count: number, duplicates: boolean): Plan;
}

function drawingRule(drawing: Drawing, count: number, options: DrawOptions): Rule {
  const { name } = drawing;
  checkInteger(`The ${drawing.number} of ${name}`, count);
  checkRuleOptions(name, options, "selfConnections", "duplicates");
  const self = allowsSelf(name, options);
  const duplicates = checkSwitch(`duplicates of ${name}`, options.duplicates, true);

  function check(sides: Sides): number {
    const edges = count * drawing.repeats(sides);
    const choices = Math.max(0, drawing.choices(allowingSelf(sides, self)));
    if (edges === 0 || count <= choices || (duplicates && choices > 0)) return edges;
    const barred = [self ? [] : "self-connections", duplicates ? [] : "duplicates"].flat();
    const without = barred.length === 0 ? "" : `without ${barred.join(" or ")} `;
    throw new RangeError(
      `The ${drawing.number} ${count} of ${name} cannot be met: ${without}there are ` +
        `${choices} ${drawing.items} to choose from.`,
    );
  }

  const plan = (sides: Sides) => drawing.plan(allowingSelf(sides, self), count, duplicates);
  const law = drawing.isByRow && duplicates
    ? { outdegree: count, selfConnections: self }
    : undefined;
  return makeRule({ name, check, plan, law }, options);
}

/** Shares `total` edges among the sources: each takes its part of what is left. */
function shareAmongRows(sides: Sides, total: number, duplicates: boolean): Uint32Array {
  const random = new RandomStream(deriveKey(sides.key, 1));
  const degrees = new Uint32Array(sides.sources);
  let pairs = pairCount(sides);
  for (let source = 0, left = total; left > 0; source++) {
    const slots = sides.targets - Number(selfTarget(sides, source) >= 0);
    const degree = duplicates
      ? random.binomial(left, slots / pairs)
      : sampleHypergeometric(random, pairs, slots, left);
    if (degree > MAX_EDGES) throw new RangeError(`A source has more than ${MAX_EDGES} edges.`);
    degrees[source] = degree;
    left -= degree;
    pairs -= slots;
  }
  return degrees;
}

/**
 * Gives each source `outdegree` targets, drawn uniformly.
 *
 * ```ts
 * import { fixedOutdegree } from "saltatory/connect";
 *
 * const edges = fixedOutdegree(80, { duplicates: false }).generate(100, 400);
 * edges.count; // 8000
 * ```
 */
export function fixedOutdegree(outdegree: number, options: DrawOptions = {}): Rule {
  const drawing: Drawing = {
    name: "fixedOutdegree",
    number: "out-degree",
    items: "targets",
    isByRow: true,
    repeats: (sides) => sides.sources,
    choices: (sides) => sides.targets - Math.sign(sharedNeurons(sides)),
    plan: (sides, count, duplicates) => knownDegreePlan(sides, () => count, duplicates),
  };
  return drawingRule(drawing, outdegree, options);
}

/** Gives each target `indegree` sources, drawn uniformly. */
export function fixedIndegree(indegree: number, options: DrawOptions = {}): Rule {
  const drawing: Drawing = {
    name: "fixedIndegree",
    number: "in-degree",
    items: "sources",
    repeats: (sides) => sides.targets,
    choices: (sides) => sides.sources - Math.sign(sharedNeurons(sides)),
    plan: columnPlan,
  };
  return drawingRule(drawing, indegree, options);
}

/** Makes `total` edges, each between a pair drawn uniformly. */
export function fixedTotalNumber(total: number, options: DrawOptions = {}): Rule {
  const drawing: Drawing = {
    name: "fixedTotalNumber",
    number: "total",
    items: "pairs",
    repeats: () => 1,
    choices: (sides) => checkInteger("The number of pairs of fixedTotalNumber", pairCount(sides)),
    plan(sides, count, duplicates) {
      const degrees = shareAmongRows(sides, count, duplicates);
      return knownDegreePlan(sides, (source) => degrees[source], duplicates);
    },
  };
  return drawingRule(drawing, total, options);
}
