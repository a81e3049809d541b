import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  defineNeuron,
  fixedProbability,
  Network,
  type NeuronModel,
  quantity,
  timeSeries,
} from "saltatory";
import {
  Alpha,
  COBA,
  CondNeuGroup,
  CUBA,
  DualExpon,
  Expon,
  HH,
  IK_TM1991,
  IL,
  INa_TM1991,
  LIF,
  ModelDynamics,
  SynapticProjection,
} from "saltatory/dynamics";
import * as models from "saltatory/models";
import { assertClose } from "../close.ts";

const STEPS = 300;
const SIZE = 5;
type Precision = "f32" | "f64";

/** The potential at the start of each step, and each spike as `step:neuron`. */
function stepped(group: ModelDynamics, potential: string, before: () => void = () => {}) {
  const [trace, spikes]: [number[], string[]] = [[], []];
  for (let step = 0; step < STEPS; step++) {
    trace.push(...group.get(potential).mantissa.data);
    before();
    group.update().data.forEach((spike, neuron) => spike && spikes.push(`${step}:${neuron}`));
  }
  return { trace, spikes };
}

async function compiled(net: Network, cells: ReturnType<Network["population"]>, potential: string) {
  const [states, fired] = [net.recordState(cells, potential), net.recordSpikes(cells)];
  await net.run(`${STEPS / 10} ms`);
  await net.dispose();
  const { steps, indices } = fired;
  const recorded = states.get(potential);
  return {
    trace: Array.from(recorded.toDecimal(recorded.dim.isDimensionless ? "1" : "V").data),
    spikes: Array.from(steps, (step, at) => `${step}:${indices[at]}`),
  };
}

async function assertAlike(
  model: NeuronModel,
  initial: Record<string, string>,
  precision: Precision,
) {
  const potential = /\bdv\/dt/.test(model.definition.equations) ? "v" : "V";
  const net = new Network({ precision, seed: 3 });
  const expected = await compiled(net, net.population(model, SIZE, initial), potential);
  const group = new ModelDynamics(model, SIZE, { initial, precision, seed: 3, dt: "0.1 ms" });
  const found = stepped(group.initState(), potential);
  assert.ok(expected.spikes.length > 0);
  assert.deepEqual(found.spikes, expected.spikes);
  assertClose(found.trace, expected.trace, precision === "f64" ? 1e-11 : 1e-4);
}

const leaky = defineNeuron({
  equations: `
    dv/dt = (drive - v - w) / (5*ms) : volt (unless refractory)
    dw/dt = (0.2*v - w) / (20*ms) : volt
    drive : volt`,
  threshold: "v > 10*mV",
  reset: "v = 0*mV; w += 1*mV",
  refractory: "2.3 ms",
});
const withDrive = (term: string) =>
  leaky.definition.equations.replace("drive -", `drive + ${term} -`);
const DRIVE = { drive: "(20 + 3*i)*mV" };
const channels = { Na: models.sodiumTM1991, K: models.potassiumTM1991, L: models.leak };

const CASES: Record<string, [NeuronModel, Record<string, string>]> = {
  "lif, starting on both sides of its threshold": [models.lif, {
    I: "(1.5 + i)*mA",
    V: "0.4*i*mV",
  }],
  lifRef: [models.withHardReset(models.lifRef), { I: "(1.5 + i)*mA" }],
  adaptiveLif: [models.adaptiveLif, { I: "(1.5 + i)*mA" }],
  adEx: [models.adEx, { I: "(15 + 3*i)*mA" }],
  izhikevich: [models.izhikevich, { I: "(8 + 2*i)*mV/ms" }],
  hodgkinHuxley: [models.hodgkinHuxley, { I: "(5 + 2*i)*uA" }],
  wangBuzsaki: [models.wangBuzsaki, { I: "(1 + i)*uA" }],
  morrisLecar: [models.morrisLecar, { I: "(100 + 20*i)*uA" }],
  "a noisy neuron of channels": [
    models.conductanceNeuron(channels, { noise: "1 mV/ms**0.5" }),
    { I: "(2 + i)*nA" },
  ],
  "a refractory period": [leaky, DRIVE],
  "a refractory condition": [leaky.with({ refractory: "w > 1.8*mV", method: "rk4" }), DRIVE],
  "a period fixed at the spike": [leaky.with({ refractory: { atSpike: "(1 + i/3)*ms" } }), DRIVE],
  "white noise": [leaky.with({ equations: withDrive("xi*5*mV*ms**0.5") }), DRIVE],
  "time, a series, and Poisson counts": [
    leaky.with({
      equations: withDrive("pulse(t) + sin((t - lastspike)/second)*mV/N"),
      parameters: { pulse: timeSeries(quantity([0, 9, -4], "mV"), { dt: "7 ms" }) },
      order: ["integrate", { run: "v += poisson(0.1)*mV" }, "threshold", "deliver", "reset"],
    }),
    DRIVE,
  ],
};

