import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import { allToAll } from "../../src/connect/mod.ts";
import { defineNeuron, defineSynapse } from "../../src/equations/mod.ts";
import { Network } from "../../src/network/mod.ts";
import { quantity } from "../../src/units/mod.ts";

/** `count` is the number of the step, from 1, and `got` is the input of the step before. */
const counter = defineNeuron({
  equations: "count : 1\ngot : 1\ndrive : 1 (input)",
  initial: { count: 1 },
  order: ["integrate", { run: "count += 1; got = drive" }, "threshold", "reset", "deliver"],
});
const synapse = defineSynapse({ equations: "w : 1\ndrive_post = w*count_pre : 1 (continuous)" });

describe("a continuous connection", () => {
  for (const backend of ["wasm", "reference"] as const) {
    it(`gives each target the term of a delay ago, and nothing before, on ${backend}`, async () => {
      await using net = new Network({ dt: "1 ms", backend });
      const [source, targets] = [net.population(counter, 1), net.population(counter, 3)];
      const delay = quantity([0, 1, 3], "ms");
      net.connect(source, targets, { rule: allToAll(), synapse, weight: [1, 10, 100], delay });
      const trace = net.recordState(targets, "got");
      await net.run("2 ms");
      await net.run("4 ms");
      assert.deepEqual(trace.get("got").mantissa.toArray(), [
        [0, 0, 0],
        [1, 0, 0],
        [2, 10, 0],
        [3, 20, 0],
        [4, 30, 100],
        [5, 40, 200],
      ]);
    });
  }

  it("sums over sources and projections, and keeps what is in flight when one is added", async () => {
    await using net = new Network({ dt: "1 ms" });
    const [sources, target] = [net.population(counter, 2), net.population(counter, 1)];
    net.connect(sources, target, { rule: allToAll(), synapse, weight: 1, delay: "2 ms" });
    await net.run("3 ms");
    net.connect(sources, target, { rule: allToAll(), synapse, weight: 100, delay: "9 ms" });
    await net.run("1 ms");
    assert.equal(target.get("got").mantissa.data[0], 2 * 2);
    await net.run("9 ms");
    assert.equal(target.get("got").mantissa.data[0], 2 * 11 + 200 * 4);
  });

  it("must end on an input of the target", async () => {
    await using net = new Network();
    const cells = net.population(counter, 1);
    for (const name of ["got_post", "drive_pre"]) {
      assert.throws(() => {
        const synapse = defineSynapse({ equations: `${name} = count_pre : 1 (continuous)` });
        net.connect(cells, cells, { rule: allToAll(), synapse });
      }, /adds to an input of its target/);
    }
  });
});
