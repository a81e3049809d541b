import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { allToAll, defineNeuron, defineSynapse, Network, quantity } from "saltatory";
import { Nest, nestNeuron, nestSynapse } from "saltatory/nest";
import { assertClose } from "../close.ts";

const TIMES = [3, 14, 15, 33.3, 48, 71, 72, 90];
const CURRENTS = [500, 700, 900];
const MODULATOR = [20, 41.5, 41.5, 66];
const numbers = (value) => [value].flat();

/** A `Nest` stamps a spike with the end of its step, and a `Network` with the start. */
const spiking = (net, stamps) =>
  net.spikeSource(1, {
    indices: stamps.map(() => 0),
    times: quantity(stamps.map((stamp) => stamp - 0.1), "ms"),
  });

async function inNest(name, prepare = (_nest) => {}, weight = 0.8) {
  await using nest = new Nest({ rng_seed: 5, min_delay: 0.1, max_delay: 2 });
  prepare(nest);
  if ("volume_transmitter" in nest.GetDefaults(name)) {
    const [transmitter, relay] = ["volume_transmitter", "parrot_neuron"].map((model) =>
      nest.Create(model)
    );
    nest.Connect(
      nest.Create("spike_generator", { spike_times: MODULATOR.map((time) => time - 2) }),
      relay,
    );
    nest.Connect(relay, transmitter);
    nest.SetDefaults(name, { volume_transmitter: transmitter });
  }
  nest.SetDefaults(name, { weight });
  const cells = nest.Create("iaf_psc_exp", 3, { I_e: CURRENTS, tau_minus: 30 });
  const source = nest.Create("spike_train_injector", { spike_times: TIMES });
  nest.Connect(source, cells, "all_to_all", { synapse_model: name, delay: 1.5 });
  await nest.Simulate(100);
  const weights = nest.GetConnections({ synapse_model: name }).get("weight");
  return { weights, potentials: cells.get("V_m") };
}

async function inNetwork(synapse, weight = 0.8) {
  await using net = new Network({ seed: 5, precision: "f64" });
  const cells = net.population(nestNeuron("iaf_psc_exp"), 3, {
    I_e: quantity(CURRENTS, "pA"),
    tau_minus: "30 ms",
  });
  const link = net.connect(spiking(net, TIMES), cells, {
    rule: allToAll(),
    synapse,
    weight: `${weight} pA`,
    delay: "1.5 ms",
    ...synapse?.definition.onModulator && { modulator: spiking(net, MODULATOR) },
  });
  await net.run("100 ms");
  return {
    weights: link.weights.toDecimal("pA").data,
    potentials: cells.get("V_m").toDecimal("mV").data,
  };
}

function assertAlike(found, expected) {
  assertClose(found.weights, expected.weights, 1e-10, "weights");
  assertClose(found.potentials, expected.potentials, 1e-10, "potentials");
}

const names = (await (async () => {
  await using nest = new Nest();
  return nest.synapse_models;
})()).filter((name) => !name.startsWith("rate_"));

describe("nestSynapse gives in a Network what Nest gives:", () => {
  // A synapse's draws go by the seed and the number of its projection, which are the same here.
  for (const name of names) {
    it(name, async () => {
      const expected = await inNest(name);
      if (/stdp|jonke|vogels/.test(name)) {
        assert.ok(expected.weights.some((weight) => weight !== 0.8));
      }
      assertAlike(await inNetwork(nestSynapse(name)), expected);
    });
  }

  it("a plain weight, of either sign", async () => {
    for (const weight of [80, -80]) {
      assertAlike(
        await inNetwork(undefined, weight),
        await inNest("static_synapse", undefined, weight),
      );
    }
  });
});

describe("the potential of one of NEST's neurons", () => {
  it("can be added to and assigned, though it is held as its distance from E_L", async () => {
    const CASES = [
      [{ to: "V_m", weight: "2 mV" }, -68],
      [{ synapse: defineSynapse({ onPre: "V_m -= 3*mV" }) }, -73],
      [{ synapse: defineSynapse({ onPre: "V_m_post = -61*mV" }) }, -61],
      [{ synapse: defineSynapse({ onPre: "V_m_post *= 0.9" }) }, -63],
    ];
    for (const [options, potential] of CASES) {
      await using net = new Network({ precision: "f64" });
      const cells = net.population(nestNeuron("iaf_psc_delta"), 1);
      net.connect(spiking(net, [1]), cells, { rule: allToAll(), ...options });
      await net.run("1 ms");
      assertClose(cells.get("V_m").toDecimal("mV").data, [potential], 1e-14);
    }
  });
});

