// `Nest` is the reference here. Other tests hold it to NEST's own results.

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  defineNeuron,
  Network,
  type NeuronModel,
  type Population,
  stepCurrent,
} from "saltatory";
import { Nest, nestNeuron } from "saltatory/nest";
import * as catalogue from "../../src/nest/neurons/catalogue.ts";
import { assertNear, spikesOf, traceOf } from "./traces.ts";

const STEPS = 400;
const NAMES = Object.keys(catalogue);

/** Two ports for the models that have lists. */
const LISTS: Record<string, Record<string, number[]>> = {
  iaf_psc_exp_multisynapse: { tau_syn: [2, 5] },
  iaf_psc_alpha_multisynapse: { tau_syn: [2, 5] },
  aeif_cond_alpha_multisynapse: { E_rev: [0, -85], tau_syn: [2, 5] },
  aeif_cond_beta_multisynapse: { E_rev: [0, -85], tau_rise: [1, 2], tau_decay: [3, 8] },
};

const SPIKING = NAMES.filter((name) => !name.includes("rate"))
  .map((name): [string, Params] => [name, LISTS[name] ?? {}]);

/** The current in pA that makes a model fire. */
function currentFor(name: string): number {
  return /izhikevich|ht_neuron/.test(name) ? 30 : 1500;
}

interface Outcome {
  /** The steps with spikes. */
  readonly spikes: number[];
  /** V_m in mV at the end of each step, for as many as were recorded. */
  readonly potentials: number[];
}

type Params = Record<string, unknown>;
type Cells = ReturnType<Nest["Create"]>;

async function inNest(name: string, params: Params, drive: (nest: Nest, cell: Cells) => void) {
  await using nest = new Nest({ backend: "wasm" });
  const cell = nest.Create(name, 1, params);
  drive(nest, cell);
  const [spikes, trace] = [spikesOf(nest, cell), traceOf(nest, cell, "V_m")];
  await nest.Simulate(STEPS / 10);
  // NEST's meters show this model's potential as its distance from rest.
  const rest = name === "iaf_psc_exp_htum" ? cell.get("E_L") as number : 0;
  return {
    spikes: spikes().map((time) => Math.round(time * 10) - 1),
    potentials: trace().map((value) => value + rest),
  };
}

async function inNetwork(
  model: NeuronModel,
  drive: (net: Network, cell: Population) => void,
  precision?: "f64",
): Promise<Outcome> {
  await using net = new Network({ backend: "wasm", precision });
  const cell = net.population(model, 1);
  drive(net, cell);
  const [spikes, trace] = [net.recordSpikes(cell), net.recordState(cell, "V_m")];
  await net.run(`${STEPS / 10} ms`);
  // A Network samples at the start of a step.
  const potentials = Array.from(trace.get("V_m").mantissa.data, (volts) => volts * 1000).slice(1);
  return { spikes: Array.from(spikes.steps), potentials };
}

function assertAlike(name: string, actual: Outcome, expected: Outcome): void {
  assert.deepEqual(actual.spikes, expected.spikes);
  assert.ok(expected.potentials.length > STEPS - 50);
  // The choice of sub-steps magnifies roundings, as it does between NEST and Nest.
  const tolerance = /cond|aeif|hh_|ht_/.test(name) ? 1e-4 : 1e-9;
  expected.potentials.slice(0, STEPS - 1)
    .forEach((value, step) => assertNear(actual.potentials[step], value, tolerance));
}

function numbers(cells: Population, name: string, scale = 1): number[] {
  return Array.from(cells.get(name).mantissa.data, (value) => +(value * scale).toFixed(9));
}

describe("a model from nestNeuron under a current", () => {
  const cases: [string, Params][] = [
    ...SPIKING,
    ["iaf_psc_alpha", { E_L: -60, V_m: "-58 mV", t_ref: 0.35, I_e: -100 }],
    ["izhikevich", { consistent_integration: false }],
    ["ht_neuron", { V_m: -60, equilibrate: true }],
  ];
  for (const [name, params] of cases) {
    it(`${name} ${JSON.stringify(params)} does what it does in Nest`, async () => {
      const amplitude = currentFor(name);
      const expected = await inNest(name, params, (nest, cell) => {
        nest.Connect(nest.Create("dc_generator", { amplitude, start: 2 }), cell);
      });
      assert.ok(expected.spikes.length > 0);
      // The generator's current takes its delay of 1 ms to arrive.
      const current = stepCurrent({ amplitude: `${amplitude} pA`, start: "3 ms" });
      const drive = (net: Network, cell: Population) => net.inject(cell, { to: "I_stim", current });
      const model = nestNeuron(name, params);
      assertAlike(name, await inNetwork(model, drive, "f64"), expected);
      const { spikes } = await inNetwork(model, drive);
      assert.equal(spikes.length, expected.spikes.length);
      spikes.forEach((step, k) => assertNear(step, expected.spikes[k], 1));
    });
  }

  it("fires at the rate rho at its threshold, with escape noise", async () => {
    await using net = new Network({ backend: "wasm", seed: 1 });
    const params = { delta: 1, rho: 200, E_L: -55, V_m: -55, V_reset: -55 - 1e-6 };
    const spikes = net.recordSpikes(net.population(nestNeuron("iaf_psc_exp", params), 500));
    await net.run("100 ms");
    // 500 neurons at 200 Hz for 0.1 s, within four standard deviations.
    assertNear(spikes.count, 10_000, 400);
  });
});

