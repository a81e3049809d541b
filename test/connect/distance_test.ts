import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import fc from "fast-check";
import { distanceDependent } from "saltatory/connect";
import { RandomStream } from "saltatory/random";
import { quantity } from "saltatory/units";
import { assertFollows, binomialMass } from "../random/statistics.ts";
import { hasDuplicates, indegrees, outdegrees, pairsOf } from "./edges.ts";

function scatter(seed, count, axes) {
  const random = new RandomStream(seed);
  return Array.from({ length: count }, () => random.fillUniform(Array(axes), -0.5, 0.5));
}

function distance(from, to, periods) {
  let sum = 0;
  for (let axis = 0; axis < from.length; axis++) {
    const gap = Math.abs(from[axis] - to[axis]);
    sum += Math.min(gap, (periods[axis] ?? Infinity) - gap) ** 2;
  }
  return Math.sqrt(sum);
}

describe("distanceDependent", () => {
  it("finds exactly the pairs in a disk, in any dimension, open or periodic", () => {
    const periods = fc.array(fc.constantFrom(1, 1.3, null), { minLength: 1, maxLength: 3 });
    const radii = fc.integer({ min: 1, max: 120 }).map((hundredths) => hundredths / 100);
    const property = fc.property(periods, radii, fc.nat(), (period, radius, seed) => {
      const sources = scatter(seed, 20, period.length);
      const targets = scatter(seed + 1, 250, period.length);
      const rule = distanceDependent(sources, "disk", radius, { targetPositions: targets, period });
      const expected = sources.flatMap((from, s) =>
        targets.flatMap((to, t) => distance(from, to, period) <= radius ? [[s, t]] : [])
      );
      assert.deepEqual(pairsOf(rule.generate(20, 250)), expected);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("connects at each distance with the profile's probability", () => {
    const cases = [
      ["gaussian", (x) => Math.exp(-x * x / 2), 2, 0.08, 1, 1],
      ["gaussian", (x) => Math.exp(-x * x / 2), 3, 0.2, 0.1, null],
      ["exponential", (x) => Math.exp(-x), 2, 0.05, 0.6, 1],
      [(x) => x, (x) => x <= 1 ? x : 0, 1, 0.3, 0.2, null],
    ];
    for (const [profile, formula, axes, scale, peak, period] of cases) {
      const points = scatter(axes, 1200, axes);
      const periods = Array(axes).fill(period);
      const edges = distanceDependent(points, profile, scale, { peak, period: periods }).generate(
        1200,
        1200,
      );
      const shells = Array.from({ length: 25 }, () => ({ seen: 0, mean: 0, variance: 0 }));
      const scaled = (from, to) => distance(from, to, periods) / scale;
      const shellAt = (x) => shells[Math.min(24, Math.floor(4 * x))];
      for (const [s, t] of pairsOf(edges)) shellAt(scaled(points[s], points[t])).seen++;
      for (const from of points) {
        for (const to of points) {
          const x = scaled(from, to);
          const p = peak * formula(x);
          shellAt(x).mean += p;
          shellAt(x).variance += p * (1 - p);
        }
      }
      for (const { seen, mean, variance } of shells) {
        assert.ok(
          Math.abs(seen - mean) <= 4.5 * Math.sqrt(variance) + 1,
          `${profile}: ${seen}, ${mean}`,
        );
      }
      assert.ok(!hasDuplicates(edges));
    }
  });

  it("has binomial degrees on a periodic lattice, with lengths in any unit", () => {
    const lattice = Array.from(
      { length: 2500 },
      (_, i) => [i % 50 * 0.1, Math.floor(i / 50) * 0.1],
    );
    const options = { peak: 0.25, period: "0.5 cm", selfConnections: false };
    const rule = distanceDependent(quantity(lattice, "mm"), "disk", "500 um", options);
    const edges = rule.generate(2500, 2500);
    // 81 points of a square lattice lie within 5 steps, the centre among them.
    assertFollows(outdegrees(edges), binomialMass(80, 0.25));
    assertFollows(indegrees(edges), binomialMass(80, 0.25));
  });

  it("copes with neurons at one place", () => {
    assert.equal(distanceDependent(Array(9).fill([1, 1]), "gaussian", 1).generate(9, 9).count, 81);
    assert.equal(distanceDependent([0, 1], "disk", 5, { peak: 0 }).generate(2, 2).count, 0);
  });

  it("refuses bad geometry by name", () => {
    const line = quantity([0, 1], "mm");
    assert.throws(() => distanceDependent(line, "gaussian", 1), /scale .* must have the unit m/);
    assert.throws(() => distanceDependent(line, "gaussian", "0 mm"), /positive/);
    assert.throws(() => distanceDependent(line, "gausian", "1 mm"), /Did you mean "gaussian"/);
    assert.throws(() => distanceDependent([0, NaN], "disk", 1), /NaN for neuron 1/);
    assert.throws(() => distanceDependent([[0, 0, 0, 0]], "disk", 1), /1 to 3 coordinates/);
    assert.throws(() => distanceDependent([0, 1], "disk", 1, { period: [1, 1] }), /2 axes/);
    assert.throws(() => distanceDependent([0, 1], "disk", 1).generate(2, 3), /2 positions for 3/);
    assert.throws(() => distanceDependent([0, 1], () => 2, 1).generate(2, 2), /profile .* found 2/);
  });
});
