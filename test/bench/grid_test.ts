import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import fc from "fast-check";
import { generateParams, memoryLimit } from "saltatory/bench";

describe("memoryLimit", () => {
  it("counts an index and a weight for each connection, up to the last byte", () => {
    const options = { neuronsPerScale: 1024, limitGb: 1 };
    assert.equal(memoryLimit(1024, 128, options), true);
    assert.equal(memoryLimit(1025, 128, options), false);
    assert.equal(memoryLimit(2048, 128, { ...options, dataSize: 0 }), true);
    assert.equal(memoryLimit(683, 128, { ...options, dataSize: 8 }), false);
  });

  it("allows as many connections as neurons, and no more", () => {
    assert.deepEqual([400, 401].map((count) => memoryLimit(count, 0.1)), [true, false]);
  });
});

describe("generateParams", () => {
  const ranges = { targetSamples: 9, scaleMin: 1, scaleMax: 9, connMin: 10, connMax: 90 };
  const gridOf = (scales, counts) =>
    scales.flatMap((scale) => counts.map((connections) => ({ scale, connections })));

  it("takes even steps or even factors", () => {
    assert.deepEqual(generateParams("regular", ranges), gridOf([1, 5, 9], [10, 50, 90]));
    assert.deepEqual(generateParams("logarithmic", ranges), gridOf([1, 3, 9], [10, 30, 90]));
  });

  it("spends all samples on one axis if the other has one value", () => {
    const grid = generateParams("regular", { ...ranges, connMin: 90 });
    assert.deepEqual(grid, gridOf([1, 2, 3, 4, 5, 6, 7, 8, 9], [90]));
  });

  it("samples the same points for the same seed", () => {
    const sample = (seed) => generateParams("sampled", { ...ranges, seed });
    assert.equal(sample(1).length, 9);
    assert.deepEqual(sample(1), sample(1));
    assert.notDeepEqual(sample(1), sample(2));
  });

  it("reaches its target with distinct points that are all within the limits", () => {
    const settings = fc.record({
      kind: fc.constantFrom("regular", "logarithmic", "sampled"),
      limitGb: fc.constantFrom(0.05, 1, 24),
      dataSize: fc.constantFrom(0, 2, 4, 8),
      scaleMax: fc.integer({ min: 2, max: 2000 }),
      connMax: fc.integer({ min: 100, max: 20_000 }),
      targetSamples: fc.integer({ min: 1, max: 100 }),
    });
    fc.assert(
      fc.property(settings, ({ kind, ...options }) => {
        const grid = generateParams(kind, options);
        assert.ok(grid.length >= options.targetSamples, `${grid.length} points`);
        assert.equal(new Set(grid.map((point) => JSON.stringify(point))).size, grid.length);
        for (const { scale, connections } of grid) {
          const neurons = Math.round(4000 * scale);
          assert.ok(scale <= options.scaleMax && connections <= Math.min(neurons, options.connMax));
          assert.ok(neurons * connections * (4 + options.dataSize) <= options.limitGb * 2 ** 30);
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it("names what is wrong", () => {
    assert.throws(() => generateParams("logarithmc"), /Did you mean "logarithmic"/);
    assert.throws(() => generateParams("regular", { limitGB: 1 }), /Did you mean "limitGb"/);
    assert.throws(() => generateParams("regular", { scaleMin: 5, scaleMax: 2 }), /scaleMin/);
    assert.throws(() => generateParams("regular", { limitGb: 1e-9 }), /within the limits/);
    assert.throws(() => memoryLimit(80, NaN), /scale must be a number above 0/);
  });
});