describe("poissonInput", () => {
  it("goes to a receptor, by the sign of its weight", async () => {
    await using net = new Network({ precision: "f64" });
    const cells = net.population(nestNeuron("iaf_psc_exp"), 4000);
    const input = (weight) => net.poissonInput(cells, { to: "spikes", rate: "10 kHz", weight });
    ["3 pA", "-5 pA"].forEach(input);
    assert.throws(() => input("(i - 5)*pA"), /needs one value as its weight/);
    await net.run("20 ms");
    const mean = (name) =>
      cells.get(name).toDecimal("pA").data.reduce((sum, each) => sum + each) / 4000;
    // One spike in each step, on average, and a time constant of 20 steps.
    const steady = 1 / -Math.expm1(-1 / 20);
    assertClose([mean("I_syn_ex"), mean("I_syn_in")], [3 * steady, -5 * steady], 0.01);
  });
});

describe("nestSynapse", () => {
  const cell = defineNeuron({ equations: "v : volt", threshold: "abs(t - 20*ms) < dt/2" });

  it("serves any neuron, in its unit and with NEST's time constant", async () => {
    await using net = new Network({ precision: "f64" });
    const cells = net.population(cell, 1);
    const synapse = nestSynapse("stdp_synapse").with({ parameters: { Wmax: "2 mV" } });
    const options = { rule: allToAll(), synapse, to: "v", weight: "1 mV", delay: "1 ms" };
    const link = net.connect(spiking(net, [10.1, 30.1]), cells, options);
    await net.run("40 ms");
    const raised = 0.5 + 0.01 * 0.5 * Math.exp(-11 / 20);
    const weight = 2 * raised * (1 - 0.01 * Math.exp(-9 / 20));
    assertClose(link.weights.toDecimal("mV").data, [weight], 1e-13);
    assertClose(cells.get("v").toDecimal("mV").data, [1 + weight], 1e-13);
  });

  it("refuses what NEST refuses", async () => {
    await using net = new Network();
    const connect = (model, options) => {
      const cells = net.population(nestNeuron(...model), 1);
      return net.connect(cells, cells, { rule: allToAll(), ...options });
    };
    const stdp = { synapse: nestSynapse("stdp_synapse"), weight: "-1 pA" };
    assert.throws(() => connect(["iaf_psc_exp"], stdp), /must have the same sign/);
    const several = ["aeif_cond_alpha_multisynapse", { tau_syn: [2, 5], E_rev: [0, -80] }];
    assert.throws(() => connect(several, { weight: "1 nS" }), /one of the receptors/);
    assert.throws(
      () => connect(several, { to: "spikes_2", weight: "-1 nS" }),
      /no negative weight/,
    );
    assert.equal(net.synapseCount, 0);
  });

  it("refuses by name what it cannot give", () => {
    assert.throws(() => nestSynapse("rate_connection_delayed"), /runs only in a Nest/);
    assert.throws(() => nestSynapse("clopath_synapse"), /"clopath_synapse" is not among/);
    assert.throws(() => nestSynapse("stpd_synapse"), /Did you mean "stdp_synapse"/);
  });
});

const axonal = defineSynapse({
  equations: `
    w : weight_unit
    dx/dt = -x/tau : 1 (event-driven)
    dy/dt = -y/tau : 1 (event-driven)`,
  parameters: { tau: "15 ms", step: "5 weight_unit" },
  onPre: "w -= step*y; send(w); x += 1",
  onPost: "w += step*x; y += 1",
});
const dendritic = defineSynapse({
  delay: "dendritic",
  equations: "w : weight_unit\ndx/dt = -x/tau : 1 (event-driven)",
  parameters: { tau: "15 ms", tau_y: "20 ms", step: "5 weight_unit" },
  history: { y: { tau: "tau_y" } },
  onPre: "w -= step*y; send(w); x += 1",
  onPost: "w += step*x",
});
const OWN = {
  "an axonal rule": axonal,
  "one that names its target's variable": defineSynapse({
    equations: "w : amp",
    onPre: "I_syn_ex_post += w; w *= 0.9",
  }),
  "one that adds to the potential": defineSynapse({
    equations: "w : amp",
    onPre: "V_m_post += w/(100*nS); w *= 0.9",
  }),
  "a dendritic rule": dendritic,
  "a modulated rule": dendritic.with({ onModulator: "w += count*step*x" }),
};

