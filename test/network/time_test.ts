import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, fromLists, Network, oneToOne, quantity } from "../../mod.ts";
import { clock, counter, numbers } from "./models.ts";

describe("time", () => {
  it("makes 0.3 ms at 0.1 ms three steps, as a duration, a delay and a refractory period", async () => {
    await using net = new Network({ dt: "0.1 ms" });
    const eager = defineNeuron({ equations: "x : 1", threshold: "True", refractory: "0.3 ms" });
    const cells = net.population(eager, 1);
    const spikes = net.recordSpikes(cells);
    const link = net.connect(cells, cells, {
      rule: oneToOne(),
      to: "x",
      weight: 1,
      delay: "0.3 ms",
    });
    await net.run("0.3 ms");
    assert.equal(net.time.toDecimal("ms"), 0.3);
    await net.run("0.7 ms");
    assert.deepEqual([...spikes.steps], [0, 3, 6, 9]);
    assert.deepEqual(numbers(link.delays, "ms"), [0.3]);
  });

  it("adds up durations that are not whole steps, also across a checkpoint", async () => {
    await using first = new Network({ dt: "0.3 ms" });
    await first.run("50 ms");
    const folder = await Deno.makeTempDir();
    await first.save(`${folder}/half`);
    await using second = new Network({ dt: "0.3 ms" });
    await second.restore(`${folder}/half`).finally(() => Deno.remove(folder, { recursive: true }));
    for (const net of [first, second]) {
      await net.run("40 ms");
      assert.equal(Math.round(net.time.toDecimal("ms") / 0.3), 300);
    }
  });

  it("puts a spike at 353538.4 ms on its own step", async () => {
    await using net = new Network({ dt: "0.1 ms" });
    const times = [353538.3, 353538.4, 353538.5];
    const source = net.spikeSource(1, { indices: [0, 0, 0], times: quantity(times, "ms") });
    const spikes = net.recordSpikes(source);
    await net.run("353539 ms");
    assert.deepEqual([...spikes.steps], [3535383, 3535384, 3535385]);
    assert.deepEqual(numbers(spikes.times, "ms"), times);
  });

  it("keeps stamps and refractory periods exact in f32 after hours of model time", async () => {
    // Beyond 2^24 steps, f32 no longer tells one step from the next.
    await using net = new Network({ dt: "0.5 ms", precision: "f32" });
    const late = defineNeuron({
      equations: "x : 1",
      threshold: "t > 8999989.75*ms",
      refractory: "1.5 ms",
    });
    const spikes = net.recordSpikes(net.population(late, 1));
    await net.run("2.5 hours");
    const expected = [0, 1, 2, 3, 4, 5, 6].map((k) => 8999990 + 1.5 * k);
    assert.deepEqual(numbers(spikes.times, "ms"), expected);
  });

  it("makes a refractory period the same number of steps every time", async () => {
    await using net = new Network({ dt: "0.1 ms" });
    const model = defineNeuron({
      equations: "pause : second",
      threshold: "True",
      refractory: "pause",
    });
    const spikes = net.recordSpikes(net.population(model, 40, { pause: "(i + 1)*0.1*ms" }));
    await net.run("1 s");
    const last = new Map();
    const { steps } = spikes;
    spikes.indices.forEach((neuron, k) => {
      if (last.has(neuron)) assert.equal(steps[k] - last.get(neuron), neuron + 1);
      last.set(neuron, steps[k]);
    });
    assert.equal(last.size, 40);
  });
});

describe("delays", () => {
  const delays = [0, 1, 2, 7, 100, 255, 256, 700];
  for (const delivery of ["post", "pre"] as const) {
    for (const shared of [true, false]) {
      it(`let nothing arrive early (${delivery}, ${shared ? "shared" : "each"})`, async () => {
        await using net = new Network({ dt: "1 ms" });
        const source = net.spikeSource(1, { indices: [0], times: ["0 ms"] });
        const cells = net.population(counter, delays.length);
        const lists = shared ? delays.map((_, k) => [k]) : [delays.map((_, k) => k)];
        for (const targets of lists) {
          net.connect(source, cells, {
            rule: fromLists(targets.map(() => 0), targets),
            to: "x",
            weight: 1,
            delay: quantity(targets.map((k) => delays[k]), "ms"),
            delivery,
          });
        }
        const trace = net.recordState(cells, "x");
        await net.run("1500 ms");
        const expected = Array.from({ length: 1500 }, (_, step) => delays.map((d) => +(step > d)));
        assert.deepEqual(trace.get("x").toDecimal().toArray(), expected);
      });
    }
  }

  it("keep spikes in flight on their old delay when it is changed", async () => {
    await using net = new Network({ dt: "1 ms" });
    const source = net.spikeSource(1, { indices: [0, 0], times: ["2 ms", "6 ms"] });
    const cell = net.population(counter, 1);
    const link = net.connect(source, cell, {
      rule: oneToOne(),
      to: "x",
      weight: 1,
      delay: "10 ms",
    });
    const trace = net.recordState(cell, "x");
    await net.run("5 ms");
    link.set({ delay: "1 ms" });
    await net.run("15 ms");
    const x = numbers(trace.get("x"));
    assert.deepEqual([x.indexOf(1), x.indexOf(2), x.at(-1)], [8, 13, 2]);
  });

  it("bring a new projection no spike from before it was made", async () => {
    await using net = new Network({ dt: "0.1 ms" });
    const [source, cell] = [net.population(clock, 1), net.population(counter, 1)];
    await net.run("10 ms");
    net.connect(source, cell, { rule: oneToOne(), to: "x", weight: 1, delay: "5 ms" });
    await net.run("7 ms");
    assert.deepEqual(numbers(cell.get("x")), [2]);
  });
});
