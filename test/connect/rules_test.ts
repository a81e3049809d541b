import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import * as connect from "saltatory/connect";
import { quantity } from "saltatory/units";
import {
  assertFollows,
  binomialMass,
  hypergeometricMass,
  poissonMass,
} from "../random/statistics.ts";
import { hasDuplicates, hasSelf, indegrees, outdegrees, pairsOf, tally } from "./edges.ts";

const distinct = { duplicates: false };
const strict = { selfConnections: false, duplicates: false };
const allAre = (values, expected) => assert.deepEqual([...new Set(values)], [expected]);

describe("random rules", () => {
  it("fixedProbability has binomial degrees, in sparse, dense and long rows", () => {
    for (
      const [pre, post, p] of [[3000, 4000, 0.01], [900, 800, 0.1], [700, 600, 0.8], [
        300,
        9000,
        0.2,
      ]]
    ) {
      const edges = connect.fixedProbability(p).generate(pre, post);
      assertFollows(outdegrees(edges), binomialMass(post, p), `out ${p}`);
      assertFollows(indegrees(edges), binomialMass(pre, p), `in ${p}`);
      assert.ok(!hasDuplicates(edges));
    }
  });

  it("probability 1 gives every pair, and 0 none", () => {
    assert.deepEqual(
      connect.fixedProbability(1).generate(3, 5000),
      connect.allToAll().generate(3, 5000),
    );
    assert.equal(connect.fixedProbability(1, { selfConnections: false }).generate(9, 9).count, 72);
    assert.equal(connect.fixedProbability(0).generate(50, 50).count, 0);
  });

  it("fixedOutdegree has binomial in-degrees", () => {
    for (const [pre, post, k] of [[2000, 4000, 80], [100, 3000, 2500]]) {
      const edges = connect.fixedOutdegree(k).generate(pre, post, { recurrent: true });
      allAre(outdegrees(edges), k);
      assertFollows(indegrees(edges), binomialMass(pre * k, 1 / post));
      assert.ok(hasDuplicates(edges) && hasSelf(edges));
      const once = connect.fixedOutdegree(k, distinct).generate(pre, post);
      allAre(outdegrees(once), k);
      assertFollows(indegrees(once), binomialMass(pre, k / post));
      assert.ok(!hasDuplicates(once));
    }
  });

  it("the halves of a long row share its edges as chance would", () => {
    const laws = [[{}, binomialMass(1100, 0.5)], [distinct, hypergeometricMass(1400, 700, 1100)]];
    for (const [options, mass] of laws) {
      const { sources, targets } = connect.fixedOutdegree(1100, options).generate(500, 1400);
      assertFollows(tally(sources.filter((_, k) => targets[k] < 700), 500), mass);
    }
  });

  it("fixedIndegree has binomial out-degrees", () => {
    for (const [pre, post, k] of [[4000, 2000, 80], [3000, 100, 2500]]) {
      const edges = connect.fixedIndegree(k).generate(pre, post);
      allAre(indegrees(edges), k);
      assertFollows(outdegrees(edges), binomialMass(post * k, 1 / pre));
      const once = connect.fixedIndegree(k, distinct).generate(pre, post);
      allAre(indegrees(once), k);
      assertFollows(outdegrees(once), binomialMass(post, k / pre));
      assert.ok(hasDuplicates(edges) && !hasDuplicates(once));
    }
  });

  it("fixedTotalNumber has binomial degrees, or hypergeometric ones without duplicates", () => {
    const edges = connect.fixedTotalNumber(400000).generate(1000, 600);
    assertFollows(outdegrees(edges), binomialMass(400000, 1 / 1000));
    assertFollows(indegrees(edges), binomialMass(400000, 1 / 600));
    const once = connect.fixedTotalNumber(400000, distinct).generate(1000, 600);
    assertFollows(outdegrees(once), hypergeometricMass(600000, 600, 400000));
    assertFollows(indegrees(once), hypergeometricMass(600000, 1000, 400000));
    assert.deepEqual([edges.count, once.count, hasDuplicates(once)], [400000, 400000, false]);
  });

  it("a degree that can just be met gives every pair", () => {
    const all = connect.allToAll({ selfConnections: false }).generate(40, 40);
    assert.deepEqual(connect.fixedIndegree(39, strict).generate(40, 40), all);
    assert.deepEqual(connect.fixedOutdegree(39, strict).generate(40, 40), all);
    assert.deepEqual(connect.fixedTotalNumber(1560, strict).generate(40, 40), all);
  });

  it("pairwisePoisson connects each pair a Poisson number of times", () => {
    const edges = connect.pairwisePoisson(0.456).generate(500, 300);
    const pairs = edges.sources.map((source, k) => source * 300 + edges.targets[k]);
    assertFollows(tally(pairs, 150000), poissonMass(0.456));
    assertFollows(outdegrees(edges), poissonMass(0.456 * 300));
  });

  it("symmetric rules give each edge its reverse", () => {
    const once = connect.symmetricProbability(0.05).generate(800, 800);
    const bernoulli = connect.fixedProbability(0.05, { selfConnections: false });
    const twice = connect.withReverse(bernoulli).generate(800, 800);
    assertFollows(outdegrees(once), binomialMass(799, 0.05));
    assertFollows(outdegrees(twice), binomialMass(2 * 799, 0.05));
    for (const edges of [once, twice]) {
      assert.deepEqual(connect.fromLists(edges.targets, edges.sources).generate(800, 800), edges);
    }
    assert.ok(!hasDuplicates(once) && !hasSelf(once));
  });

  it("ModularRandom has its two probabilities, and the remainder in the last module", () => {
    const edges = new connect.ModularRandom(4).generate(2003, 2003);
    const moduleOf = (neuron) => Math.min(3, Math.floor(neuron / 500));
    const isWithin = (source, k) => moduleOf(source) === moduleOf(edges.targets[k]);
    const within = tally(edges.sources.filter(isWithin), 1500);
    const between = tally(edges.sources.filter((source, k) => !isWithin(source, k)), 1500);
    assertFollows(within, binomialMass(499, 0.3));
    assertFollows(between, binomialMass(1503, 0.01));
    assert.ok(!hasSelf(edges) && !hasDuplicates(edges));
    const blocks = new connect.ModularRandom(3, { intraProb: 1, interProb: 0 }).generate(8, 8);
    assert.deepEqual([...outdegrees(blocks)], [1, 1, 1, 1, 3, 3, 3, 3]);
  });

  it("smallWorld moves a binomial share of a ring's edges", () => {
    assert.deepEqual([...connect.smallWorld(4, 0).generate(9, 9).targets.slice(0, 4)], [
      1,
      2,
      7,
      8,
    ]);
    const edges = connect.smallWorld(10, 0.2).generate(20000, 20000);
    const isFar = (source, k) => (edges.targets[k] - source + 20005) % 20000 > 10;
    assertFollows(tally(edges.sources.filter(isFar), 20000), binomialMass(10, 0.2));
    // A neuron keeps some of its ten, and gains a Poisson number with mean 2.
    const mass = (k) =>
      Array.from(
        { length: k + 1 },
        (_, kept) => binomialMass(10, 0.8)(kept) * poissonMass(2)(k - kept),
      ).reduce((a, b) => a + b);
    assertFollows(indegrees(edges), mass);
    allAre(outdegrees(edges), 10);
    const crowded = connect.smallWorld(8, 1).generate(10, 10);
    assert.ok(!hasSelf(crowded) && !hasDuplicates(crowded));
    assert.equal(connect.smallWorld(8, 1).generate(9, 9).count, 72);
  });
});

