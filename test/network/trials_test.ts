import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { allToAll, defineSynapse, Network } from "saltatory";
import { webgpuBackend } from "saltatory/kernels";
import { Nest } from "saltatory/nest";
import { altered, needsGpu, newDevice } from "../gpu_devices.ts";
import { compiledDuring } from "./compilations.ts";
import { clock, counter, numbers } from "./models.ts";
import { NETWORKS } from "./placement_networks.ts";

const rewarded = defineSynapse({
  equations: "w : 1\nreward : 1 (shared)",
  onPre: "x_post += w + 2*reward",
});

function closedLoop(net) {
  const [source, target] = [net.population(clock, 4), net.population(counter, 8)];
  const link = net.connect(source, target, { rule: allToAll(), synapse: rewarded, weight: 1 });
  return { source, target, link };
}

/** Fails if anything is compiled in the trials after the first few. */
async function assertSettles(trial, first = 1) {
  for (let k = 0; k < first; k++) await trial(k);
  const compiled = await compiledDuring(async () => {
    for (let k = first; k < first + 6; k++) await trial(k);
  });
  assert.deepEqual(compiled.map(({ name }) => name), []);
}

for (const threads of [1, 2]) {
  describe(`on ${threads} thread(s), nothing is compiled again after`, () => {
    const options = { backend: "wasm", threads } as const;

    it("a new value that all synapses share", async () => {
      await using net = new Network(options);
      const { target, link } = closedLoop(net);
      await net.run("1 ms");
      await assertSettles(async (k) => {
        const [w, reward] = [3 + k, k / 4];
        const [before] = numbers(target.get("x"));
        link.set({ w, reward });
        await net.run("1 ms");
        assert.equal(numbers(target.get("x"))[0] - before, 4 * (w + 2 * reward));
      });
    });

    it("the same expression", async () => {
      await using net = new Network(options);
      const { target } = closedLoop(net);
      const seen = new Set();
      await net.run("1 ms");
      await assertSettles(async () => {
        target.set({ x: "i + rand()" });
        assert.deepEqual(numbers(target.get("x")).map(Math.floor), [0, 1, 2, 3, 4, 5, 6, 7]);
        seen.add(numbers(target.get("x"))[0]);
        await net.run("1 ms");
      });
      assert.equal(seen.size, 7);
    });

    it("a checkpoint, and then a new parameter of the neurons", async () => {
      for (const settling of ["0 ms", "1 ms"]) {
        await using net = new Network(options);
        const { source, target } = closedLoop(net);
        await net.run(settling);
        const [saved, [before]] = [await net.save(), numbers(target.get("x"))];
        await assertSettles(async (k) => {
          await net.restore(saved);
          source.set({ period: 2 + k });
          await net.run("12.5 ms");
          assert.equal(numbers(target.get("x"))[0] - before, 4 * Math.floor(12.5 / (2 + k)));
        }, 2);
      }
    });

    for (const [name, build] of Object.entries(NETWORKS)) {
      it(`a checkpoint of ${name}, which goes on as it did`, async () => {
        await using net = new Network({ seed: 3, ...options });
        const spikes = net.recordSpikes(build(net));
        await net.run("30 ms");
        const [saved, before] = [await net.save(), spikes.count];
        await net.run("10 ms");
        const expected = [spikes.indices, spikes.steps];
        assert.ok(spikes.count > before);
        await assertSettles(async (k) => {
          // What the plan knows of the steps after the checkpoint must not outlast it.
          await net.restore(saved);
          net.reseed(4);
          await net.run(`${0.1 * (1 + k)} ms`);
          net.reseed(3);
          await net.run("1 ms");
          await net.restore(saved);
          await net.run("10 ms");
          assert.deepEqual([spikes.indices, spikes.steps], expected);
        });
      });
    }

    it("a checkpoint of a Nest, and then new weights and values", async () => {
      await using nest = new Nest(options);
      const [source, cells] = [
        nest.Create("iaf_psc_delta", 1, { I_e: 5000 }),
        nest.Create("iaf_psc_delta", 300, { tau_m: 1e15, V_th: 1e6 }),
      ];
      nest.Connect(source, cells, null, { weight: 1 });
      await nest.Simulate(1);
      const saved = await nest.save();
      await assertSettles(async (k) => {
        await nest.restore(saved);
        cells.set({ V_m: nest.random.uniform(k + 2, k + 2.5) });
        nest.GetConnections().set({ weight: 100 * (k + 2) });
        await nest.Simulate(2);
        assert.deepEqual(new Set(cells.get("V_m").map(Math.floor)), new Set([101 * (k + 2)]));
      }, 2);
    });
  });
}

it("a step that is run again after a checkpoint delivers its own spikes", async () => {
  await using net = new Network();
  const source = net.population(clock, 4);
  const targets = [1, 2, 3].map(() => net.population(counter, 1));
  for (const target of targets) {
    net.connect(source, target, { rule: allToAll(), to: "x", weight: 1 });
  }
  await net.run("0.1 ms");
  const saved = await net.save();
  for (const firing of [1, 3, 2]) {
    await net.restore(saved);
    source.set({ phase: `int(i < ${firing})` });
    await net.run("0.1 ms");
    assert.deepEqual(targets.flatMap((target) => numbers(target.get("x"))), [
      firing,
      firing,
      firing,
    ]);
  }
});

describe("a new shared value", () => {
  it("gives the bits of a network that has had it from the start", async () => {
    const synapse = defineSynapse({
      equations: "w : 1\ndtrace/dt = (0.3*gain - trace)/(tau/3) : 1 (event-driven)",
      parameters: { tau: "7 ms", gain: 0.7 },
      onPre: "x_post += w*gain/3 + trace**gain; trace += 0.1*w",
    });
    const build = (net) => {
      const target = net.population(counter, 8);
      return {
        target,
        link: net.connect(net.population(clock, 4), target, {
          rule: allToAll(),
          synapse,
          weight: 0.3,
        }),
      };
    };
    await using net = new Network({ precision: "f64" });
    const { target, link } = build(net);
    await net.run("2 ms");
    for (const [k, gain] of [0.9, 0.5, 0, 1, 2, 1.1].entries()) {
      link.set({ gain, tau: `${5 + k} ms`, w: gain / 7 });
      await using fresh = new Network({ precision: "f64" });
      const other = build(fresh);
      await fresh.restore(await net.save());
      await Promise.all([net.run("3 ms"), fresh.run("3 ms")]);
      assert.deepEqual(numbers(target.get("x")), numbers(other.target.get("x")));
    }
  });

  it("compiles no shader after the first time", needsGpu, async () => {
    const device = await newDevice();
    let shaders = 0;
    const createShaderModule = (source) => (shaders++, device.createShaderModule(source));
    await using net = new Network({
      backend: webgpuBackend({ device: altered(device, { createShaderModule }) }),
    });
    const { target, link } = closedLoop(net);
    const counts = [];
    for (const w of [2, 3, 4, 5]) {
      link.set({ w });
      await net.run("1 ms");
      counts.push(shaders);
    }
    assert.equal(numbers(target.get("x"))[0], 4 * (2 + 3 + 4 + 5));
    assert.ok(counts[0] > 0);
    assert.deepEqual(counts.slice(2), [counts[1], counts[1]]);
  });
});
