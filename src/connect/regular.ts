// Rules without chance.

import { allowingSelf, checkEqualSizes, pairCount, selfTarget, type Sides } from "./plan.ts";
import type { RowPlan } from "./plan.ts";
import { allowsSelf, checkRuleOptions, makeRule, type PairOptions, type Rule } from "./rule.ts";

/** Rows that hold every target from `low(source)` up to `high(source)` but the source itself. */
function spanPlan(sides: Sides, spanOf: (source: number) => [number, number]): RowPlan {
  function spanInRange(source: number): [low: number, high: number, self: number] {
    const [low, high] = spanOf(source);
    return [Math.max(low, sides.start), Math.min(high, sides.end), selfTarget(sides, source)];
  }
  return {
    kind: "rows",
    count(source) {
      const [low, high, self] = spanInRange(source);
      return Math.max(0, high - low) - Number(self >= low && self < high);
    },
    write(source, row) {
      const [low, high, self] = spanInRange(source);
      const targets = row.reserve(Math.max(0, high - low));
      let length = row.length;
      for (let target = low; target < high; target++) {
        if (target !== self) targets[length++] = target;
      }
      row.length = length;
    },
  };
}

/** Connects every source to every target. */
export function allToAll(options: PairOptions = {}): Rule {
  const name = "allToAll";
  checkRuleOptions(name, options, "selfConnections");
  const self = allowsSelf(name, options);
  return makeRule({
    name,
    law: { probability: 1, selfConnections: self },
    check: (sides) => pairCount(allowingSelf(sides, self)),
    plan: (sides) => spanPlan(allowingSelf(sides, self), () => [0, sides.targets]),
  }, options);
}

/** Connects source i to target i. The sides must have the same size. */
export function oneToOne(options: PairOptions = {}): Rule {
  const name = "oneToOne";
  checkRuleOptions(name, options, "selfConnections");
  const self = allowsSelf(name, options);
  return makeRule({
    name,
    check(sides) {
      checkEqualSizes(name, sides);
      return !self && sides.selfOffset === 0 ? 0 : sides.sources;
    },
    plan: (sides) => spanPlan(allowingSelf(sides, self), (source) => [source, source + 1]),
  }, options);
}
