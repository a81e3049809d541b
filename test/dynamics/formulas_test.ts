import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  AdEx,
  Alpha,
  Channel,
  CondNeuGroup,
  ConNeuGroup,
  DualExpon,
  Expon,
  HH,
  IK_HH1952,
  IK_TM1991,
  IL,
  INa_HH1952,
  INa_TM1991,
  LeakyRateReadout,
  LIF,
  LIFRef,
  type ModelDynamics,
  STD,
  STP,
  WangBuzsakiHH,
} from "saltatory/dynamics";
import { defineChannel } from "saltatory/models";
import { grad, type Tensor, variance } from "saltatory/tensor";
import { Quantity, quantity, type TimeLike } from "saltatory/units";
import { assertClose } from "../close.ts";

const EXACT = { precision: "f64", dt: "0.1 ms" } as const;
const REST = { V_initializer: "-65 mV" };

function spikeSteps(group: ModelDynamics, input: string, steps: number): number[] {
  group.initState();
  return Array.from({ length: steps }, (_, step) => step).filter(() => group.update(input).item());
}

describe("getSpike", () => {
  it("tests the present potential or a given one, with the surrogate's slope", () => {
    const neurons = new HH(2, { ...EXACT, V_initializer: quantity([-65, 30], "mV") }).initState();
    assert.deepEqual(neurons.getSpike().toArray(), [0, 1]);
    assert.deepEqual(neurons.getSpike(quantity([20, 19], "mV")).toArray(), [1, 0]);
    const neuron = new LIF(1, { ...EXACT, V_th: "2 mV" }).initState();
    const slope = grad((V: Tensor) => neuron.getSpike(new Quantity(V, "mV")).sum())(1.5);
    assertClose(slope.item(), 0.3 * (1 - 0.25) / 2, 1e-12);
    assert.throws(() => new Expon(1).initState().getSpike(), /no threshold/);
  });
});

describe("integrate-and-fire neurons", () => {
  it("reset a step after the spike: softly by the gap, or hard to V_reset", () => {
    for (const [spkReset, start] of [["soft", 0.5], ["hard", 0]] as const) {
      const neuron = new LIF(1, { ...EXACT, spkReset }).initState().addDeltaInput("kick", "1.5 mV");
      assert.equal(neuron.update().item(), 1);
      assertClose(neuron.get("V").toDecimal("mV").data, 1.5);
      assert.equal(neuron.update().item(), 0);
      assertClose(neuron.get("V").toDecimal("mV").data, start * Math.exp(-0.02));
    }
  });

  it("are refractory for the same number of steps every time", () => {
    const neuron = new LIFRef(1, { dt: "0.1 ms", tau_ref: "0.3 ms", spkReset: "hard" });
    assert.deepEqual(
      spikeSteps(neuron, "1 A", 3000),
      Array.from({ length: 1000 }, (_, k) => 3 * k),
    );
  });

  it("have a hard threshold at V_T where AdEx's delta_T is 0", () => {
    const expected = spikeSteps(
      new LIF(1, {
        ...EXACT,
        ...REST,
        tau: "10 ms",
        V_rest: "-65 mV",
        V_reset: "-68 mV",
        V_th: "-59.9 mV",
        spkReset: "hard",
      }),
      "10 mA",
      500,
    );
    assert.ok(expected.length > 3);
    for (const delta_T of ["0 mV", quantity([0], "mV")]) {
      const neuron = new AdEx(1, { ...EXACT, delta_T, a: "0 S", b: "0 A", spkReset: "hard" });
      assert.deepEqual(spikeSteps(neuron, "10 mA", 500), expected);
    }
  });

  it("survive AdEx's upstroke to a high peak, and adapt", () => {
    const neuron = new AdEx(1, {
      dt: "0.1 ms",
      R: "33.3 Mohm",
      tau: "9.37 ms",
      V_rest: "-70.6 mV",
      V_reset: "-70.6 mV",
      V_T: "-50.4 mV",
      delta_T: "2 mV",
      V_th: "20 mV",
      a: "4 nS",
      b: "80.5 pA",
      tau_w: "144 ms",
      spkReset: "hard",
    });
    const [first, second, ...later] = spikeSteps(neuron, "1 nA", 2000);
    assert.ok(later.at(-1)! - later.at(-2)! > 1.5 * (second - first));
  });
});

