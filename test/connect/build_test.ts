import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import fc from "fast-check";
import * as connect from "saltatory/connect";
import { checkRule, countEdges, listOrder, ruleValues } from "../../src/connect/internal.ts";
import { rowsOf } from "./edges.ts";

const key = [1, 2];
const SIZE = 90;
const line = Array.from({ length: SIZE }, (_, i) => (i * 37) % SIZE);
const strict = { selfConnections: false, duplicates: false };
const noSelf = { selfConnections: false };

// Rules that heed selfOffset, and then the rest. Rows of thousands are split into parts.
const selfless = [
  connect.allToAll(noSelf),
  connect.oneToOne(noSelf),
  connect.fixedProbability(0.3, noSelf),
  connect.pairwisePoisson(0.7, noSelf),
  connect.fixedOutdegree(1500, noSelf),
  connect.fixedOutdegree(60, strict),
  connect.fixedIndegree(20, noSelf),
  connect.fixedIndegree(70, strict),
  connect.fixedTotalNumber(3000, noSelf),
  connect.fixedTotalNumber(3000, strict),
  connect.distanceDependent(line, "gaussian", 9, noSelf),
];
const rules = [
  ...selfless,
  connect.fixedOutdegree(8),
  connect.smallWorld(30, 0.3),
  connect.symmetricProbability(0.4),
  connect.withReverse(connect.fixedIndegree(20)),
  new connect.ModularRandom(4, { interProb: 0.1 }),
  connect.fromLists(line.map((i) => i % 2), line),
  connect.defineRule("own", (_, { random }) => random.fillIntegers(Array(40), SIZE)),
];

describe("building", () => {
  const whole = { sources: SIZE, targets: SIZE, key, selfOffset: 0 };

  it("gives sorted rows, of which each range of targets holds exactly its part", () => {
    const cut = fc.integer({ min: 0, max: SIZE });
    for (const rule of rules) {
      const rows = rowsOf(rule, whole);
      for (const row of rows) assert.deepEqual(row, row.toSorted((a, b) => a - b), rule.name);
      const property = fc.property(cut, cut, (a, b) => {
        const [start, end] = [Math.min(a, b), Math.max(a, b)];
        const part = rowsOf(rule, { ...whole, targetRange: { start, end } }, Uint16Array);
        assert.deepEqual(
          part,
          rows.map((row) => row.filter((t) => t >= start && t < end)),
          rule.name,
        );
      });
      fc.assert(property, { seed: 1, numRuns: 8 });
    }
  });

  it("splits long rows alike for every range, also down to a single target", () => {
    const cases = [[connect.fixedProbability(0.4, noSelf), 20000], [
      connect.fixedOutdegree(9000, noSelf),
      4,
    ]];
    for (const [rule, targets] of cases) {
      const wiring = { sources: 3, targets, key, selfOffset: 1 };
      const cuts = [0, 1, Math.floor(targets * 0.6), targets];
      const parts = [0, 1, 2].map((k) =>
        rowsOf(rule, { ...wiring, targetRange: { start: cuts[k], end: cuts[k + 1] } })
      );
      const rows = rowsOf(rule, wiring);
      assert.deepEqual(rows, rows.map((_, source) => parts.flatMap((part) => part[source])));
      rows.forEach((row, source) => assert.ok(!row.includes(source + 1)));
    }
  });

  it("leaves out self-connections between slices that overlap", () => {
    for (const rule of selfless) {
      for (const selfOffset of [-30, 0, 7]) {
        const rows = rowsOf(rule, { ...whole, selfOffset });
        assert.ok(rows.every((row, source) => !row.includes(source + selfOffset)), rule.name);
      }
      const apart = rowsOf(rule, { ...whole, selfOffset: undefined });
      assert.ok(apart.some((row, source) => row.includes(source)), rule.name);
    }
  });

  it("estimates the number of edges beforehand", () => {
    for (const rule of rules) {
      const made = countEdges(rule, whole).at(-1);
      assert.ok(Math.abs(checkRule(rule, whole).expectedEdges - made) <= 0.12 * made, rule.name);
    }
    const huge = { sources: 1e9, targets: 1e9, key };
    assert.equal(checkRule(connect.fixedProbability(0.5), huge).expectedEdges, 5e17);
    assert.throws(() => countEdges(connect.allToAll(), huge), /about 1.00e\+18 edges/);
  });

  it("does not visit the pairs: 2 × 10^12 of them give their few edges", () => {
    const { count } = connect.fixedProbability(1e-8).generate(1000, 2e9);
    assert.ok(Math.abs(count - 20000) < 5 * Math.sqrt(20000));
  });

  it("follows the key, unless the rule has a seed", () => {
    const other = { ...whole, key: [1, 3] };
    const seeded = connect.fixedOutdegree(5, { seed: 4 });
    assert.notDeepEqual(rowsOf(rules[2], whole), rowsOf(rules[2], other));
    assert.deepEqual(rowsOf(seeded, whole), rowsOf(seeded, other));
    assert.deepEqual(rowsOf(seeded, whole).flat(), [...seeded.generate(SIZE, SIZE).targets]);
    assert.notDeepEqual(seeded.generate(9, 9, { seed: 5 }), seeded.generate(9, 9));
  });

  it("keeps a list's values with their edges, duplicates in the list's order", () => {
    const rule = connect.fromLists([1, 0, 1, 1, 0], [2, 1, 0, 2, 0], {
      weight: [10, 11, 12, 13, 14],
    });
    const wiring = { sources: 2, targets: 3, key };
    assert.deepEqual(rowsOf(rule, wiring), [[0, 1], [0, 2, 2]]);
    assert.deepEqual([...listOrder(rule, wiring)], [4, 1, 2, 0, 3]);
    const part = { ...wiring, targetRange: { start: 1, end: 3 } };
    assert.deepEqual(ruleValues(rule, part).weight.mantissa.toArray(), [11, 10, 13]);
    const full = connect.allToAll({ weight: [0, 1, 2, 3, 4, 5] });
    assert.deepEqual(ruleValues(full, part).weight.mantissa.toArray(), [1, 2, 4, 5]);
    assert.equal(listOrder(full, wiring), undefined);
  });

  it("refuses what is not a rule, and targets too large for their array", () => {
    assert.throws(() => checkRule("allToAll", whole), /Expected a connection rule/);
    assert.throws(() => checkRule(connect.allToAll, whole), /Call it/);
    const wide = { sources: 1, targets: 70000, key };
    assert.throws(() => rowsOf(connect.fixedOutdegree(1), wide, Uint16Array), /16-bit/);
  });
});
