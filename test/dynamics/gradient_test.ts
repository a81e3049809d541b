import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { allToAll, fixedOutdegree } from "saltatory/connect";
import {
  Arctan,
  COBA,
  eventProduct,
  Expon,
  HH,
  initAllStates,
  LeakyRateReadout,
  LIF,
  ModelDynamics,
  ReluGrad,
  Sigmoid,
  STP,
  SuperSpike,
  Surrogate,
  SynapticProjection,
} from "saltatory/dynamics";
import { defineNeuron } from "saltatory/equations";
import { csrMatrix, denseMatrix, fixedNumberMatrix } from "saltatory/events";
import { lossAndGradients, Module, Parameter } from "saltatory/nn";
import { Adam } from "saltatory/optimize";
import { grad, matmul, segmentSum, square, type Tensor, tensor, transpose } from "saltatory/tensor";
import { Quantity } from "saltatory/units";
import { assertClose } from "../close.ts";

const OPTIONS = { precision: "f64", dt: "0.05 ms" } as const;

function assertSlopes(loss: (x: Tensor) => Tensor, at: number[], step = 1e-5): void {
  const moved = (k: number, by: number) =>
    loss(tensor(at.map((x, j) => j === k ? x + by : x))).item();
  const differences = at.map((_, k) => (moved(k, step) - moved(k, -step)) / (2 * step));
  assert.ok(differences.every((each) => each !== 0));
  assertClose(grad(loss)(at).data, differences, 1e-6, "slope");
}

describe("gradients through 50 steps", () => {
  it("match finite differences for the input, a parameter and the start of HH neurons", () => {
    assertSlopes((x) => {
      const neurons = new HH(2, {
        ...OPTIONS,
        gK: new Quantity(x.slice(2), "mS"),
        V_initializer: new Quantity(x.slice(3), "mV"),
      }).initState(3);
      for (let step = 0; step < 50; step++) neurons.update(new Quantity(x.slice([0, 2]), "uA"));
      return neurons.get("V").toDecimal("mV").sum();
    }, [12, 25, 36, -63]);
  });

  for (const method of ["euler", "rk4", "exponential_euler"] as const) {
    it(`match finite differences for a wrapped model with ${method}, also in the second order`, () => {
      const model = defineNeuron({
        equations: "dv/dt = (v - v**3/3 - w + I)/ms : 1\ndw/dt = (v + a)/(5*ms) : 1\nI : 1",
        parameters: { a: 0.7 },
        method,
      });
      const group = new ModelDynamics<Quantity<Tensor>>(model, 1, OPTIONS);
      const loss = (x: Tensor) => {
        group.resetState().set({ a: x.slice(1) });
        for (let step = 0; step < 49; step++) group.update(x.slice(0));
        return group.update(x.slice(0)).mantissa.sum();
      };
      assertSlopes(loss, [0.3, 0.7]);
      if (method === "euler") assertSlopes((x) => grad(loss)(x).sum(), [0.3, 0.7]);
    });
  }

  it("match finite differences through a current that is not linear in the potential", () => {
    assertSlopes((x) => {
      const neuron = new LIF(1, { ...OPTIONS, V_th: "1000 V", V_reset: "999 V" }).initState();
      neuron.addCurrentInput(
        "cubic",
        (V) => new Quantity(x.slice(0).sub(V.toDecimal("mV").pow(3).mul(x.slice(1))), "mA"),
      );
      for (let step = 0; step < 50; step++) neuron.update();
      return neuron.get("V").toDecimal("mV").sum();
    }, [3, 0.5]);
  });

  for (const compMethod of ["dense", "sparse"] as const) {
    it(`match finite differences through a ${compMethod} projection with delays and a filter`, () => {
      const post = new HH(2, { ...OPTIONS, V_initializer: "-65 mV" });
      const projection = new SynapticProjection(2, post, allToAll(), {
        ...OPTIONS,
        synapse: new Expon(2, OPTIONS),
        stp: new STP(2, OPTIONS),
        output: new COBA({ E: "0 mV" }),
        delayStep: [1, 3],
        compMethod,
      });
      assertSlopes((x) => {
        projection.weight.value = new Quantity(x.slice([0, 4]), "mS");
        for (const group of [post, projection]) group.resetState();
        for (let step = 0; step < 50; step++) {
          projection.update(x.slice([4, 6]).mul(Number(step % 9 === 0)));
          post.update();
        }
        return post.get("V").toDecimal("mV").sum();
      }, [0.1, 0.2, 0.3, 0.15, 1, 0.5]);
    });
  }
});

