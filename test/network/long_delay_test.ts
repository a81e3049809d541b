import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, defineSynapse, fixedIndegree, fixedOutdegree, Network } from "saltatory";
import { Nest } from "saltatory/nest";

const cell = defineNeuron({ equations: "v : 1", threshold: "v > 1", reset: "v = 0" });
const REFUSAL = /^OutOfMemoryError: .* during a delay of .* Shorten the delay/;
const sparse = { rule: fixedIndegree(1), to: "v", weight: 0.1 } as const;

/** A million neurons, whose spikes take 125 KB a step, and ten. */
function sides() {
  const net = new Network({ backend: "wasm", threads: 1 });
  return [net, net.population(cell, 1e6), net.population(cell, 10)] as const;
}

describe("a delay that memory cannot hold is refused", () => {
  const sending = defineSynapse({ delay: "dendritic", equations: "w : 1", onPre: "send(w)" });
  const outward = { ...sparse, rule: fixedOutdegree(1) };
  const calls = {
    "for stored synapses": (net, many, few) => net.connect(many, few, { ...sparse, delay: "6 s" }),
    "for regenerated ones": (net, many, few) =>
      net.connect(many, few, { ...outward, regenerate: true, delay: "6 s" }),
    "for the targets' input": (net, many, few) =>
      net.connect(few, many, { ...outward, synapse: sending, delay: "200 ms" }),
  };
  for (const [name, call] of Object.entries(calls)) {
    it(`by connect, ${name}`, async () => {
      const [net, many, few] = sides();
      await using _ = net;
      const before = net.memoryBytes;
      assert.throws(() => call(net, many, few), REFUSAL);
      assert.deepEqual([net.synapseCount, net.memoryBytes], [0, before]);
      await net.run("0.1 ms");
    });
  }

  it("by set, which keeps the old values", async () => {
    const [net, many, few] = sides();
    await using _ = net;
    const link = net.connect(many, few, { ...sparse, delay: "1 ms" });
    const values = () => `${link.weights} ${link.delays}`;
    const before = values();
    assert.throws(() => link.set({ w: 2, delay: "(5 + rand())*second" }), REFUSAL);
    assert.equal(values(), before);
    await net.run("0.1 ms");
  });

  it("if it fits only without the delays of other projections", async () => {
    const [net, many, few] = sides();
    await using _ = net;
    const more = net.population(cell, 1.2e6);
    // Spikes of one population are kept once for all of its projections.
    for (let k = 0; k < 3; k++) net.connect(many, few, { ...sparse, delay: "1.5 s" });
    assert.throws(() => net.connect(more, few, { ...sparse, delay: "1.5 s" }), REFUSAL);
  });

  it("by a Nest's Connect, small or large, and by its set", async () => {
    await using nest = new Nest({ backend: "wasm", threads: 1 });
    const cells = nest.Create("iaf_psc_delta", 100_000);
    const [one, generator] = [cells.slice(0, 1), nest.Create("poisson_generator")];
    for (const [pre, post] of [[one, one], [one, cells], [generator, one]]) {
      assert.throws(() => nest.Connect(pre, post, "all_to_all", { delay: 6000 }), REFUSAL);
    }
    assert.equal(nest.num_connections, 0);
    nest.Connect(one, one);
    assert.throws(() => nest.GetConnections().set({ weight: 5, delay: 6000 }), REFUSAL);
    assert.deepEqual([nest.GetConnections().get("weight"), nest.max_delay].flat(), [1, 1]);
    await nest.Simulate(1);
  });
});
