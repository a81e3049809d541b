// The ways that only large networks take, on the least networks that take them.

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, defineSynapse, fixedOutdegree, Network } from "saltatory";
import { cpuBackends } from "../kernels/harness.ts";
import { assertFollows, poissonMass } from "../random/statistics.ts";
import { clock, counter, numbers } from "./models.ts";

const placements = cpuBackends.flatMap((backend) =>
  [1, 3].map((threads) => ({ backend, threads }))
);

describe("weights that wait for a large ring", () => {
  const target = defineNeuron({
    equations: "up : 1 (input)\ndown : 1 (input)\nsum : 1",
    receptors: { both: { positive: "up", negative: "down" } },
    order: [
      { run: "sum += (up + 2*down) * (1 + timestep(t, dt))" },
      "integrate",
      "threshold",
      "deliver",
      "reset",
    ],
  });
  const synapse = defineSynapse({ delay: "dendritic", equations: "w : 1", onPre: "send(w)" });

  for (const { backend, threads } of placements) {
    it(`all arrive in their step, on ${threads} thread(s) of ${backend.name}`, async () => {
      await using net = new Network({ backend, threads, precision: "f64" });
      const source = net.spikeSource(5, { indices: [0, 1, 2, 3, 4], times: Array(5).fill("0 ms") });
      const cells = net.population(target, 3000);
      const link = net.connect(source, cells, {
        rule: fixedOutdegree(1500),
        synapse,
        weight: "floor(9*rand()) - 4",
        delay: "(1 + floor(60*rand()))*dt",
      });
      await net.run("7 ms");
      const [delays, expected] = [numbers(link.delays, "ms"), Array(3000).fill(0)];
      const { targets } = link;
      numbers(link.weights).forEach((w, k) => {
        expected[targets[k]] += (w < 0 ? 2 : 1) * w * (1 + Math.round(10 * delays[k]));
      });
      assert.deepEqual(numbers(cells.get("sum")), expected);
    });
  }
});

describe("a large population's spikes", () => {
  for (const { backend, threads } of placements) {
    it(`are recorded whole, few or many, on ${threads} thread(s) of ${backend.name}`, async () => {
      await using net = new Network({ backend, threads });
      const periodOf = (i) => i % 97 === 0 ? 1 + i % 3 : 20;
      const cells = net.population(clock, 8300, {
        period: Array.from({ length: 8300 }, (_, i) => periodOf(i)),
      });
      const [all, some] = [net.recordSpikes(cells), net.recordSpikes(cells.slice(2700, 5900))];
      // Then all fire in every step, which is more than the threads' lists hold.
      await net.run("30 ms");
      cells.set({ period: 0.1 });
      await net.run("1 ms");
      const expected = (start, end) =>
        Array.from({ length: 310 }, (_, step) =>
          Array.from({ length: end - start }, (_, k) => k)
            .filter((k) => step >= 300 || (step + 1) % (10 * periodOf(start + k)) === 0)).flat();
      assert.deepEqual([...all.indices], expected(0, 8300));
      assert.deepEqual([...some.indices], expected(2700, 5900));
    });
  }
});

describe("neurons that share a draw", () => {
  const counts = async (options, size, rate) => {
    await using net = new Network(options);
    const cells = net.population(counter, size);
    net.poissonInput(cells.slice(3), { to: "x", rate, weight: 1 });
    await net.run("0.1 ms");
    return numbers(cells.get("x"));
  };

  // A steady rate compares whole words with a table, and any other starts with half a word.
  for (
    const [rate, mean] of [["20 kHz", 2], ["(20 + x)*kHz", 2], ["(0.5 + x)*kHz", 0.05]] as const
  ) {
    it(`get independent counts at ${rate}`, async () => {
      const drawn = await counts({ backend: "wasm" }, 204800, rate);
      assertFollows(drawn.slice(3), poissonMass(mean), rate);
      // Counts that are independent add up to one of the same law.
      for (const partner of [1, 32, 64, 65]) {
        const sums = drawn.flatMap((count, k) =>
          k >= 128 && k < (k ^ partner) ? count + drawn[k ^ partner] : []
        );
        assertFollows(sums, poissonMass(2 * mean), `with neuron k ^ ${partner}`);
      }
    });

    it(`get the same counts at ${rate}, whether those are drawn ahead or one by one`, async () => {
      const few = await counts({ backend: "wasm" }, 120, rate);
      assert.ok(few.some((count) => count > 0));
      const many = await counts({ backend: "wasm", threads: 1 }, 2500, rate);
      assert.deepEqual(many.slice(0, 120), few);
      for (const placement of placements) {
        assert.deepEqual(
          await counts(placement, 2500, rate),
          many,
        );
      }
    });
  }
});