describe("conductance-based neurons", () => {
  it("cross the threshold 7 times in 100 ms at 10 µA, one spike each", () => {
    for (const [dt, steps] of [["0.1 ms", 1000], ["0.01 ms", 10_000]] as [TimeLike, number][]) {
      assert.equal(spikeSteps(new HH(1, { ...REST, dt }), "10 uA", steps).length, 7);
    }
  });

  it("have rates that are right at and near their singular potentials", () => {
    for (const precision of ["f32", "f64"] as const) {
      const CASES: [ModelDynamics<Tensor | Quantity<Tensor>>, string, number, number][] = [
        [new HH(3, { precision }), "alpha_m", -40, 1],
        [new HH(3, { precision }), "alpha_n", -55, 0.1],
        [new WangBuzsakiHH(3, { precision }), "alpha_n", -34, 0.1],
        [new INa_TM1991(3, { precision }), "alpha_m", -50, 1.28],
        [new INa_TM1991(3, { precision }), "beta_m", -23, 1.4],
        [new IK_TM1991(3, { precision }), "alpha_n", -45, 0.16],
        [new INa_HH1952(3, { precision }), "alpha_m", -40, 1],
        [new IK_HH1952(3, { precision }), "alpha_n", -55, 0.1],
      ];
      for (const [group, rate, at, limit] of CASES) {
        const V = quantity([at - 1e-5, at, at + 1e-5], "mV");
        assertClose(
          group.initState().evaluate(rate, { V }).toDecimal("kHz").data,
          [limit, limit, limit],
          5e-6,
          rate,
        );
      }
    }
  });

  it("start their gates at the steady state of each neuron's own potential", () => {
    const neurons = new HH(4, { ...EXACT, seed: 1 }).initState(2);
    const expected = neurons.get("V").toDecimal("mV").data.map((V) => {
      const alpha = 0.07 * Math.exp(-(V + 65) / 20);
      return alpha / (alpha + 1 / (1 + Math.exp(-(V + 35) / 10)));
    });
    assert.equal(new Set(expected).size, 8);
    assertClose(neurons.get("h").mantissa.data, expected);
  });
});

describe("a channel", () => {
  const alpha = 0.32 * (13 + 30 - 63) / Math.expm1((13 + 30 - 63) / 4);
  const beta = 0.28 * (-30 + 63 - 40) / Math.expm1((-30 + 63 - 40) / 5);
  const [opening, closing] = [0.128 * Math.exp((17 + 30 - 63) / 18), 4 / (1 + Math.exp(7 / 5))];

  it("has closed gates when made, which open at phi times their rates", () => {
    const sodium = new INa_TM1991(1, { ...EXACT, phi: 2 });
    assert.equal(sodium.get("m").mantissa.item(), 0);
    sodium.update("-30 mV");
    assertClose(
      sodium.get("m").mantissa.data,
      -alpha / (alpha + beta) * Math.expm1(-0.2 * (alpha + beta)),
    );
    const rates = [sodium.fPAlpha, sodium.fPBeta, sodium.fQAlpha, sodium.fQBeta];
    assertClose(rates.map((rate) => rate.call(sodium, "-30 mV").toDecimal("kHz").item()), [
      alpha,
      beta,
      opening,
      closing,
    ]);
  });

  it("is at its steady state after a reset, and carries g_max·m³·h·(E − V)", () => {
    const sodium = new INa_TM1991(1, EXACT).reset("-30 mV");
    const open = (alpha / (alpha + beta)) ** 3 * opening / (opening + closing);
    assertClose(sodium.current("10 mV").toDecimal("uA/cm**2").data, 120 * open * 40);
  });
});

