import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { randomMatrix } from "saltatory/events";

const SIGMAS = 4.5;

function assertNear(actual: number, expected: number, deviation: number, what: string): void {
  assert.ok(
    Math.abs(actual - expected) <= SIGMAS * deviation,
    `${what}: ${actual}, not ${expected}`,
  );
}

function moments(values: ArrayLike<number>) {
  const all = Array.from(values);
  const mean = all.reduce((sum, value) => sum + value, 0) / all.length;
  return { mean, variance: all.reduce((sum, value) => sum + (value - mean) ** 2, 0) / all.length };
}

describe("a random matrix", () => {
  for (const [probability, size] of [[0.9, 600], [0.5, 800], [0.02, 4000], [1e-4, 60_000]]) {
    it(`has binomial degrees on both sides at probability ${probability}`, () => {
      using matrix = randomMatrix({ weights: 1, probability, seed: 3, shape: [size, size] });
      const expected = size * probability * (1 - probability);
      for (const transpose of [false, true]) {
        const degrees = matrix.matvecSync(new Uint8Array(size).fill(1), { transpose });
        const { mean, variance } = moments(degrees);
        assertNear(mean, size * probability, Math.sqrt(expected / size), "the mean");
        assertNear(
          variance,
          expected,
          expected * Math.sqrt((2 + 1 / expected) / size),
          "the variance",
        );
      }
    });
  }

  it("has the right number of connections at a tiny probability", () => {
    const [rows, columns, probability] = [100_000, 10_000_000, 1e-7];
    using matrix = randomMatrix({ weights: 1, probability, seed: 3, shape: [rows, columns] });
    const total = rows * moments(matrix.matvecSync(new Uint8Array(columns).fill(1))).mean;
    assertNear(total, 1e5, Math.sqrt(1e5), "the count");
  });

  it("joins every pair once at probability 1, and none at 0", () => {
    for (const probability of [0, 1]) {
      const { data } = randomMatrix({ weights: 1, probability, seed: 1, shape: [3, 200] })
        .toDense();
      assert.deepEqual(data, new Float32Array(600).fill(probability));
    }
  });

  it("depends on its seed alone", () => {
    const of = (seed: number) =>
      randomMatrix({ weights: 1, probability: 0.5, seed, shape: [8, 8] }).toDense().data;
    assert.deepEqual(of(1), of(1));
    assert.notDeepEqual(of(1), of(2));
  });

  it("draws uniform and normal weights", () => {
    const laws = [[{ low: 1, high: 4 }, 2.5, 0.75], [{ mean: -1, std: 3 }, -1, 9]] as const;
    for (const [weights, mean, variance] of laws) {
      const { data } = randomMatrix({ weights, probability: 1, seed: 1, shape: [300, 300] })
        .toDense();
      const found = moments(data);
      assertNear(found.mean, mean, Math.sqrt(variance / data.length), "the mean");
      assertNear(found.variance, variance, variance * Math.sqrt(2 / data.length), "the variance");
    }
  });
});
