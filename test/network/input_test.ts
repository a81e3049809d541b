import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  defineNeuron,
  Network,
  oneToOne,
  quantity,
  rampCurrent,
  sinusoidalCurrent,
  stepCurrent,
  timeSeries,
} from "../../mod.ts";
import { counter, numbers } from "./models.ts";

/** Fails unless the counts have a Poisson law's mean and variance, within five standard errors. */
function assertPoisson(counts, expected) {
  const n = counts.length;
  const mean = counts.reduce((sum, count) => sum + count, 0) / n;
  const variance = counts.reduce((sum, count) => sum + (count - mean) ** 2, 0) / (n - 1);
  assert.ok(Math.abs(mean - expected) <= 5 * Math.sqrt(expected / n), `mean ${mean}`);
  const error = Math.sqrt((expected + 2 * expected ** 2) / n);
  assert.ok(Math.abs(variance - expected) <= 5 * error, `variance ${variance}`);
}

describe("a Poisson source", () => {
  for (const [rate, expected] of [["200 Hz", 4], ["50 kHz", 1000]] as const) {
    it(`at ${rate} has Poisson counts, and every spike reaches its target`, async () => {
      await using net = new Network();
      const [source, cells] = [net.poissonSource(1000, { rate }), net.population(counter, 1000)];
      net.connect(source, cells, { rule: oneToOne(), to: "x", weight: 1 });
      const spikes = net.recordSpikes(source);
      await net.run("20 ms");
      assertPoisson([...spikes.counts()], expected);
      assert.deepEqual(numbers(cells.get("x")), [...spikes.counts()]);
    });
  }

  it("takes a rate for each neuron, and a new one between runs", async () => {
    await using net = new Network();
    const source = net.poissonSource(1000, { rate: "(i >= 500)*kHz" });
    const spikes = net.recordSpikes(source);
    await net.run("10 ms");
    assert.throws(() => source.set({ rate: "-1 Hz" }), /rate/);
    source.slice(500).set({ rate: "2 kHz" });
    await net.run("10 ms");
    assertPoisson([...spikes.counts().subarray(0, 500)], 0);
    assertPoisson([...spikes.counts().subarray(500)], 30);
  });

  for (
    const [kind, rate] of [
      ["an expression of time", "(t > 9.95*ms)*2*kHz # off at first"],
      ["a time series", timeSeries(quantity([0, 2], "kHz"), { dt: "10 ms" })],
    ] as const
  ) {
    it(`follows ${kind}`, async () => {
      await using net = new Network();
      const spikes = net.recordSpikes(net.poissonSource(1000, { rate }));
      await net.run("20 ms");
      assert.equal(spikes.steps[0], 100);
      assertPoisson([...spikes.counts()], 20);
    });
  }
});

describe("Poisson input", () => {
  it("adds the spikes of all its sources, anew for each neuron, step and input", async () => {
    await using net = new Network();
    const cells = net.population(counter, 2001);
    for (const _ of [1, 2]) {
      net.poissonInput(cells.slice(1), { to: "x", rate: "20 Hz", sources: 1000, weight: 0.5 });
    }
    await net.run("5 ms");
    const [outside, ...counts] = numbers(cells.get("x")).map((x) => 2 * x);
    assertPoisson(counts, 200);
    assert.deepEqual([outside, net.synapseCount], [0, 0]);
  });
});

describe("a spike source", () => {
  it("takes spikes in any order, and counts each of several in a step", async () => {
    await using net = new Network({ dt: "1 ms" });
    const source = net.spikeSource(2, {
      indices: [1, 0, 1, 1],
      times: quantity([3.9, 5, 0, 3], "ms"),
    });
    const cells = net.population(counter, 2);
    net.connect(source, cells, { rule: oneToOne(), to: "x", weight: 1, delay: "2 ms" });
    const spikes = net.recordSpikes(source);
    await net.run("10 ms");
    assert.deepEqual([[...spikes.steps], [...spikes.indices]], [[0, 3, 3, 5], [1, 1, 1, 0]]);
    assert.deepEqual(numbers(cells.get("x")), [1, 3]);
  });

  it("may have no spikes", async () => {
    await using net = new Network();
    const spikes = net.recordSpikes(net.spikeSource(2, { indices: [], times: [] }));
    await net.run("1 ms");
    assert.equal(spikes.count, 0);
  });
});

describe("an injected current", () => {
  const capacitor = defineNeuron({ equations: "dq/dt = I : coulomb\n I : amp" });

  /** The current in nA into the last of three neurons, in each step of 1 ms. */
  async function flow(...currents) {
    await using net = new Network({ dt: "1 ms", precision: "f64" });
    const cells = net.population(capacitor, 3);
    for (const current of currents) net.inject(cells.slice(1), { to: "I", current });
    const trace = net.recordState(cells, "q", { indices: [2] });
    await net.run("7 ms");
    assert.equal(numbers(cells.get("q"), "pC")[0], 0);
    const charge = numbers(trace.get("q"), "pC");
    return charge.slice(1).map((q, step) => Math.round(1e9 * (q - charge[step])) / 1e9 + 0);
  }

  const pulse = stepCurrent({ amplitude: "2 nA", start: "1 ms", stop: "3 ms" });
  for (
    const [name, currents, expected] of [
      ["a pulse", [pulse], [0, 2, 2, 0, 0, 0]],
      ["a staircase", [
        stepCurrent({ times: quantity([1, 4], "ms"), amplitudes: quantity([3, -1], "nA") }),
      ], [0, 3, 3, 3, -1, -1]],
      ["a ramp", [rampCurrent({ from: "1 nA", to: "9 nA", start: "1 ms", stop: "5 ms" })], [
        0,
        1,
        3,
        5,
        7,
        0,
      ]],
      ["a sinusoid", [
        sinusoidalCurrent({
          amplitude: "2 nA",
          frequency: "250 Hz",
          offset: "1 nA",
          start: "1 ms",
        }),
      ], [0, 1, 3, 1, -1, 1]],
      ["a sum, with i counted in the slice", [pulse, "(i + t/ms)*nA"], [1, 4, 5, 4, 5, 6]],
    ] as const
  ) it(`can be ${name}`, async () => assert.deepEqual(await flow(...currents), expected));

  it("neither replaces a value that was set, nor lets one be set in vain", async () => {
    await using net = new Network();
    const cells = net.population(capacitor, 2, { I: "i*nA" });
    assert.throws(() => net.inject(cells, { to: "I", current: pulse }), /would replace it/);
    net.inject(cells.slice(0, 1), { to: "I", current: pulse });
    assert.throws(() => cells.set({ I: "1 nA" }), /cannot be set/);
    cells.slice(1).set({ I: "2 nA" });
  });
});
