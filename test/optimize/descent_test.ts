import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { crossEntropy, squaredError } from "saltatory/metrics";
import {
  encodeModule,
  Linear,
  loadModule,
  lossAndGradients,
  Parameter,
  type Parameters,
  Sequential,
} from "saltatory/nn";
import {
  Adam,
  clipByGlobalNorm,
  clipByValue,
  globalNorm,
  type GradientOptimizer,
  SGD,
} from "saltatory/optimize";
import { argmax, tanh, tensor } from "saltatory/tensor";
import { exp, quantity } from "saltatory/units";
import { assertClose, assertRecorded, pattern, peers } from "../tensor/recorded.ts";

const OPTIMIZERS: Record<string, (parameters: Parameters) => GradientOptimizer> = {
  sgd: (parameters) => new SGD(parameters),
  momentum: (parameters) => new SGD(parameters, { momentum: 0.8 }),
  nesterov: (parameters) => new SGD(parameters, { momentum: 0.8, nesterov: true }),
  adam: (parameters) => new Adam(parameters, { learningRate: 0.1 }),
  adamw: (parameters) =>
    new Adam(parameters, {
      learningRate: (step) => 0.1 / (step + 1),
      beta1: 0.7,
      beta2: 0.9,
      epsilon: 0.01,
      weightDecay: 0.2,
    }),
  clipped: (parameters) => new SGD(parameters),
};

describe("gradient optimisers", () => {
  for (const [name, expected] of Object.entries(peers.descent)) {
    it(`take Optax's steps for ${name}`, () => {
      const x = new Parameter(pattern([4]));
      const optimizer = OPTIMIZERS[name]({ x });
      for (let step = 0; step < 5; step++) {
        const [, gradients] = lossAndGradients({ x }, () => x.value.pow(4).sum());
        optimizer.step(name === "clipped" ? clipByGlobalNorm(gradients, 20) : gradients);
      }
      assertRecorded(x.value, expected);
    });
  }

  for (const name of ["momentum", "adam", "adamw"] as const) {
    it(`go on from a saved state to Optax's result for ${name}`, async () => {
      const x = new Parameter(pattern([4]));
      const take = (optimizer: GradientOptimizer, steps: number) => {
        while (optimizer.steps < steps) {
          optimizer.step(lossAndGradients({ x }, () => x.value.pow(4).sum())[1]);
        }
      };
      const first = OPTIMIZERS[name]({ x });
      take(first, 2);
      const [start, state, bytes] = [x.value, first.stateDict(), await encodeModule(first)];
      take(first, 4);
      const loaded = await loadModule(OPTIMIZERS[name]({ x }), bytes);
      for (const resumed of [loaded, first.loadStateDict(state)]) {
        x.value = start;
        take(resumed, 5);
        assertRecorded(x.value, peers.descent[name]);
      }
      await assert.rejects(loadModule(new SGD({ x }), bytes), /no state "memory/);
    });
  }

  it("teach a network XOR", () => {
    const model = new Sequential(
      new Linear(2, 8, { seed: 1 }),
      tanh,
      new Linear(8, 2, { seed: 2 }),
    );
    const [inputs, labels] = [[[0, 0], [0, 1], [1, 0], [1, 1]], [0, 1, 1, 0]];
    const adam = new Adam(model, { learningRate: 0.05 });
    for (let step = 0; step < 100; step++) {
      adam.step(lossAndGradients(model, () => crossEntropy(model.forward(inputs), labels))[1]);
    }
    assert.deepEqual(argmax(model.forward(inputs), { axis: 1 }).toArray(), labels);
  });

  it("learn a time constant in its own unit", () => {
    const [tau, times] = [new Parameter("10 ms"), quantity([0.01, 0.02, 0.04], "s")];
    const adam = new Adam({ tau }, { learningRate: 0.5 });
    const loss = () => squaredError(exp(times.div(tau).neg()), exp(times.div("-20 ms")));
    for (let step = 0; step < 200; step++) adam.step(lossAndGradients({ tau }, loss)[1]);
    assert.equal(tau.value.toString(3), "20 ms");
  });

  it("change nothing when a gradient is missing, misshapen or not finite", () => {
    const parameters = { a: new Parameter(1), b: new Parameter([1, 2]) };
    const adam = new Adam(parameters);
    assert.throws(() => adam.step({ a: 1 }), /no gradient for "b"/);
    assert.throws(() => adam.step({ a: 1, b: [1, 1], c: 1 }), /no parameter "c"/);
    assert.throws(() => adam.step({ a: 1, b: [1] }), /\[2\].*\[1\]/);
    assert.throws(() => adam.step({ a: 1, b: [1, NaN] }), /"b" is NaN at element 1/);
    assert.deepEqual([`${parameters.a}`, adam.steps], ["1", 0]);
  });

  it("refuse bad settings", () => {
    assert.throws(() => new SGD({}, { learningRate: -1 }), /at least 0/);
    assert.throws(() => new Adam({}, { beta1: 1 }), /below 1/);
    assert.throws(() => new Adam({}, { lr: 1 } as never), /Unknown option "lr"/);
    assert.throws(() => new Adam({ x: tensor(1) } as never), /found an instance of Tensor/);
  });
});

describe("clipping", () => {
  const gradients = { a: tensor([6]), nested: [quantity([-8], "mV")] };

  it("scales all gradients alike, and only if they are too long", () => {
    assert.equal(globalNorm(gradients), 10);
    const { a, nested } = clipByGlobalNorm(gradients, 5);
    assert.deepEqual([`${a}`, `${nested[0]}`], ["[3]", "[-4] mV"]);
    assertClose(clipByGlobalNorm(gradients, 50).a, [6]);
  });

  it("limits each element", () => {
    const { a, nested } = clipByValue(gradients, 7);
    assert.deepEqual([`${a}`, `${nested[0]}`], ["[6]", "[-7] mV"]);
  });
});
