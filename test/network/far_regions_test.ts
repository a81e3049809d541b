import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  defineNeuron,
  defineSynapse,
  fixedOutdegree,
  Network,
  quantity,
} from "saltatory";
import { native } from "saltatory/kernels";
import { Nest } from "saltatory/nest";
import { withFarRegions } from "../heap_policy.ts";
import { build as buildKernel } from "../nest/checkpoint_kernel.ts";
import { needs } from "../requirements.ts";
import { buildNetwork } from "./checkpoint_network.ts";
import { counter, numbers } from "./models.ts";
import { NETWORKS, outcome } from "./placement_networks.ts";

const compiler = needs("A C compiler", (await native.probe()).available);

describe("far regions keep the bits", () => {
  for (const [name, build] of Object.entries(NETWORKS)) {
    it(`of ${name}, on two threads`, compiler, async () => {
      const near = await outcome(build, { backend: "wasm", threads: 2 });
      const far = await withFarRegions(() => outcome(build, { threads: 2 }));
      assert.deepEqual(far, { ...near, backend: "native" });
    });
  }

  for (const [name, build] of [["Network", buildNetwork], ["Nest", buildKernel]] as const) {
    it(`of a ${name}, and of its checkpoints`, compiler, async () => {
      const started = (backend) => {
        const { net, nest, outcome } = build({ backend });
        const run = () => net?.run("30 ms") ?? nest.Simulate(30);
        return { own: net ?? nest, run, outcome };
      };
      const near = started("wasm");
      const [far, restored] = await withFarRegions(() => ["native", "native"].map(started));
      for (const { run } of [near, far]) await run();
      await restored.own.restore(await far.own.save());
      for (const { run } of [near, far, restored]) await run();
      assert.deepEqual(far.outcome(), near.outcome());
      assert.deepEqual(restored.outcome(), near.outcome());
      for (const { own } of [near, far, restored]) await own.dispose();
    });
  }

  for (const [name, leastFarBytes] of [["both", 0], ["one", 20_000]] as const) {
    it(`where weights choose between two rings, ${name} of them far`, compiler, async () => {
      const potentials = async () => {
        await using nest = new Nest({ rng_seed: 2 });
        const cells = nest.Create("iaf_psc_exp", 40, { I_e: nest.random.uniform(400, 900) });
        const [rule, weight] = [{ rule: "fixed_indegree", indegree: 30 }, nest.random.normal(0, 9)];
        nest.Connect(cells, cells, rule, { weight, delay: 1 });
        nest.Connect(cells, cells, rule, { weight: 3, delay: 12 });
        await nest.Simulate(50);
        return cells.get("V_m");
      };
      assert.deepEqual(await withFarRegions(potentials, leastFarBytes), await potentials());
    });
  }

  it(
    "where projections are alike, and only the larger ones are far",
    compiler,
    () =>
      withFarRegions(async () => {
        await using net = new Network({ threads: 1 });
        const source = net.spikeSource(1, { indices: [0], times: quantity([0], "ms") });
        const cell = net.population(counter, 1);
        for (const outdegree of [10, 5000, 20, 6000, 30, 7000]) {
          const rule = fixedOutdegree(outdegree);
          net.connect(source, cell, { rule, to: "x", weight: 1 });
        }
        await net.run("1 ms");
        assert.deepEqual([net.backend, ...numbers(cell.get("x"))], ["native", 18_060]);
      }, 4096),
  );

  it("while a queue of delays overflows and grows", compiler, () =>
    withFarRegions(async () => {
      await using net = new Network({ threads: 2 });
      const cells = net.population(counter, 200);
      const indices = Array.from({ length: 300 }, (_, k) => k % 100);
      const times = quantity(indices.map((_, k) => 5 * Math.floor(k / 100)), "ms");
      const sources = net.spikeSource(100, { indices, times });
      net.connect(sources, cells, { rule: allToAll(), to: "x", weight: "j", delay: "(i % 3)*ms" });
      for (let run = 0; run < 5; run++) await net.run("3 ms");
      assert.deepEqual(numbers(cells.get("x")), Array.from({ length: 200 }, (_, j) => 300 * j));
    }));
});

describe("a fault in a far region", () => {
  it("is reported with its neuron and population", compiler, () =>
    withFarRegions(async () => {
      await using net = new Network();
      net.population(counter, 10);
      const model = defineNeuron({ equations: "dx/dt = sqrt(y)/ms : 1\ny : 1" });
      net.population(model, 10, { y: "8 - i" });
      await assert.rejects(net.run("1 ms"), /"x" of neuron 9 in population 1 turned NaN/);
    }));
});

describe("auto, with far regions,", () => {
  it("is on native before it has run, and says why", compiler, () =>
    withFarRegions(async () => {
      await using net = new Network();
      net.population(counter, 10);
      const { backend, reason } = await net.explain();
      assert.equal(backend, "native");
      assert.match(reason, /outgrown WebAssembly's memory/);
    }));

  it("moves a network that outgrows linear memory between runs", compiler, async () => {
    const run = async (net) => {
      await net.run("1 ms");
      assert.equal(net.backend, "wasm");
      const idle = net.population(counter, 10);
      net.connect(idle, idle, {
        rule: fixedOutdegree(1e5),
        synapse: defineSynapse({ equations: "w : 1" }),
      });
      await net.run("39 ms");
    };
    const far = await withFarRegions(() => outcome(NETWORKS.COBA, {}, run), 1 << 20);
    const near = await outcome(NETWORKS.COBA, { backend: "wasm" });
    assert.deepEqual([far.hash, far.backend], [near.hash, "native"]);
  });
});