/** Spikes to one receptor, with their weight in NEST's unit. */
interface Train {
  readonly weight: number;
  readonly type?: number;
  readonly to?: string;
}

/** An excitatory and an inhibitory train that make a model fire, and the unit of their weights. */
function trainsFor(name: string): { unit: string; trains: Train[] } {
  if (name === "ht_neuron") {
    const trains = [{ weight: 60, type: 1, to: "AMPA" }, { weight: 5, type: 3, to: "GABA_A" }];
    return { unit: "", trains };
  }
  // A stronger input makes aeif_cond_alpha burst, where the last bit of C_m moves V_m by 1e-4 mV.
  const [unit, weight] = /delta|izhikevich/.test(name)
    ? ["mV", 14]
    : name.includes("cond")
    ? ["nS", name in LISTS ? 30 : /aeif.*alpha/.test(name) ? 100 : 300]
    : ["pA", /aeif|hh_/.test(name) ? 9000 : 1500];
  const inhibition = name in LISTS && unit === "nS" ? weight / 20 : -weight / 20;
  const ports = name in LISTS ? [1, 2].map((type) => ({ type, to: `spikes_${type}` })) : [];
  return { unit, trains: [{ weight, ...ports[0] }, { weight: inhibition, ...ports[1] }] };
}

describe("a model from nestNeuron under spikes", () => {
  const steps = [[20, 25, 25, 30, 35, 40, 150, 160, 165, 170], [30, 100, 162, 300]];
  const cases: [string, Params][] = [
    ...SPIKING,
    ["iaf_psc_delta", { refractory_input: true }],
  ];
  for (const [name, params] of cases) {
    it(`${name} ${JSON.stringify(params)} does what it does in Nest`, async () => {
      const { unit, trains } = trainsFor(name);
      const expected = await inNest(
        name,
        params,
        (nest, cell) =>
          trains.forEach(({ weight, type = 0 }, k) => {
            const spike_times = steps[k].map((step) => (step + 1) / 10);
            const source = nest.Create("spike_generator", { spike_times });
            nest.Connect(source, cell, null, { weight, delay: 1, receptor_type: type });
          }),
      );
      assert.ok(expected.spikes.length > 0);
      const drive = (net: Network, cell: Population) =>
        trains.forEach(({ weight, to }, k) => {
          const times = steps[k].map((step) => `${step / 10} ms`);
          const source = net.spikeSource(1, { indices: times.map(() => 0), times });
          net.connect(source, cell, {
            rule: allToAll(),
            to,
            weight: `${weight} ${unit}`,
            delay: "1 ms",
          });
        });
      assertAlike(name, await inNetwork(nestNeuron(name, params), drive, "f64"), expected);
    });
  }
});

describe("a rate model from nestNeuron", () => {
  for (const name of NAMES.filter((each) => each.includes("rate"))) {
    it(`${name} relaxes as it does in Nest`, async () => {
      await using nest = new Nest({ backend: "wasm" });
      const unit = nest.Create(name, 1, { mu: 2, sigma: 0, tau: 5, rate: 0.5 });
      await nest.Simulate(10);
      for (const [precision, tolerance] of [["f64", 1e-12], [undefined, 1e-5]] as const) {
        await using net = new Network({ backend: "wasm", precision });
        const units = net.population(nestNeuron(name, { std: 0, tau: 5 }), 1, {
          mean: 2,
          rate: 0.5,
        });
        await net.run("10 ms");
        assertNear(units.get("rate").mantissa.data[0], unit.get("rate") as number, tolerance);
      }
    });
  }

  it("has its output noise from the first step on", async () => {
    await using net = new Network({ backend: "wasm", seed: 1 });
    const units = net.population(nestNeuron("lin_rate_opn"), 2000);
    await net.run("0.1 ms");
    assertNear(numbers(units, "noise").reduce((sum, x) => sum + x * x, 0) / 2000, 1, 0.15);
  });
});