describe("explicit rules", () => {
  it("allToAll and oneToOne give their pairs", () => {
    assert.deepEqual(pairsOf(connect.allToAll().generate(2, 2)), [[0, 0], [0, 1], [1, 0], [1, 1]]);
    assert.deepEqual(pairsOf(connect.oneToOne().generate(2, 2)), [[0, 0], [1, 1]]);
    assert.equal(connect.allToAll().generate(0, 5).count, 0);
  });

  it("fromLists keeps duplicate edges, and is not changed by later edits of its lists", () => {
    const sources = [1, 0, 1];
    const rule = connect.fromLists(sources, Int32Array.of(0, 1, 0), {
      delay: ["1 ms", "2 ms", "3 ms"],
    });
    sources[0] = 0;
    const edges = rule.generate(2, 2);
    assert.deepEqual(pairsOf(edges), [[0, 1], [1, 0], [1, 0]]);
    assert.deepEqual(edges.delays.toDecimal("ms").toArray(), [2, 1, 3]);
  });

  it("a matrix gives its entries as weights, with their unit", () => {
    const dense = connect.fromDense(quantity([[0, 1.5, 0], [-2, 0, 3]], "nS")).generate(2, 3);
    assert.deepEqual(pairsOf(dense), [[0, 1], [1, 0], [1, 2]]);
    assert.deepEqual(dense.weights.toDecimal("nS").toArray(), [1.5, -2, 3]);
    const matrix = { indptr: [0, 1, 3], indices: [1, 2, 0], data: quantity([1.5, 3, -2], "nS") };
    const sparse = connect.fromCsr(matrix).generate(2, 3);
    assert.deepEqual(pairsOf(sparse), pairsOf(dense));
    assert.deepEqual(sparse.weights.toDecimal("nS").toArray(), [1.5, -2, 3]);
    assert.equal(connect.fromDense([[true, false]]).generate(1, 2).weights, undefined);
    const given = connect.fromDense([[1, 2]], { weight: "4 mV" }).generate(1, 2);
    assert.deepEqual(given.weights.toDecimal("mV").toArray(), [4, 4]);
  });
});