describe("a CondNeuGroup", () => {
  it("has two names", () => assert.equal(ConNeuGroup, CondNeuGroup));

  it("is the HH neuron, given its channels and 1 cm²", () => {
    const channels = {
      Na: new INa_HH1952(1),
      K: new IK_HH1952(1, { E: "-77 mV", g_max: "36 mS/cm**2" }),
      L: new IL(1, { E: "-54.387 mV", g_max: "0.03 mS/cm**2" }),
    };
    const composed = new CondNeuGroup(1, {
      ...EXACT,
      ...REST,
      channels,
      A: "1 cm**2",
      V_th: "20 mV",
    });
    assert.deepEqual(
      spikeSteps(composed, "10 uA", 500),
      spikeSteps(new HH(1, { ...EXACT, ...REST }), "10 uA", 500),
    );
  });

  it("takes a user's channel, a value for each neuron, and the chosen integrator", () => {
    const shunt = defineChannel({
      equations: "I = -g*V : amp/meter**2",
      parameters: { g: "1 mS/cm**2" },
    });
    const channels = { own: new Channel(shunt, 2, { g: quantity([1, 2], "mS/cm**2") }) };
    const FACTORS = {
      euler: (z: number) => 1 + z,
      rk2: (z: number) => 1 + z + z * z / 2,
      exp_auto: Math.exp,
    };
    for (const [method, factor] of Object.entries(FACTORS)) {
      const group = new CondNeuGroup(2, { ...EXACT, ...REST, channels, method: method as "euler" });
      group.initState().update();
      assertClose(group.get("V").toDecimal("mV").data, [-0.1, -0.2].map((z) => -65 * factor(z)));
    }
  });

  it("has noise whose variance grows in proportion to time", () => {
    const group = new CondNeuGroup(4000, { ...EXACT, ...REST, noise: "2 mV/ms**0.5", seed: 1 })
      .initState();
    for (let step = 0; step < 20; step++) group.update();
    // Four standard errors of a variance of 4,000 samples.
    assertClose(variance(group.get("V").toDecimal("mV")).item(), 4 * 2, 4 * Math.sqrt(2 / 4000));
  });
});

describe("synapses", () => {
  const course = (synapse: Alpha | DualExpon, steps: number) =>
    Array.from(
      { length: steps },
      (_, step) => synapse.update(Number(step === 0)).toDecimal("mS").item(),
    );

  it("Alpha takes a step to answer, and peaks near 1/e at tau", () => {
    const g = course(new Alpha(1, EXACT).initState(), 200);
    const q = Math.exp(-0.1 / 8);
    assertClose(g, g.map((_, step) => step * (1 - q) * q ** (step - 1)));
    assert.equal(g.indexOf(Math.max(...g)), 80);
  });

  it("DualExpon peaks at the weight, and refuses equal time constants", () => {
    assertClose(Math.max(...course(new DualExpon(1, EXACT).initState(), 100)), 1, 1e-3);
    assert.throws(() => new DualExpon(1, { tau_rise: "10 ms" }), /must differ/);
    const synapse = new DualExpon(2);
    assert.throws(() => synapse.set({ tau_decay: quantity([5, 1], "ms") }), /must differ/);
    assert.equal(synapse.get("tau_decay").toDecimal("ms").item(), 10);
  });

  it("each takes the integrator that it is given", () => {
    const decayed = (method: "euler" | "exp_auto") =>
      new Expon(1, { ...EXACT, method, g_initializer: "1 S" }).initState().update().mantissa.item();
    assertClose([decayed("euler"), decayed("exp_auto")], [1 - 0.1 / 8, Math.exp(-0.1 / 8)], 1e-12);
    assert.throws(() => new STD(1, { method: "eulr" as never }), /eulr/);
  });

  it("STD passes a first spike whole, and leaves 1 − U", () => {
    const depression = new STD(2, EXACT).initState();
    assertClose(depression.update([true, false]).mantissa.data, [1, 0]);
    assertClose(depression.filter("2 mS").toDecimal("mS").data, [1.86, 2]);
  });

  it("STP starts at U, and keeps u below 1", () => {
    const facilitation = new STP(1, EXACT).initState();
    assertClose(facilitation.update(1).mantissa.data, 0.15 * Math.exp(-0.1 / 1500) + 0.15 * 0.85);
    for (let step = 0; step < 300; step++) facilitation.update(1);
    assert.ok(facilitation.get("u").mantissa.item() < 1);
  });
});

describe("LeakyRateReadout", () => {
  it("decays by e^(−dt/tau), and adds the weighted input", () => {
    const readout = new LeakyRateReadout(2, 2, {
      wInit: [[1, 2], [3, 4]],
      dtype: "f64",
      dt: "1 ms",
    }).initState(1);
    readout.update([[1, 1]]);
    assertClose(readout.update([[0, 1]]).data, [4 * Math.exp(-0.2) + 3, 6 * Math.exp(-0.2) + 4]);
  });

  it("starts with weights of the variance 2/inSize", () => {
    const { weight } = new LeakyRateReadout(200, 50, { seed: 1 });
    assertClose(variance(weight.value).item(), 2 / 200, 4 * Math.sqrt(2 / 10_000));
  });
});
