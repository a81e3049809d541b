// Rules that treat each pair independently. A row's length is drawn first and then its targets,
// which gives the same distribution without visiting the pairs.

import { describeValue } from "../../kernels/checks.ts";
import { checkProbability } from "./arguments.ts";
import { allowingSelf, MAX_EDGES, pairCount } from "./plan.ts";
import { allowsSelf, checkRuleOptions, makeRule, type PairOptions, type Rule } from "./rule.ts";
import { type Degree, uniformPlan } from "./uniform_rows.ts";

/** The length of a row in which each slot is taken with this probability. */
export function binomialDegree(probability: number): Degree {
  return (_source, slots, random) => random.binomial(slots, probability);
}

/**
 * Connects each pair with the same probability, at most once.
 *
 * ```ts
 * import { fixedProbability } from "saltatory/connect";
 *
 * const edges = fixedProbability(0.1, { selfConnections: false }).generate(100, 100);
 * ```
 */
export function fixedProbability(probability: number, options: PairOptions = {}): Rule {
  const name = "fixedProbability";
  checkProbability(`The probability of ${name}`, probability);
  checkRuleOptions(name, options, "selfConnections");
  const self = allowsSelf(name, options);
  return makeRule({
    name,
    law: { probability, selfConnections: self },
    check: (sides) => probability * pairCount(allowingSelf(sides, self)),
    plan: (sides) => uniformPlan(allowingSelf(sides, self), binomialDegree(probability), false),
  }, options);
}

/** Connects each pair a Poisson-distributed number of times, with this mean. */
export function pairwisePoisson(mean: number, options: PairOptions = {}): Rule {
  const name = "pairwisePoisson";
  if (!(typeof mean === "number" && mean >= 0 && mean <= MAX_EDGES)) {
    throw new RangeError(
      `The mean of ${name} must be from 0 to ${MAX_EDGES}, found ${describeValue(mean)}.`,
    );
  }
  checkRuleOptions(name, options, "selfConnections");
  const self = allowsSelf(name, options);
  const degree: Degree = (_source, slots, random) => random.poisson(slots * mean);
  return makeRule({
    name,
    check: (sides) => mean * pairCount(allowingSelf(sides, self)),
    plan: (sides) => uniformPlan(allowingSelf(sides, self), degree, true),
  }, options);
}