describe("RegisterSynapse", () => {
  for (const [name, model] of Object.entries(OWN)) {
    it(`gives in a Nest what a Network gives, for ${name}`, async () => {
      const expected = await inNetwork(model, 80);
      assert.ok(expected.weights.every((weight) => weight !== 80));
      assertAlike(
        await inNest("mine", (nest) => nest.RegisterSynapse("mine", model), 80),
        expected,
      );
    });
  }

  it("keeps the timing of NEST's own synapses, whichever side its delay is on", async () => {
    const expected = await inNest("static_synapse", undefined, -80);
    for (const delay of ["axonal", "dendritic"]) {
      const model = defineSynapse({ delay, parameters: { weight: "1 pA" }, onPre: "send(weight)" });
      assert.deepEqual(
        await inNest("mine", (nest) => nest.RegisterSynapse("mine", model), -80),
        expected,
      );
    }
  });

  function kernelWith(model, options = {}) {
    const nest = new Nest(options);
    nest.RegisterSynapse("mine", model);
    return { nest, cells: nest.Create("iaf_psc_exp", 2, { I_e: [500, 700] }) };
  }

  it("lets GetConnections read and set the variables, in NEST's units", async () => {
    const { nest, cells } = kernelWith(
      axonal.with({ parameters: { rate: "3 Hz" }, onPost: "y += rate*ms" }),
    );
    await using _ = nest;
    nest.CopyModel("mine", "copy", { tau: "0.02 s" });
    nest.Connect(cells, cells, "one_to_one", { synapse_model: "copy", weight: [1, 2], x: 0.5 });
    const links = nest.GetConnections();
    links.set({ w: ["3 pA", 4], y: [0.1, 0.2] });
    const { weight, w, x, y, tau, step, rate } = links.get([
      "weight",
      "w",
      "x",
      "y",
      "tau",
      "step",
      "rate",
    ]);
    assert.deepEqual([weight, w, x, y, tau, step], [[3, 4], [3, 4], [0.5, 0.5], [0.1, 0.2], [
      20,
      20,
    ], [5, 5]]);
    assert.deepEqual(rate, [0.003, 0.003]);
    links.set({ rate: [0.1, "200 Hz"], x: 0, y: 0, tau: Infinity });
    await nest.Simulate(15);
    assertClose(links.get("y"), [0.1, 0.2], 1e-12);
    assert.throws(() => links.set({ z: 1 }), /Unknown parameter "z" of copy/);
    assert.ok(nest.synapse_models.includes("mine"));
  });

  for (const [name, model] of Object.entries({ axonal, dendritic })) {
    it(`keeps the bits of a ${name} rule on threads and through a checkpoint`, async () => {
      const [whole, first, second] = [1, 2, 2].map((threads) => {
        const { nest } = kernelWith(model, { threads });
        const cells = nest.Create("iaf_psc_exp", 130, { I_e: nest.random.uniform(500, 900) });
        const spec = { synapse_model: "mine", weight: 9, delay: nest.random.uniform(1, 3) };
        nest.Connect(cells, cells, { rule: "fixed_indegree", indegree: 10 }, spec);
        return { nest, outcome: () => [cells.get("V_m"), nest.GetConnections().get("weight")] };
      });
      await whole.nest.Simulate(60);
      await first.nest.Simulate(23);
      await second.nest.restore(await first.nest.save());
      await second.nest.Simulate(37);
      assert.ok(new Set(whole.outcome()[1]).size > 100);
      assert.deepEqual(second.outcome(), whole.outcome());
      for (const { nest } of [whole, first, second]) await nest.dispose();
    });
  }

  it("takes the spikes of a spike_generator, and its weights if the delay is dendritic", async () => {
    for (const delay of ["dendritic", "axonal"]) {
      const { nest } = kernelWith(
        defineSynapse({ delay, parameters: { w: "2 pA" }, onPre: "send(w)" }),
      );
      await using _ = nest;
      const [source, cell] = [
        nest.Create("spike_generator", { spike_times: [1] }),
        nest.Create("iaf_psc_exp"),
      ];
      const meter = nest.Create("multimeter", { record_from: ["I_syn_ex", "I_syn_in"] });
      nest.Connect(source, cell, null, "mine");
      nest.Connect(meter, cell);
      await nest.Simulate(3);
      assert.deepEqual([...meter.events.I_syn_ex], [0, 2]);
      source.set({ spike_times: [4], spike_weights: [-4] });
      if (delay === "axonal") await assert.rejects(nest.Simulate(3), /mine takes no spike_weights/);
      else assert.equal(await nest.Simulate(3).then(() => meter.events.I_syn_in.at(-1)), -8);
    }
  });

  it("takes and checks values in the unit of the target", async () => {
    const { nest } = kernelWith(defineSynapse({
      equations: "w : weight_unit\nslope : weight_unit/second",
      onPre: "send(w)",
      check: ({ w }) => w > 5e-9 && "w is above 5 nS",
    }));
    await using _ = nest;
    const cell = nest.Create("iaf_cond_exp");
    const connect = (spec) => nest.Connect(cell, cell, null, { synapse_model: "mine", ...spec });
    assert.throws(() => connect({ weight: 6 }), /w is above 5 nS/);
    connect({ weight: 4, slope: "5 nS/s" });
    assertClose(nest.GetConnections().get("slope"), 0.005);
  });

  it("shows a modulated rule each event once and in order, whatever the slices", async () => {
    const { nest, cells } = kernelWith(defineSynapse({
      delay: "dendritic",
      equations: "seen : 1\nleast : second",
      onPost: "seen += 1",
      betweenEvents: "least = min(least, elapsed)",
      onModulator: "seen += 0",
    }));
    await using _ = nest;
    const recorder = nest.Create("spike_recorder");
    nest.SetDefaults("mine", { volume_transmitter: nest.Create("volume_transmitter") });
    nest.Connect(cells.at(0), cells.at(1), null, { synapse_model: "mine", delay: 5 });
    nest.Connect(cells.at(1), recorder, null, { delay: 5 });
    for (let run = 0; run < 20; run++) await nest.Simulate(15);
    const seen = recorder.events.times.filter((time) => time <= 295).length;
    assert.deepEqual(nest.GetConnections({ synapse_model: "mine" }).get(["seen", "least"]), {
      seen,
      least: 0,
    });
  });

  it("lets a weight recorder see what a dendritic rule sends", async () => {
    const { nest, cells } = kernelWith(
      defineSynapse({ delay: "dendritic", equations: "w : amp", onPre: "send(w); w *= 2" }),
    );
    await using _ = nest;
    const recorder = nest.Create("weight_recorder");
    nest.SetDefaults("mine", { weight_recorder: recorder });
    nest.Connect(cells.at(1), cells.at(0), null, { synapse_model: "mine", weight: 3 });
    await nest.Simulate(35);
    assert.deepEqual(numbers([...recorder.events.weights]), [3, 6, 12]);
  });

  it("refuses by name a model that Nest cannot run, and adds nothing", async () => {
    await using nest = new Nest();
    const { synapse_models } = nest;
    const refused = (name, model, message) =>
      assert.throws(() => nest.RegisterSynapse(name, model), message);
    refused(
      "mine",
      defineSynapse({ equations: "I_post = v_pre/Mohm : amp (summed)" }),
      /\(summed\)/,
    );
    refused("mine", defineSynapse({ parameters: { target: 1 } }), /another name for "target"/);
    refused("mine", nestNeuron("iaf_psc_exp"), /Expected a model from defineSynapse/);
    refused("stdp_synapse", axonal, /already is a model/);
    assert.deepEqual(nest.synapse_models, synapse_models);
  });

  it("refuses at Connect what does not fit the nodes, and connects nothing", async () => {
    const CASES = [
      [defineSynapse({ onPre: "v_ex_post += 1*mV" }), {}, /v_ex_post/],
      [defineSynapse({ onPre: "send(1*mV)" }), {}, /must have the unit A/],
      [
        defineSynapse({ onPre: "I_syn_ex_post += 1*pA" }),
        { receptor_type: 1 },
        /takes no receptor type/,
      ],
      [defineSynapse({ onPre: "send(pA/N_incoming)" }), {}, /a Nest has no i, j, N/],
      [defineSynapse({ parameters: { on: true } }), { on: 7 }, /on must be 0 or 1/],
      [dendritic, { tau_y: 5 }, /share "tau_y"/],
      [dendritic.with({ onModulator: "x += 1" }), {}, /volume_transmitter first/],
      [
        axonal.with({ check: ({ tau }) => tau > 0.1 && "tau is too long" }),
        { tau: 101 },
        /mine: tau is too long/,
      ],
      [
        defineSynapse({ parameters: { n: 1 }, onPre: "send((2*pA)**n)" }),
        { n: 2 },
        /n is the exponent/,
      ],
    ];
    for (const [model, spec, message] of CASES) {
      const { nest, cells } = kernelWith(model);
      await using _ = nest;
      assert.throws(
        () => nest.Connect(cells, cells, null, { synapse_model: "mine", ...spec }),
        message,
      );
      assert.equal(nest.num_connections, 0);
      await nest.Simulate(1);
    }
  });

  it("refuses defaults that would have no effect", async () => {
    const { nest, cells } = kernelWith(dendritic);
    await using _ = nest;
    nest.RegisterSynapse("early", axonal);
    const weight_recorder = nest.Create("weight_recorder");
    assert.throws(
      () => nest.SetDefaults("early", { weight_recorder }),
      /needs a model with delay: "dendritic"/,
    );
    nest.SetDefaults("mine", { tau_y: 7 });
    nest.Connect(cells, cells, null, "mine");
    await nest.Simulate(1);
    assert.throws(() => nest.SetDefaults("mine", { tau_y: 8 }), /tau_y cannot change any more/);
    assert.equal(nest.GetDefaults("mine", "tau_y"), 7);
  });
});
