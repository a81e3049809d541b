import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Network, oneToOne, quantity } from "saltatory";
import {
  conductanceNeuron,
  defineChannel,
  dualExponentialKinetics,
  exponentialKinetics,
  hodgkinHuxley,
  leak,
  lif,
  sodiumTM1991,
  withHardReset,
  withReceptors,
} from "saltatory/models";
import { assertClose } from "../close.ts";

describe("conductanceNeuron", () => {
  it("keeps two channels of one kind apart, and rests at their weighted mean", async () => {
    const other = leak.with({ parameters: { E: "-30 mV", g_max: "0.3 mS/cm**2" } });
    await using net = new Network({ precision: "f64" });
    const cell = net.population(conductanceNeuron({ a: leak, b: other }, { A: "0.002 cm**2" }), 1, {
      I: "4 nA",
    });
    await net.run("100 ms");
    assertClose(cell.get("V").toDecimal("mV").data, (-70 * 0.1 - 30 * 0.3 + 2) / 0.4);
  });

  it("renames a gate but not the unit of the same name, and lets a channel read another", async () => {
    const pool = defineChannel({
      equations:
        "I = 0*amp/meter**2 : amp/m**2 # m: a gate\ndm/dt = (1 - m)/ms : 1; c = m*1.e-3*molar : mM",
    });
    const gated = defineChannel({
      equations: "I = c_pool/mM*uA/cm**2 : amp/meter**2",
      reads: { c_pool: "mM" },
    });
    await using net = new Network({ precision: "f64" });
    const cell = net.population(conductanceNeuron({ gated, pool }), 1);
    await net.run("2 ms");
    assertClose(cell.get("I_gated").toDecimal("uA/cm**2").data, 1 - Math.exp(-2));
  });

  it("refuses what is not a channel, and a channel without a current density", () => {
    assert.throws(() => conductanceNeuron({ Na: lif as never }), /"Na" must be a channel model/);
    assert.throws(() => conductanceNeuron({ "N a": leak }), /must be a name/);
    assert.throws(() => defineChannel({ equations: "x : 1" }), /current density: unknown name "I"/);
    assert.throws(
      () => defineChannel({ equations: "I = V/ohm : amp" }),
      /current density.*must have the unit/,
    );
    assert.throws(
      () => sodiumTM1991.with({ parameters: { gmax: "1 mS/cm**2" } }),
      /Did you mean "g_max"/,
    );
  });
});

describe("a conductance-based neuron", () => {
  it("counts a jump across its threshold as one spike", async () => {
    await using net = new Network();
    const cell = net.population(hodgkinHuxley, 1);
    const source = net.spikeSource(1, { indices: [0], times: quantity([1], "ms") });
    net.connect(source, cell, { rule: oneToOne(), to: "V", weight: "110 mV" });
    const spikes = net.recordSpikes(cell);
    await net.run("10 ms");
    assert.equal(spikes.count, 1);
  });
});

describe("withReceptors and withHardReset", () => {
  it("refuse a model that they do not fit, and a name that is taken", () => {
    const receptor = { kinetics: exponentialKinetics };
    assert.throws(() => withHardReset(hodgkinHuxley), /expects a neuron model whose reset/);
    assert.throws(() => withReceptors(exponentialKinetics, { a: receptor }), /declares its input/);
    assert.throws(
      () => withReceptors(lif, { a: { kinetics: lif } }),
      /must define "g" and "arriving"/,
    );
    assert.throws(
      () => withReceptors(lif, { a: { ...receptor, E: "0 mV", scale: "1 V" } }),
      /not both/,
    );
    assert.throws(() => withReceptors(lif, { jump: receptor }), /"jump" is defined twice/);
  });

  it("refuse a dual exponential whose time constants are equal", () => {
    const receptor = (tau_rise: string) => ({
      kinetics: dualExponentialKinetics.with({ parameters: { tau_rise } }),
    });
    assert.throws(() => withReceptors(lif, { a: receptor("0.01 s") }), /"a" must differ/);
    assert.doesNotThrow(() => withReceptors(lif, { a: receptor("9 ms") }));
  });
});