describe("the values of a model from nestNeuron", () => {
  const model = nestNeuron("iaf_psc_exp");

  it("keep V_m apart from E_L, in any order", async () => {
    await using net = new Network({ backend: "wasm", precision: "f64" });
    const potentials = (of: NeuronModel, values = {}) =>
      numbers(net.population(of, 2, values), "V_m", 1000);
    assert.deepEqual(potentials(model, { E_L: ["-65 mV", "-60 mV"] }), [-70, -70]);
    assert.deepEqual(potentials(model, { V_m: "(i - 62)*mV", E_L: "-65 mV" }), [-62, -61]);
    assert.deepEqual(potentials(model, { E_L: "-65 mV", V_m: ["-1 mV", "-2 mV"] }), [-1, -2]);
    assert.deepEqual(potentials(model.with({ parameters: { E_L: "-65 mV" } })), [-70, -70]);
    const resting = model.with({ parameters: { E_L: "-65 mV" }, initial: { V_m: "E_L" } });
    assert.deepEqual(potentials(resting), [-65, -65]);
  });

  it("can be set between runs, all of them or none", async () => {
    await using net = new Network({ backend: "wasm", precision: "f64" });
    const cells = net.population(model, 3);
    await net.run("1 ms");
    cells.slice(1).set({ V_m: ["-60 mV", "-58 mV"] });
    cells.set({ E_L: "-65 mV" });
    assert.deepEqual(numbers(cells, "V_m", 1000), [-70, -60, -58]);
    assert.throws(() => cells.set({ E_L: "-1 mV", V_th: "-80 mV" }), /must be below V_th/);
    assert.throws(() => cells.set({ V_m: "0 mV", delta: "1 mV" }), /needs other equations/);
    await net.run("10 ms");
    [-5, 5, 7].forEach((distance, neuron) =>
      assertNear(numbers(cells, "V_m", 1000)[neuron], -65 + distance / Math.E, 1e-8)
    );
  });

  it("clamp and equilibrate an ht_neuron as in Nest", async () => {
    await using nest = new Nest({ backend: "wasm" });
    await using net = new Network({ backend: "wasm", precision: "f64" });
    const [node, cell] = [nest.Create("ht_neuron"), net.population(nestNeuron("ht_neuron"), 1)];
    const changes: Record<string, string | boolean>[] = [
      { V_m: "-55 mV", voltage_clamp: true },
      { V_m: "-80 mV", voltage_clamp: false, tau_D_KNa: "9 s", equilibrate: true },
    ];
    for (const change of changes) {
      node.set(change);
      cell.set(change);
      await nest.Simulate(5);
      await net.run("5 ms");
      assertNear(numbers(cell, "V_m", 1000)[0], node.get("V_m"), 1e-6);
    }
  });

  it("are refused where NEST refuses them", async () => {
    await using net = new Network({ backend: "wasm" });
    assert.throws(() => nestNeuron("iaf_psc_exp", { C_m: 0 }), /iaf_psc_exp: C_m must be above 0/);
    assert.throws(
      () => model.with({ parameters: { V_reset: "-50 mV" } }),
      /iaf_psc_exp: V_reset \(-50\) must be below V_th \(-55\)/,
    );
    const refusals: [NeuronModel, Record<string, string | number>, RegExp][] = [
      [model, { tau_m: "(2 - i)*ms" }, /tau_m must be above 0, found 0 \(neuron 2\)/],
      [model, { V_M: "0 mV" }, /Did you mean "V_m"/],
      [model, { V_m: "inf*mV" }, /Cannot set "V_m"/],
      [nestNeuron("aeif_cond_exp"), { g_ex: "-1 nS" }, /g_ex must not be negative, found -1/],
      [nestNeuron("iaf_psc_exp_multisynapse"), { tau_syn_1: "10 ms" }, /must differ from tau_m/],
      [nestNeuron("izhikevich"), { consistent_integration: 0.5 }, /must be true or false/],
      [nestNeuron("lin_rate_ipn"), { noise: 1 }, /noise is read-only/],
    ];
    for (const [of, values, message] of refusals) {
      assert.throws(() => net.population(of, 3, values), message);
    }
    await using fine = new Network({ backend: "wasm", dt: "0.03125 ms" });
    assert.throws(() => fine.population(model, 1), /dt must be a multiple of 0.001 ms/);
  });

  it("are refused where they need other equations", async () => {
    await using net = new Network({ backend: "wasm" });
    assert.throws(() => net.population(model, 1, { delta: "1 mV" }), /delta needs other equations/);
    assert.throws(
      () => nestNeuron("iaf_psc_delta").with({ parameters: { refractory_input: true } }),
      /nestNeuron\("iaf_psc_delta", \{ refractory_input \}\)/,
    );
    const noisy = net.population(nestNeuron("iaf_psc_exp", { delta: 1 }), 2, { delta: "i*mV" });
    assert.deepEqual(numbers(noisy, "delta", 1000), [0, 1]);
  });

  it("must be known, and one for all neurons, in the second argument", () => {
    const given = (params: Params) => () => nestNeuron("iaf_psc_exp" as string, params);
    assert.throws(given({ tau_M: 1 }), /Unknown parameter "tau_M".*"tau_m"/);
    assert.throws(given({ tau_Ca: 1 }), /"tau_Ca" of iaf_psc_exp is not implemented/);
    assert.throws(given({ V_m: [-70, -60] }), /V_m of iaf_psc_exp must be one value/);
    assert.throws(
      () => nestNeuron("aeif_cond_alpha_multisynapse", { tau_syn: [1, 2] }),
      /tau_syn must have as many entries as E_rev/,
    );
  });
});

