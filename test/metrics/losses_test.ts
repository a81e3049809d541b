import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  cosineDistance,
  cosineSimilarity,
  crossEntropy,
  rankingSoftmaxLoss,
  squaredError,
} from "saltatory/metrics";
import * as np from "saltatory/tensor";
import type { Tensor } from "saltatory/tensor";
import { quantity } from "saltatory/units";
import { assertGradients, randomShape, randomTensor } from "../tensor/finite_difference.ts";
import { assertClose, assertRecorded, pattern, peers } from "../tensor/recorded.ts";

const [x, y] = [pattern([3, 4]), pattern([3, 4], 1)];

describe("losses", () => {
  it("match braintools", () => {
    const where = np.logicalAnd(np.greater(pattern([3, 4], 2), -1), [[1], [0], [1]]);
    const ranking = (x: Tensor, options = {}) =>
      rankingSoftmaxLoss(x, np.abs(y), { where, weights: np.square(y), ...options });
    const { losses } = peers;
    assertRecorded(cosineSimilarity(x, y), losses.cosineSimilarity);
    assertRecorded(cosineDistance(x, y, { epsilon: 2.5 }), losses.cosineDistance);
    assertRecorded(ranking(x), losses.ranking);
    assertRecorded(ranking(x, { reduction: "none" }), losses.rankingByList);
    assertRecorded(np.grad(ranking)(x), losses.rankingGradient);
    assertRecorded(squaredError(x, y), losses.squaredError);
    assertRecorded(crossEntropy(x, np.softmax(y), { reduction: "none" }), losses.crossEntropy);
    assertRecorded(crossEntropy(x, [3, 0, 1], { reduction: "none" }), losses.crossEntropyByClass);
  });

  const DIFFERENTIABLE: Record<string, (a: Tensor, b: Tensor) => Tensor> = {
    cosineSimilarity: (a, b) => cosineSimilarity(a, b),
    cosineDistance: (a, b) => cosineDistance(a, b, { epsilon: 1 }),
    squaredError: (a, b) => squaredError(a, b),
    crossEntropy: (a, b) => crossEntropy(a, b).add(crossEntropy(a, np.argmax(b, { axis: -1 }))),
    rankingSoftmaxLoss: (a, b) => rankingSoftmaxLoss(a, b, { where: np.less(b, 0.5), weights: b }),
  };
  for (const [name, fn] of Object.entries(DIFFERENTIABLE)) {
    it(`have ${name}'s derivatives match finite differences`, () =>
      assertGradients((random) => {
        const shape = randomShape(random, 1);
        return [fn, randomTensor(random, shape), randomTensor(random, shape)];
      }));
  }

  it("square the unit of an error", () => {
    const error = squaredError(quantity([1, 2], "mV"), quantity([0, 0.004], "V"), {
      reduction: "sum",
    });
    assert.equal(`${error}`, "5 mV^2");
    assert.throws(() => squaredError("1 mV", "1 ms"), /mV != ms/);
  });

  it("stay finite for extreme logits", () => {
    assertClose(crossEntropy([[1000, 0], [0, -Infinity]], [1, 0], { reduction: "none" }), [
      1000,
      0,
    ]);
    assertClose(crossEntropy([0, -Infinity], [1, 0]), 0);
  });

  it("refuse shapes that would broadcast by accident, and labels out of range", () => {
    assert.throws(() => squaredError([1, 2], [[1], [2]]), /\[2\] and \[2, 1\]/);
    assert.throws(() => crossEntropy(x, [0, 1]), /\[2\].*\[3, 4\]/);
    assert.throws(() => crossEntropy(x, [0, 1, -1]), /from 0 to 3, found -1/);
    assert.throws(() => cosineSimilarity([1, 2], [1]), /\[2\] and \[1\]/);
    assert.throws(() => rankingSoftmaxLoss(x, y, { where: [true, false] }), /\[2\].*\[3, 4\]/);
    assert.throws(() => squaredError(x, y, { reduction: "avg" as never }), /Unknown reduction/);
  });
});

describe("cosineSimilarity", () => {
  it("depends on directions alone", () => {
    assertClose(cosineSimilarity([1, 2, 3], [2, 4, 6]), 1);
    assertClose(cosineSimilarity([[1, 0], [0, 1], [1, 1]], [[0, 1], [1, 0], [1, -1]]), [0, 0, 0]);
    assertClose(
      cosineSimilarity([0.8, 0.1, 0.3, 0.2], [0.7, 0.2, 0.4, 0.1]),
      0.72 / Math.sqrt(0.78 * 0.7),
    );
    assertClose(cosineDistance(quantity([1e-200, 0], "mV"), quantity([-5, 0], "s")), 2);
  });

  it("is 0 for a zero vector, with a finite gradient", () => {
    for (const epsilon of [0, 1e-8]) {
      const similarity = (x: Tensor) => cosineSimilarity(x, [1, 2, 3], { epsilon });
      const [value, slope] = np.valueAndGrad(similarity)([0, 0, 0]);
      assert.equal(value.item(), 0);
      assert.ok(slope.data.every(Number.isFinite));
    }
  });
});

describe("rankingSoftmaxLoss", () => {
  const logits = [[2, 1, 0.5, -1, 0], [0.8, 0.3, 1.2, -2, -1]];
  const labels = [[1, 0, 0, 0, 0], [0, 0, 1, 0, 0]];
  const where = [[true, true, true, true, false], [true, true, true, false, false]];

  it("gives the figures of braintools' tutorial", () => {
    const weights = [[1, 0.5, 0.5, 1, 0], [1, 1, 2, 0, 0]];
    const loss = (options = {}) => rankingSoftmaxLoss(logits, labels, { where, ...options });
    assertClose(rankingSoftmaxLoss([2, 1, 0.5, 0.2], [1, 0, 0, 0]), 0.5632142, 2e-7);
    assertClose(loss(), 0.6130267, 2e-7);
    assertClose(loss({ reduceFn: np.mean }), 0.6130267, 2e-7);
    assertClose(loss({ reduceFn: np.sum }), 1.2260534, 2e-7);
    assertClose(loss({ reduction: "sum" }), 1.2260534, 2e-7);
    assertClose(loss({ reduceFn: null }), [0.49518192, 0.73087144], 2e-7);
    assertClose(loss({ reduceFn: null, weights }), [0.49518192, 1.4617429], 2e-7);
  });

  it("gives 0 and a zero gradient for an empty mask", () => {
    for (const options of [{}, { reduceFn: np.mean }, { reduction: "sum" } as const]) {
      const loss = (x: Tensor) => rankingSoftmaxLoss(x, labels, { where: false, ...options });
      const [value, slope] = np.valueAndGrad(loss)(logits);
      assert.equal(value.item(), 0);
      assertClose(slope, np.zeros([2, 5]));
    }
  });

  it("ignores NaN in padding, and shows it anywhere else", () => {
    const loss = (where: boolean[]) => rankingSoftmaxLoss([0, 0, NaN], [1, 0, 0], { where }).item();
    assertClose(loss([true, true, false]), Math.LN2);
    assert.equal(loss([true, true, true]), NaN);
  });

  it("takes null for no mask and no weights", () => {
    const options = { where: null, weights: null };
    assertClose(rankingSoftmaxLoss([2, 1, 0.5, 0.2], [1, 0, 0, 0], options), 0.5632142, 1e-6);
  });
});
