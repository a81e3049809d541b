import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { allToAll, defineNeuron, defineSynapse, Network } from "../../mod.ts";
import { clock, numbers } from "./models.ts";

describe("a spike recorder", () => {
  it("counts within its slice, from the time when it was made", async () => {
    await using net = new Network({ dt: "1 ms" });
    const cells = net.population(clock, 4, { period: [1, 2, 5, 100] });
    await net.run("10 ms");
    const spikes = net.recordSpikes(cells.slice(1));
    assert.equal(spikes.meanRate().toDecimal("Hz"), 0);
    await net.run("10 ms");
    assert.deepEqual([...spikes.counts()], [5, 2, 0]);
    assert.deepEqual(spikes.trains().map((train) => numbers(train, "ms")), [[11, 13, 15, 17, 19], [
      14,
      19,
    ], []]);
    assert.equal(spikes.meanRate().toDecimal("Hz"), 7000 / 30);
    spikes.clear();
    await net.run("2 ms");
    assert.deepEqual([[...spikes.steps], `${spikes.start}`, `${spikes.duration}`], [
      [21],
      "20 ms",
      "2 ms",
    ]);
  });

  it("keeps only the chosen neurons, under their own indices", async () => {
    await using net = new Network({ dt: "1 ms" });
    const spikes = net.recordSpikes(net.population(clock, 40, { period: 5 }), { indices: [33, 2] });
    await net.run("10 ms");
    assert.deepEqual([...spikes.indices], [2, 33, 2, 33]);
    assert.equal(spikes.meanRate().toDecimal("Hz"), 200);
  });
});

describe("a rate recorder", () => {
  it("divides each bin by the time that it has run", async () => {
    await using net = new Network({ dt: "1 ms" });
    const rate = net.recordRate(net.population(clock, 2, { period: [2, 10] }), { bin: "4 ms" });
    await net.run("10 ms");
    assert.deepEqual(numbers(rate.times, "ms"), [0, 4, 8]);
    assert.deepEqual(numbers(rate.rates, "Hz"), [250, 250, 500]);
    await net.run("2 ms");
    assert.deepEqual(numbers(rate.rates, "Hz"), [250, 250, 375]);
  });
});

describe("a state recorder", () => {
  it("samples chosen neurons and subexpressions at its interval, across runs", async () => {
    await using net = new Network({ dt: "1 ms", precision: "f64" });
    const model = defineNeuron({ equations: "dv/dt = i*mV/ms : volt\n twice = 2*v : volt" });
    const cells = net.population(model, 5).slice(1);
    const trace = net.recordState(cells, ["v", "twice"], { every: "2 ms", indices: [3, 0] });
    await net.run("3 ms");
    await net.run("3 ms");
    assert.deepEqual(numbers(trace.times, "ms"), [0, 2, 4]);
    assert.deepEqual(trace.get("twice").toDecimal("mV").toArray(), [[0, 0], [16, 4], [32, 8]]);
    assert.deepEqual([...trace.indices], [3, 0]);
    assert.throws(() => trace.get("twce"), /mean "twice"/);
  });

  it("samples synapses", async () => {
    await using net = new Network({ dt: "1 ms" });
    const cells = net.population(clock, 2, { period: [1, 2] });
    const synapse = defineSynapse({ equations: "w : 1", onPre: "w += 1 + j" });
    const trace = net.recordState(net.connect(cells, cells, { rule: allToAll(), synapse }), "w");
    await net.run("3 ms");
    assert.deepEqual(trace.get("w").toDecimal().toArray(), [[0, 0, 0, 0], [1, 2, 0, 0], [
      2,
      4,
      1,
      2,
    ]]);
  });
});
