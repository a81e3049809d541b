// Trials from one checkpoint keep their plan where they can, and have the bits of a fresh network.

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, defineSynapse, fixedIndegree, Network } from "saltatory";
import { Nest } from "saltatory/nest";
import { CpuStarter } from "../../src/engine/cpu/starter.ts";
import { numbers } from "./models.ts";

async function plansDuring(work: () => Promise<unknown>): Promise<number> {
  const { start } = CpuStarter.prototype;
  let plans = 0;
  CpuStarter.prototype.start = function (...args) {
    plans++;
    return start.apply(this, args);
  };
  try {
    await work();
  } finally {
    CpuStarter.prototype.start = start;
  }
  return plans;
}

/** The plans that each trial makes. Its outcome must be that of a network which has never run. */
async function plansOfTrials(build, change, count = 6): Promise<number[]> {
  const own = build();
  await using net = own.net;
  await own.run();
  const [saved, plans] = [await net.save(), [] as number[]];
  for (let k = 0; k < count; k++) {
    const trial = async (parts) => {
      await parts.net.restore(saved);
      await change(parts, k);
      await parts.run();
    };
    plans.push(await plansDuring(() => trial(own)));
    const other = build();
    await using _ = other.net;
    await trial(other);
    assert.deepEqual(own.outcome(), other.outcome(), `trial ${k}`);
  }
  return plans;
}

/** The first trials may find out which numbers must be read from memory. */
async function assertKeepsPlan(build, change): Promise<void> {
  assert.deepEqual((await plansOfTrials(build, change)).slice(2), [0, 0, 0, 0]);
}

const noisy = defineNeuron({
  equations: "dv/dt = (drive/3 + g - v)/tau + 0.05*xi/sqrt(tau) : 1\ndg/dt = -g/(5*ms) : 1",
  parameters: { drive: 3.7, tau: "7 ms" },
  threshold: "v > 1",
  reset: "v = 0",
});
const unreliable = defineSynapse({ equations: "w : 1", onPre: "g_post += w*int(rand() < 0.5)" });

for (const threads of [1, 2]) {
  const options = { backend: "wasm", threads } as const;

  describe(`on ${threads} thread(s), a restored Network`, () => {
    function build() {
      const net = new Network({ seed: 1, ...options });
      const cells = net.population(noisy, 100, { v: "rand()" });
      const rule = fixedIndegree(5);
      const link = net.connect(cells, cells, { rule, synapse: unreliable, weight: 0.01 });
      net.connect(net.poissonSource(20, { rate: "200 Hz" }), cells, {
        rule,
        to: "g",
        weight: 0.01,
      });
      net.poissonInput(cells, { to: "g", rate: "20 Hz", sources: 100, weight: 0.001 });
      const outcome = () => ["v", "g"].map((name) => numbers(cells.get(name)));
      return { net, cells, link, outcome, run: () => net.run("10 ms") };
    }

    it("keeps its plan for a new parameter of the neurons", () =>
      assertKeepsPlan(build, ({ cells }, k) => cells.set({ drive: 3.8 + k / 7 })));

    it("keeps its plan for a new parameter of a few neurons", () =>
      assertKeepsPlan(build, ({ cells }, k) => cells.slice(9 * k, 9 * k + 9).set({ drive: 5 })));

    it("keeps its plan for drawn weights", () =>
      assertKeepsPlan(build, ({ link }, k) => link.set({ w: `${k + 2}*rand()/100` })));

    it("keeps its plan for a new seed", () =>
      assertKeepsPlan(build, ({ net }, k) => net.reseed([5, 6, 7, 7, 1, 8][k])));

    it("shares a parameter again if a trial leaves it alone", async () => {
      const change = ({ cells }, k) => k % 2 === 0 && cells.set({ tau: `${8 + k} ms` });
      assert.deepEqual(await plansOfTrials(build, change), [1, 1, 1, 1, 1, 1]);
    });

    it("shares a parameter again if its new value is refused", async () => {
      await plansOfTrials(build, ({ cells }, k) => {
        if (k % 2 === 0) cells.set({ tau: "9 ms" });
        else assert.throws(() => cells.set({ tau: "sqrt(50 - i)*ms" }), RangeError);
      });
    });

    it("may be explained, saved and restored again before a parameter is set", async () => {
      await plansOfTrials(build, async ({ net, cells }, k) => {
        if (k === 1) await net.explain();
        const shared = await net.save();
        cells.set({ drive: 4 + k / 7 });
        const own = await net.save();
        if (k > 1) await net.restore(shared);
        if (k > 2) await net.restore(own);
        if (k > 3) await net.restore(shared);
        if (k > 4) cells.set({ drive: 5 });
      });
    });
  });

  describe(`on ${threads} thread(s), a restored Nest`, () => {
    function build(model = "iaf_psc_exp") {
      const net = new Nest({ rng_seed: 1, ...options });
      const cells = net.Create(model, 100, { I_e: 900, V_m: net.random.uniform(-70, -56) });
      const rule = { rule: "fixed_indegree", indegree: 5 } as const;
      const [current, weights] = [net.Create("dc_generator"), net.Create("weight_recorder")];
      net.Connect(cells, cells, rule, { synapse_model: "stdp_synapse" });
      net.Connect(cells, cells, rule, { weight: 2 });
      net.Connect(net.Create("poisson_generator", { rate: 900 }), cells);
      net.Connect(net.Create("noise_generator", { std: 50 }), cells);
      net.Connect(current, cells);
      const outcome = () => [cells.get("V_m"), weights.events];
      return { net, cells, current, weights, outcome, run: () => net.Simulate(10) };
    }

    it("keeps its plan", async () => {
      assert.deepEqual(await plansOfTrials(build, () => {}, 2), [0, 0]);
    });

    it("keeps its plan for new values of neurons and generators", () =>
      assertKeepsPlan(build, ({ cells, current }, k) => {
        cells.set({ I_e: 901 + k });
        if (k % 2 === 0) current.set({ amplitude: 10 + k });
      }));

    it("keeps its plan for a new seed", () =>
      assertKeepsPlan(build, ({ net }, k) => net.rng_seed = [5, 6, 7, 7, 1, 8][k]));

    it("keeps its plan for a new seed where neurons take sub-steps", () =>
      assertKeepsPlan(() => build("aeif_psc_exp"), ({ net }, k) => net.rng_seed = 5 + k));

    it("loses a weight recorder that the checkpoint had not", async () => {
      const change = ({ net, weights }, k) =>
        k === 0 && net.SetDefaults("stdp_synapse", { weight_recorder: weights });
      assert.deepEqual(await plansOfTrials(build, change, 3), [1, 1, 0]);
    });

    it("goes back to the signs that its weights had", async () => {
      const change = ({ net, cells }, k) =>
        net.GetConnections({ source: cells, synapse_model: "static_synapse" })
          .set({ weight: k === 0 ? -2 : 3 });
      assert.deepEqual(await plansOfTrials(build, change, 3), [1, 1, 0]);
    });
  });
}
