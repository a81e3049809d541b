import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron } from "saltatory/equations";
import { Nest } from "saltatory/nest";
import { assertNear, spikesOf, traceOf } from "./traces.ts";

const conductanceBased = defineNeuron({
  equations: `
    dV_m/dt = (g_L*(E_L - V_m) - g_ex*V_m + g_in*(-85*mV - V_m) + I)/C_m : volt (unless refractory)
    dg_ex/dt = -g_ex/(0.2*ms) : siemens
    dg_in/dt = -g_in/tau_syn_in : siemens
    I : amp`,
  parameters: { C_m: "0.25 nF", g_L: "16.6667 nS", E_L: "-70 mV", tau_syn_in: "2 ms" },
  initial: { V_m: "E_L" },
  threshold: "V_m >= -55*mV",
  reset: "V_m = -60*mV",
  refractory: "2 ms",
  method: "rkf45",
  tolerance: { absolute: 1e-3 },
});
const INPUTS = { spikes: { excitatory: "g_ex", inhibitory: "g_in" }, current: "I" };

async function drive(model: string) {
  await using nest = new Nest({ backend: "wasm" });
  nest.RegisterModel("mine", conductanceBased, INPUTS);
  nest.CopyModel(model, "copy", { tau_syn_in: 4 });
  const cell = nest.Create("copy", { C_m: "200 pF" });
  const plastic = { synapse_model: "stdp_synapse", weight: 20 };
  const source = nest.Create("spike_generator", { spike_times: [3, 7, 20, 21, 40] });
  nest.Connect(source, cell, null, { weight: -5, delay: 4 });
  const parrot = nest.Create("parrot_neuron");
  nest.Connect(source, parrot);
  nest.Connect(parrot, cell, null, plastic);
  nest.Connect(nest.Create("dc_generator", { amplitude: 500, start: 5 }), cell);
  const [spikes, trace] = [spikesOf(nest, cell), traceOf(nest, cell, "g_in")];
  await nest.Simulate(60);
  const weight = nest.GetConnections(parrot, cell).get("weight");
  return { spikes: spikes(), numbers: [...trace(), cell.get("V_m"), weight].flat() as number[] };
}

describe("a registered model", () => {
  it("gives the numbers of the built-in model with the same equations", async () => {
    const [mine, builtIn] = [await drive("mine"), await drive("iaf_cond_exp")];
    assert.ok(builtIn.spikes.length > 3);
    assert.deepEqual(mine.spikes, builtIn.spikes);
    builtIn.numbers.forEach((value, k) => assertNear(mine.numbers[k], value, 1e-3));
  });

  it("shows its defaults in NEST's units, and suggests its own names", async () => {
    await using nest = new Nest();
    nest.RegisterModel("mine", conductanceBased, INPUTS);
    assert.deepEqual(nest.GetDefaults("mine", ["C_m", "V_m", "g_L"]), [250, -70, 16.6667]);
    assert.ok(nest.node_models.includes("mine"));
    assert.throws(() => nest.Create("mine", { C_M: 1 }), /Did you mean "C_m"/);
    assert.throws(() => nest.Create("mine", { C_m: "1 mV" }), /must be in pF/);
  });

  it("takes quantities in any of its units, booleans and whole numbers", async () => {
    await using nest = new Nest({ backend: "wasm" });
    const model = defineNeuron({
      equations: "dv/dt = on*slope + rate*step : volt\ncount : integer\nsigma : volt/second**0.5",
      parameters: { on: true, slope: "1 mV/ms", rate: "10 Hz", step: "1 mV" },
    });
    nest.RegisterModel("ramp", model);
    const cells = nest.Create("ramp", 2, { on: [true, false], slope: "3 V/s", rate: "2 kHz" });
    cells.set({ sigma: "1 mV/ms**0.5" });
    assert.throws(() => cells.set({ count: 0.5 }), /whole number/);
    await nest.Simulate(2);
    (cells.get("v") as number[]).forEach((v, k) => assertNear(v, [10, 4][k], 1e-12));
  });

  it("numbers a list of receptors from 1, and tests the threshold after spikes arrive", async () => {
    await using nest = new Nest({ backend: "wasm" });
    const model = defineNeuron({
      equations: "a : volt\nb : volt",
      threshold: "b > 1*mV",
      reset: "b = 0*mV",
    });
    nest.RegisterModel("two", model, { spikes: ["a", "b"] });
    const cell = nest.Create("two");
    const source = nest.Create("spike_generator", { spike_times: [1] });
    assert.throws(() => nest.Connect(source, cell), /no receptor type 0/);
    assert.throws(() => nest.Connect(nest.Create("dc_generator"), cell), /takes no current/);
    nest.Connect(source, cell, null, { receptor_type: 1, weight: -4 });
    nest.Connect(source, cell, null, { receptor_type: 2, weight: 2, delay: 2 });
    const spikes = spikesOf(nest, cell);
    await nest.Simulate(5);
    assert.deepEqual([cell.get("a"), spikes()], [-4, [3]]);
  });

  it("is refused with the reason, and leaves no trace", async () => {
    await using nest = new Nest();
    const refuses = (inputs: object, message: RegExp, name = "mine") =>
      assert.throws(() => nest.RegisterModel(name, conductanceBased, inputs), message);
    refuses({}, /already is a model/, "iaf_psc_exp");
    refuses({ spikes: "g_exc" }, /Did you mean "g_ex"/);
    refuses({ current: "V_m" }, /without a differential equation/);
    refuses({ spikes: { excitatory: "g_ex", inhibitory: "I" } }, /one unit, found nS and pA/);
    refuses({ spike: "g_ex" }, /Did you mean "spikes"/);
    assert.throws(() => nest.RegisterModel("mine", {} as never), /from defineNeuron/);
    assert.ok(!nest.node_models.includes("mine"));
  });
});
