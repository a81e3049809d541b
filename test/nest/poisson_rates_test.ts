import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest } from "saltatory/nest";
import { compiledDuring } from "../network/compilations.ts";
import { assertFollows, poissonMass } from "../random/statistics.ts";

/** Neurons that count: without a leak or a threshold, each spike adds 1 mV. */
function counters(rates, size = 100) {
  const nest = new Nest({ rng_seed: 1, backend: "wasm", threads: 1 });
  const generators = nest.Create("poisson_generator", rates.length, { rate: rates });
  const groups = rates.map((_, k) => {
    const cells = nest.Create("iaf_psc_delta", size, { tau_m: 1e12, V_th: 1e9, E_L: 0, V_m: 0 });
    nest.Connect(generators.slice(k, k + 1), cells, null, { weight: 1, delay: 0.1 });
    return cells;
  });
  const counts = () => groups.map((cells) => [...cells.get("V_m")].map(Math.round));
  return { nest, generators, groups, counts, [Symbol.asyncDispose]: () => nest.dispose() };
}

describe("a Poisson generator whose rate is set", () => {
  it("goes on from a checkpoint as it would have", async () => {
    await using first = counters([8000]);
    await first.nest.Simulate(5);
    first.generators.set({ rate: 12000 });
    await first.nest.Simulate(5);
    const checkpoint = await first.nest.save();
    await first.nest.Simulate(5);
    for (const rate of [8000, 12000, 300]) {
      await using second = counters([rate]);
      await second.nest.restore(checkpoint);
      await second.nest.Simulate(5);
      assert.deepEqual(second.counts(), first.counts(), `built with ${rate} Hz`);
    }
  });

  it("draws the same, whatever rate it had when the kernel was looked at", async () => {
    await using plain = counters([12000]);
    await plain.nest.Simulate(5);
    for (const look of ["explain", "GetConnections", "save"]) {
      await using looked = counters([200000]);
      await looked.nest[look]();
      looked.generators.set({ rate: 12000 });
      await looked.nest.Simulate(5);
      assert.deepEqual(looked.counts(), plain.counts(), look);
    }
  });

  for (const means of [[0.0018, 0.05, 0.7, 2, 2.4, 12, 64, 70], [1, 2, 3, 4, 5, 6, 7, 8, 11]]) {
    it(`follows the formula, with ${means.length} new rates at once`, async () => {
      await using world = counters(means.map(() => 5000), 30000);
      await world.nest.Simulate(0.5);
      world.generators.set({ rate: means.map((mean) => mean * 10000) });
      await world.nest.Simulate(0.5);
      for (const cells of world.groups) cells.set({ V_m: 0 });
      await world.nest.Simulate(0.1);
      world.counts().forEach((counts, k) =>
        assertFollows(counts, poissonMass(means[k]), `${means[k]}`)
      );
    });
  }

  it("compiles nothing for a rate near one that it has had, or for none", async () => {
    await using world = counters([9000]);
    await world.nest.Simulate(1);
    const compiled = await compiledDuring(async () => {
      for (const rate of [9001, 0, 20000, 8500]) {
        world.generators.set({ rate });
        await world.nest.Simulate(1);
      }
    });
    assert.deepEqual(compiled.map(({ name }) => name), []);
  });
});
