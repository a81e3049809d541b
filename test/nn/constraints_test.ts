import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  L1Reg,
  L2Reg,
  lossAndGradients,
  MaskedT,
  OrthogonalReg,
  Parameter,
  SigmoidT,
  SoftplusT,
} from "saltatory/nn";
import * as np from "saltatory/tensor";
import { quantity } from "saltatory/units";
import { assertGradients, randomShape, randomTensor } from "../tensor/finite_difference.ts";
import { assertClose, assertRecorded, pattern, peers } from "../tensor/recorded.ts";

const x = pattern([3, 4]);

describe("transforms", () => {
  const TRANSFORMS = [
    new SoftplusT(0.5),
    new SigmoidT(-1, 3),
    new MaskedT([true], new SoftplusT(2)),
  ];

  it("match brainstate", () => {
    const mask = np.logicalAnd(np.greater(pattern([3, 4], 2), -1), [[1], [0], [1]]);
    assertRecorded(new SoftplusT(0.5).forward(x), peers.losses.softplus);
    assertRecorded(new MaskedT(mask, new SigmoidT(-1, 3)).forward(x), peers.losses.masked);
  });

  it("change only the masked elements", () => {
    const positive = new MaskedT([false, true, false, true], new SoftplusT(0));
    assertClose(positive.forward([-1, -1, 2, 2]), [-1, 0.31, 2, 2.13], 0.005);
    const correlations = new MaskedT(np.greaterEqual(np.arange(5), 3), new SigmoidT(-1, 1));
    assertClose(correlations.forward([9, 9, 9, 0, 2]), [9, 9, 9, 0, Math.tanh(1)]);
  });

  it("are undone by their inverses, also far out", () => {
    for (const transform of TRANSFORMS) assertClose(transform.inverse(transform.forward(x)), x);
    const softplus = new SoftplusT(0);
    assertClose(softplus.inverse(softplus.forward([-40, 1000])), [-40, 1000]);
  });

  it("take their unit from their bounds", () => {
    const tau = new SigmoidT("1 ms", "0.1 s");
    assert.equal(`${tau.forward(0)}`, "50.5 ms");
    assertClose(tau.inverse("0.0505 s"), 0);
    assert.throws(() => tau.inverse("1 mV"), /mV and ms/);
    assert.throws(() => new SigmoidT("1 s", "5 ms"), /inverted/);
    assert.throws(() => new SoftplusT(NaN), /finite/);
  });

  it("have derivatives that match finite differences", () => {
    for (const transform of TRANSFORMS) {
      assertGradients((
        random,
      ) => [(x) => transform.forward(x), randomTensor(random, randomShape(random))]);
      assertGradients((
        random,
      ) => [(y) => transform.inverse(y), transform.forward(randomTensor(random, [3]))]);
    }
  });

  it("have a finite slope where a value outside the mask is out of range", () => {
    const transform = new MaskedT([false, true], new SigmoidT(0, 1));
    assertClose(np.grad((y: np.Tensor) => transform.inverse(y).sum())([-5, 0.5]), [1, 4]);
  });
});

describe("regularisers", () => {
  it("match brainstate", () => {
    const penalties = [[4], [5], [2, 3], [3, 2, 2]].map((shape) =>
      new OrthogonalReg({ weight: 0.3 }).loss(pattern(shape))
    );
    assertRecorded(np.stack(penalties), peers.losses.orthogonal);
    assertRecorded(new L1Reg({ weight: 0.3 }).loss(x), peers.losses.l1);
    assertRecorded(new L2Reg({ weight: 0.3 }).loss(x), peers.losses.l2);
    assertClose(new OrthogonalReg({ weight: 0.01 }).loss([[1, 0.1], [0.1, 1]]), 8.02e-4);
  });

  it("learn their weight only with fitHyper", () => {
    assert.deepEqual(new OrthogonalReg().parameters(), {});
    const fitted = new OrthogonalReg({ weight: 0.5, fitHyper: true });
    const [loss, { weight }] = lossAndGradients(fitted, () => fitted.loss([[2]]));
    assert.deepEqual([loss.item(), Number(weight), fitted.resetValue()], [4.5, 9, 0]);
  });

  it("sample orthogonal matrices, with either sign as often", () => {
    const regularizer = new OrthogonalReg();
    for (const shape of [[3, 3], [5, 2], [9], [5], [6, 2, 2]]) {
      const sample = regularizer.sampleInit(shape, { seed: 1 });
      assert.deepEqual(sample.shape, shape);
      assertClose(regularizer.loss(sample), 0);
    }
    const corners = Array.from(
      { length: 200 },
      (_, seed) => regularizer.sampleInit([2, 2], { seed }).get(0, 0),
    );
    assertClose(np.mean(corners), 0, 0.15);
  });

  it("take a parameter, in its own unit", () => {
    const w = new Parameter(quantity([3, 4], "nS"));
    const [loss, gradients] = lossAndGradients({ w }, () => new L2Reg().loss(w));
    assert.deepEqual([`${loss}`, `${gradients.w}`], ["25", "[6, 8] / nS"]);
  });

  it("sample the Laplace and normal priors", () => {
    const [laplace, normal] = [L1Reg, L2Reg].map((Reg) =>
      new Reg({ weight: 4 }).sampleInit(20000, { seed: 1 })
    );
    assertClose(
      np.stack([laplace.mean(), np.abs(laplace).mean(), np.std(normal)]),
      [0, 0.25, 0.5],
      0.01,
    );
  });

  it("have derivatives that match finite differences", () => {
    for (const Reg of [L1Reg, L2Reg, OrthogonalReg]) {
      assertGradients((
        random,
      ) => [(x) => new Reg().loss(x), randomTensor(random, randomShape(random))]);
    }
  });
});