describe("surrogate spike functions", () => {
  const XS = [-2, -0.3, 0, 0.01, 0.8];
  const logistic = (x: number) => 1 / (1 + Math.exp(-x));
  const CASES: [Surrogate, (x: number) => number][] = [
    [new ReluGrad(), (x) => Math.max(0, 0.3 * (1 - Math.abs(x)))],
    [new ReluGrad({ alpha: 2, width: 0.5 }), (x) => Math.max(0, 2 * (0.5 - Math.abs(x)))],
    [new Sigmoid(), (x) => 4 * logistic(4 * x) * logistic(-4 * x)],
    [new Arctan({ alpha: 2 }), (x) => 1 / (1 + (Math.PI * x) ** 2)],
    [new SuperSpike(), (x) => (1 + 100 * Math.abs(x)) ** -2],
    [new Surrogate("exp(-x**2/k)", { k: 3 }), (x) => Math.exp(-x * x / 3)],
  ];

  it("are a step forwards, and their formula backwards", () => {
    for (const [spike, slope] of CASES) {
      assert.deepEqual(spike.forward(XS).toArray(), [0, 0, 1, 1, 1]);
      assertClose(grad((x: Tensor) => spike.forward(x).sum())(XS).data, XS.map(slope), 1e-14);
    }
  });

  it("refuse a width that is not positive, and an unknown option", () => {
    assert.throws(() => new ReluGrad({ width: 0 }), /width of ReluGrad must be above 0/);
    assert.throws(() => new Sigmoid({ alpah: 1 } as never), /Did you mean "alpha"/);
    assert.throws(() => new Surrogate("rand()"), /only x and its parameters/);
  });
});

describe("eventProduct", () => {
  const edges = fixedOutdegree(3).generate(4, 5, { seed: 1 });
  const weights = Array.from({ length: 12 }, (_, k) => Math.sin(k + 1));
  const places = Array.from(edges.sources, (source, k) => source * 5 + edges.targets[k]);
  const dense = (w: Tensor) => segmentSum(w, places, 20).reshape([4, 5]);
  const forms = [
    undefined,
    edges,
    csrMatrix({ weights: 1, indices: edges.targets, indptr: edges.rowStarts, shape: [4, 5] }),
    fixedNumberMatrix({ weights: 1, indices: edges.targets, shape: [4, 5] }),
  ];

  it("has the value and the gradients of the dense product, both ways, duplicates included", () => {
    assert.ok(new Set(places).size < places.length);
    for (const connections of forms) {
      for (const spikes of [[[1, 0, 1, 0], [0, 0, 0.5, 1]], [0, 1, 1, 0, 1]]) {
        const scatters = spikes.length === 2;
        const sparse = (w: Tensor, s: Tensor) =>
          eventProduct({
            connections,
            weights: connections ? w : dense(w),
            spikes: s,
            transpose: scatters,
          });
        const full = (w: Tensor, s: Tensor) => matmul(s, scatters ? dense(w) : transpose(dense(w)));
        const [found, expected] = [sparse, full].map((product) => [
          product(tensor(weights), tensor(spikes)),
          ...grad((w: Tensor, s: Tensor) => square(product(w, s)).sum(), { argnums: [0, 1] })(
            weights,
            spikes,
          ) as Tensor[],
        ]);
        found.forEach(({ data }, at) => assertClose(data, expected[at].data, 1e-14));
      }
    }
  });

  it("gives a shared weight the number of synapses that were reached", () => {
    const total = (w: Tensor) =>
      eventProduct({ connections: edges, weights: w, spikes: [1, 0, 1, 0], transpose: true }).sum();
    assert.equal(grad(total)(0.5).item(), 6);
  });

  it("refuses spikes and weights of the wrong length, and a matrix without connections", () => {
    assert.throws(
      () => eventProduct({ connections: edges, weights, spikes: [1, 0] }),
      /need 5 spikes/,
    );
    assert.throws(
      () => eventProduct({ connections: edges, weights: [1, 2], spikes: [1, 0, 0, 0, 0] }),
      /1 or 12 weights/,
    );
    assert.throws(
      () => eventProduct({ connections: denseMatrix({ weights: [[1]] }), weights: 1, spikes: [1] }),
      /Pass its weights alone/,
    );
  });
});

describe("training", () => {
  it("learns a time constant that was given as a Parameter", () => {
    const neuron = new LIF(1, {
      tau: new Parameter("5 ms"),
      V_th: "100 mV",
      V_reset: "99 mV",
      dt: "1 ms",
    });
    const optimizer = new Adam(neuron, { learningRate: 0.2 });
    for (let round = 0; round < 150; round++) {
      optimizer.step(
        lossAndGradients(neuron, () => {
          neuron.resetState();
          for (let step = 0; step < 4; step++) neuron.update("1 mA");
          return square(neuron.get("V").toDecimal("mV").sub(1 - Math.exp(-4 / 8))).sum();
        })[1],
      );
    }
    assertClose(neuron.get("tau").toDecimal("ms").item(), 8, 0.01);
  });

  it("reaches the weights before a spiking layer, and leaves out the state", () => {
    class Net extends Module {
      readonly hidden = new LIF(3, { dt: "1 ms" });
      readonly input = new SynapticProjection(2, this.hidden, allToAll(), {
        g_max: new Quantity(tensor([[0.3, 0.4, 0.5], [0.2, 0.1, 0.6]]), "mV"),
        dt: "1 ms",
      });
      readonly readout = new LeakyRateReadout(3, 1, { wInit: 1, dt: "1 ms" });
    }
    const net = new Net();
    const [, gradients] = lossAndGradients(net, () => {
      initAllStates(net, 2);
      for (let step = 0; step < 10; step++) {
        net.input.update([[1, 0], [1, 1]]);
        net.readout.update(net.hidden.update());
      }
      return net.readout.get("r").mantissa.sum();
    });
    assert.deepEqual(Object.keys(gradients), ["input.weight", "readout.weight"]);
    assert.ok(
      (gradients["input.weight"] as Quantity<Tensor>).mantissa.data.every((slope) => slope > 0),
    );
  });
});