describe("bad input", () => {
  const refusals = [
    [() => connect.fixedProbability(1.1), /probability of fixedProbability must be from 0 to 1/],
    [() => connect.fixedProbability(NaN), /found NaN/],
    [() => connect.pairwisePoisson(-1), /mean of pairwisePoisson/],
    [() => connect.fixedOutdegree(2.5), /out-degree of fixedOutdegree must be a whole number/],
    [
      () => connect.fixedIndegree(5, strict).generate(5, 5),
      /in-degree 5 .* cannot be met.* 4 sources/,
    ],
    [() => connect.fixedIndegree(1, { selfConnections: false }).generate(1, 1), /cannot be met/],
    [() => connect.fixedOutdegree(1).generate(1, 0), /cannot be met/],
    [() => connect.fixedTotalNumber(26, distinct).generate(5, 5), /25 pairs/],
    [() => connect.fixedIndegree(1, { duplicate: false }), /Did you mean "duplicates"/],
    [() => connect.allToAll({ selfConnections: 0 }), /true or false/],
    [() => connect.oneToOne().generate(2, 3), /oneToOne needs as many sources as targets/],
    [() => connect.allToAll().generate(-1, 3), /number of sources/],
    [() => new connect.ModularRandom(2).generate(4, 5), /ModularRandom needs as many/],
    [() => new connect.ModularRandom(5).generate(4, 4), /5 modules of 4/],
    [() => new connect.ModularRandom(2, { interProb: 2 }), /interProb/],
    [() => connect.smallWorld(3, 0.1), /even/],
    [() => connect.smallWorld(4, 0.1).generate(4, 4), /ring of 4/],
    [() => connect.symmetricProbability(0.1).generate(4, 5), /same neurons/],
    [() => connect.fromLists([0, 1], [0]), /equal length/],
    [() => connect.fromLists([0, -1], [0, 0]), /sources\[1\]/],
    [() => connect.fromLists([0], [3]).generate(1, 3), /target 3, which is out of range/],
    [() => connect.fromLists([0], [0], { weight: [1, 2] }), /2 values, but there are 1 edges/],
    [() => connect.allToAll({ weight: [1, 2] }).generate(3, 1), /2 values, but there are 3 edges/],
    [() => connect.fromDense([[1, NaN]]), /finite/],
    [() => connect.fromDense([[1, 0]]).generate(2, 1), /shape/],
    [() => connect.fromCsr({ indptr: [0, 2, 1], indices: [0] }), /indptr must rise/],
    [() => connect.allToAll({ weight: {} }), /weight of allToAll must be a number/],
    [() => connect.allToAll({ delay: "1 mV" }), /delay of allToAll must have the unit s/],
    [() => connect.allToAll({ delay: 1 }), /bare number/],
    [() => connect.allToAll({ delay: "-1 ms" }), /negative/],
    [() => connect.defineRule("mine", () => [7]).generate(2, 2), /mine, source 0: targets\[0\]/],
  ];

  it("is refused by name", () => {
    for (const [call, message] of refusals) assert.throws(call, message);
  });

  it("includes a user's rule that does not repeat itself", () => {
    let calls = 0;
    const rule = connect.defineRule("fickle", () => Array(calls++).fill(0));
    assert.throws(() => rule.generate(2, 2), /fickle gave source 0 first/);
  });
});