describe("nestNeuron", () => {
  it("refuses what is no neuron model, with a hint", () => {
    assert.throws(() => nestNeuron("iaf_psc_exq"), /Did you mean "iaf_psc_exp"/);
    assert.throws(() => nestNeuron("stdp_synapse"), /"stdp_synapse" is a synapse.*nestSynapse/);
    assert.throws(() => nestNeuron("dc_generator"), /"dc_generator" is a device.*inject/);
    assert.throws(() => nestNeuron("volume_transmitter"), /is a device/);
    assert.throws(() => nestNeuron("gif_cond_exp"), /"gif_cond_exp" is not implemented/);
  });

  it("names the receptors", () => {
    const of = (name: string) => Object.keys(nestNeuron(name, LISTS[name]).definition.receptors!);
    assert.deepEqual(of("iaf_cond_exp"), ["spikes"]);
    assert.deepEqual(of("parrot_neuron"), ["spikes"]);
    assert.deepEqual(of("iaf_psc_exp_multisynapse"), ["spikes_1", "spikes_2"]);
    assert.deepEqual(of("ht_neuron"), ["AMPA", "NMDA", "GABA_A", "GABA_B"]);
    assert.deepEqual(of("lin_rate_ipn"), []);
  });

  it("gives a parrot that repeats each of several spikes in a step", async () => {
    await using net = new Network({ backend: "wasm" });
    const parrot = net.population(nestNeuron("parrot_neuron"), 1, { spikes: 3 });
    const spikes = net.recordSpikes(parrot);
    await net.run("1 ms");
    assert.deepEqual(Array.from(spikes.steps), [0, 0, 0]);
  });
});

describe("RegisterModel", () => {
  const summing = defineNeuron({
    equations: "V_m : volt\nfast : volt (input)\nslow : 1 (input)",
    parameters: { tau: "1 ms" },
    order: ["integrate", { run: "V_m += fast + 10*slow*mV" }, "threshold", "reset", "deliver"],
    receptors: {
      fast: { positive: "fast", negative: "fast" },
      slow: { positive: "slow", unit: "nA" },
    },
    check: ({ tau }) => tau > 0.005 && "tau is too long",
  });

  it("takes a model's receptors and its check", async () => {
    await using nest = new Nest({ backend: "wasm" });
    nest.RegisterModel("summing", summing);
    const cell = nest.Create("summing", { tau: 4 });
    assert.deepEqual(cell.get("receptor_types"), { fast: 1, slow: 2 });
    const source = nest.Create("spike_generator", { spike_times: [1] });
    nest.Connect(source, cell, null, { weight: -3, receptor_type: 1 });
    nest.Connect(source, cell, null, { weight: 2000, receptor_type: 2 });
    await nest.Simulate(5);
    assertNear(cell.get("V_m"), -3 + 10 * 2, 1e-12);
    assert.throws(() => cell.set({ tau: 6 }), /summing: tau is too long/);
  });

  it("refuses by name what needs a Network", async () => {
    await using nest = new Nest({ backend: "wasm" });
    const variant = nestNeuron("iaf_cond_exp").with({ parameters: { C_m: "1 nF" } });
    assert.throws(() => nest.RegisterModel("mine", variant), /Use "iaf_cond_exp" by its name/);
    const drawing = summing.with({ drawn: { V_m: "rand()*mV" } });
    assert.throws(() => nest.RegisterModel("mine", drawing), /no model with "drawn"/);
  });
});
