import { describeValue } from "../../kernels/checks.ts";
import { deriveKey } from "../random/internal.ts";
import { RandomStream } from "../random/mod.ts";
import { readIndices } from "./explicit.ts";
import { estimateEdges, type RowPlan, selfTarget, type Sides } from "./plan.ts";
import { checkRuleOptions, makeRule, type Rule, type RuleOptions } from "./rule.ts";

/** What a user's rule is told about one source. */
export interface RowContext {
  /** The number of sources. */
  readonly preSize: number;
  /** The number of targets. */
  readonly postSize: number;
  /** The target that is the same neuron as the source, if there is one. */
  readonly self: number | undefined;
  /** The source's own random numbers. They start afresh at each call. */
  readonly random: RandomStream;
}

/** Gives one source's targets, in any order. It is called more than once, and must not vary. */
export type TargetsOf = (source: number, context: RowContext) => ArrayLike<number>;

/**
 * A rule of your own, from a function that gives one source's targets.
 *
 * ```ts
 * import { defineRule } from "saltatory/connect";
 *
 * const chain = defineRule("chain", (source, { postSize, random }) => [
 *   (source + 1) % postSize,
 *   random.integer(postSize),
 * ]);
 * chain.generate(10, 10).count; // 20
 * ```
 */
export function defineRule(name: string, targetsOf: TargetsOf, options: RuleOptions = {}): Rule {
  if (typeof name !== "string" || typeof targetsOf !== "function") {
    const found = `${describeValue(name)} and ${describeValue(targetsOf)}`;
    throw new TypeError(`defineRule expects a name and a function, found ${found}.`);
  }
  checkRuleOptions(name, options);

  function rowsOf(sides: Sides): (source: number) => Uint32Array {
    const { sources: preSize, targets: postSize } = sides;
    return (source) => {
      const self = selfTarget(sides, source);
      // A stream of its own, so that substreams differ from source to source too.
      const random = new RandomStream(deriveKey(sides.key, source));
      const context = { preSize, postSize, self: self < 0 ? undefined : self, random };
      const what = `${name}, source ${source}: targets`;
      return readIndices(what, targetsOf(source, context), postSize - 1);
    };
  }

  function check(sides: Sides): number {
    const rowOf = rowsOf(sides);
    return estimateEdges(sides.sources, (source) => rowOf(source).length);
  }

  function plan(sides: Sides): RowPlan {
    const rowOf = rowsOf(sides);
    return {
      kind: "rows",
      write(source, row) {
        row.append(rowOf(source));
        row.keepWithin(sides.start, sides.end);
        row.sort();
      },
    };
  }

  return makeRule({ name, check, plan }, options);
}