describe("a model, stepped and in a Network", () => {
  for (const [name, [model, initial]] of Object.entries(CASES)) {
    it(`gives the same trace: ${name}`, () => assertAlike(model, initial, "f64"));
  }

  it("gives the same trace in single precision", async () => {
    await assertAlike(...CASES.hodgkinHuxley, "f32");
    await assertAlike(...CASES.lifRef, "f32");
  });

  it("takes a delta input at its own phase of delivery", async () => {
    const net = new Network({ precision: "f64" });
    const cells = net.population(leaky, 1, { drive: "12 mV" });
    const times = Array.from({ length: 30 }, (_, k) => k + 0.3);
    const source = net.spikeSource(1, {
      indices: times.map(() => 0),
      times: quantity(times, "ms"),
    });
    net.connect(source, cells, { rule: fixedProbability(1), to: "v", weight: "1.5 mV" });
    const group = new ModelDynamics(leaky, 1, {
      initial: { drive: "12 mV" },
      precision: "f64",
      dt: "0.1 ms",
    });
    group.initState().addDeltaInput("spikes", () => group.steps % 10 === 3 ? "1.5 mV" : "0 mV");
    const [found, expected] = [stepped(group, "v"), await compiled(net, cells, "v")];
    assert.ok(expected.spikes.length > 1);
    assert.deepEqual(found.spikes, expected.spikes);
    assertClose(found.trace, expected.trace, 1e-11);
  });

  it("gives a CondNeuGroup's fused model to a Network", async () => {
    const parts = {
      Na: new INa_TM1991(1, { g_max: "90 mS/cm**2" }),
      K: new IK_TM1991(1),
      L: new IL(1),
    };
    const initial = { V: "-65 mV", I: "6 nA" };
    const group = new CondNeuGroup(1, { channels: parts, initial, precision: "f64", dt: "0.1 ms" });
    const net = new Network({ precision: "f64" });
    const cells = net.population(group.model, 1, initial);
    assertClose(cells.get("g_max_Na").toDecimal("mS/cm**2").data, 90);
    assertClose(
      stepped(group.initState(), "V").trace,
      (await compiled(net, cells, "V")).trace,
      1e-11,
    );
  });
});

describe("a projection, stepped and in a Network", () => {
  const options = { precision: "f64", dt: "0.1 ms" } as const;
  const drive = { I: "(1.5 + 0.7*i)*mA" };
  const KINDS = [
    ["delta", LIF, undefined, undefined, undefined, "0.3 mV", "sparse"],
    ["exponential conductance", LIF, Expon, models.exponentialKinetics, "8 mV", "40 mS", "dense"],
    ["alpha current", LIF, Alpha, models.alphaKinetics, undefined, "0.6 mS", "sparse"],
    ["dual exponential", HH, DualExpon, models.dualExponentialKinetics, "0 mV", "0.03 mS", "dense"],
  ] as const;
  for (const [name, Neuron, Synapse, kinetics, E, g_max, compMethod] of KINDS) {
    it(`gives the same trace: ${name}`, async () => {
      const pre = new LIF(8, { ...options, initial: drive }).initState();
      const V_initializer = Neuron === HH ? "-65 mV" : "0 mV";
      const post = new Neuron(SIZE, { ...options, V_initializer }).initState();
      const projection = new SynapticProjection(pre, post, fixedProbability(0.5), {
        ...options,
        synapse: Synapse && new Synapse(SIZE, options),
        output: Synapse && (E ? new COBA({ E }) : new CUBA()),
        g_max,
        compMethod,
        delayStep: 4,
      }).initState();
      const found = stepped(post, "V", () => {
        projection.update();
        pre.update();
      });
      const net = new Network(options);
      const target = kinetics
        ? models.withReceptors(post.model, { exc: { kinetics, E } })
        : post.model;
      const [sources, cells] = [net.population(pre.model, 8, drive), net.population(target, SIZE)];
      net.connect(sources, cells, {
        rule: projection.rule,
        to: kinetics ? "exc" : "jump",
        delay: "0.4 ms",
      });
      const expected = await compiled(net, cells, "V");
      assert.ok(expected.spikes.length > 0);
      assert.deepEqual(found.spikes, expected.spikes);
      assertClose(found.trace, expected.trace, 1e-10);
    });
  }
});
