// Rules whose every edge has a partner in the other direction.

import { checkProbability } from "./arguments.ts";
import { emitPlan } from "./emit_plan.ts";
import { binomialDegree } from "./pairwise.ts";
import { type EdgeSink, type Plan, recipeOf, type Sides } from "./plan.ts";
import type { Row } from "./row.ts";
import { checkRuleOptions, makeRule, type Rule, type RuleOptions } from "./rule.ts";
import { UniformRows } from "./uniform_rows.ts";

/** The sides with all their targets: an edge outside the range may have its partner inside. */
function wholeOf(name: string, sides: Sides): Sides {
  if (sides.selfOffset === 0 && sides.sources === sides.targets) {
    return { ...sides, start: 0, end: sides.targets };
  }
  throw new RangeError(`${name} needs the same neurons as its sources and its targets.`);
}

function emitBothWays(plan: Plan, sources: number, sink: EdgeSink): void {
  const both: EdgeSink = {
    add(source, target) {
      sink.add(source, target);
      sink.add(target, source);
    },
    addColumn: (others, count, neuron) => both.addRow(neuron, others, count),
    addRow(neuron, others, count) {
      sink.addRow(neuron, others, count);
      sink.addColumn(others, count, neuron);
    },
  };
  emitPlan(plan, sources, both);
}

/**
 * The edges of `rule`, and the reverse of each. A pair that `rule` joins in both directions is then
 * joined twice. Partners draw their weights and delays independently.
 */
export function withReverse(rule: Rule, options: RuleOptions = {}): Rule {
  const inner = recipeOf(rule);
  const name = `withReverse(${inner.name})`;
  checkRuleOptions(name, options);
  const { seed, weight, origin, delay } = inner;
  return makeRule({
    name,
    seed,
    weight,
    origin,
    delay,
    check: (sides) => 2 * inner.check(wholeOf(name, sides)),
    plan: (sides) => ({
      kind: "scatter",
      sorted: false,
      emit: (sink) => emitBothWays(inner.plan(wholeOf(name, sides)), sides.sources, sink),
    }),
  }, options);
}

/** {@linkcode withReverse} of a rule without self-connections, where partners draw as one. */
export function withEqualReverse(rule: Rule): Rule {
  return makeRule({ ...recipeOf(withReverse(rule)), isSymmetric: true }, {});
}

/**
 * Joins each pair of different neurons with this probability, once in each direction. A weight or
 * delay that is drawn is the same for both.
 */
export function symmetricProbability(probability: number, options: RuleOptions = {}): Rule {
  const name = "symmetricProbability";
  checkProbability(`The probability of ${name}`, probability);
  checkRuleOptions(name, options);

  function plan(sides: Sides): Plan {
    const rows = new UniformRows(
      wholeOf(name, sides),
      sides.key,
      binomialDegree(probability),
      false,
    );
    const write = (source: number, row: Row) => rows.draw(source, source + 1, sides.targets, row);
    // A row gets its lower targets from earlier sources, in order, and then its own.
    const emit = (sink: EdgeSink) => emitBothWays({ kind: "rows", write }, sides.sources, sink);
    return { kind: "scatter", sorted: true, emit };
  }

  const check = (sides: Sides) => probability * wholeOf(name, sides).sources * (sides.sources - 1);
  return makeRule({ name, check, plan, isSymmetric: true }, options);
}
