import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  defineSynapse,
  fixedIndegree,
  fixedOutdegree,
  fixedProbability,
  fromLists,
  Network,
  normal,
} from "../../mod.ts";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { spikeHash } from "../../scripts/workloads/spike_hash.ts";
import { clock, counter, numbers } from "./models.ts";

const regenerate = true;
const rowsOf = (links, sources) =>
  Array.from({ length: sources }, (_, source) => [...links.outgoing(source).targets]);

describe("regenerated synapses", () => {
  for (const rule of [fixedOutdegree(70), fixedProbability(0.3), allToAll()]) {
    for (const threads of [1, 3]) {
      it(`of ${rule.name} act like the same ones stored, with threads: ${threads}`, async () => {
        await using net = new Network({ threads });
        const sources = net.population(clock, 40, { period: "1 + i % 3" }).slice(5);
        const [drawn, stored] = [0, 1].map(() => net.population(counter, 700).slice(30));
        const options = { to: "x", weight: "1 + i + j % 2", delay: "0.7 ms" };
        const rows = rowsOf(net.connect(sources, drawn, { ...options, rule, regenerate }), 35);
        const lists = fromLists(rows.flatMap((row, source) => row.map(() => source)), rows.flat());
        net.connect(sources, stored, { ...options, rule: lists });
        await net.run("10 ms");
        assert.deepEqual(numbers(drawn.get("x")), numbers(stored.get("x")));
        assert.ok(numbers(drawn.get("x")).some((x) => x > 0));
      });
    }
  }

  for (
    const [rule, variance] of [
      [fixedOutdegree(40, { selfConnections: false }), 40 * (1 - 1 / 199)],
      [fixedProbability(40 / 199, { selfConnections: false }), 40 * (1 - 40 / 199)],
    ] as const
  ) {
    it(`of ${rule.name} have binomial in-degrees and no self-connections`, async () => {
      await using net = new Network();
      const cells = net.population(clock, 200);
      const links = net.connect(cells, cells, { rule, to: "phase", weight: 0, regenerate });
      const degrees = new Array(200).fill(0);
      rowsOf(links, 200).forEach((row, source) => {
        assert.ok(!row.includes(source));
        for (const target of row) degrees[target]++;
      });
      const chiSquare = degrees.reduce((sum, degree) => sum + (degree - 40) ** 2 / variance, 0);
      assert.equal(degrees.length, 200);
      assert.ok(Math.abs(chiSquare - 200) < 4 * Math.sqrt(2 * 200), `${chiSquare}`);
    });
  }

  it("draw the same weight from a distribution at every spike", async () => {
    await using net = new Network({ precision: "f64" });
    const source = net.spikeSource(1, { indices: [0, 0], times: ["0 ms", "1.5 ms"] });
    const cells = net.population(counter, 10_000);
    net.connect(source, cells, { rule: allToAll(), to: "x", weight: normal(3, 2), regenerate });
    await net.run("1 ms");
    const weights = numbers(cells.get("x"));
    await net.run("1 ms");
    assert.deepEqual(numbers(cells.get("x")), weights.map((weight) => 2 * weight));
    const moment = (power) => weights.reduce((sum, w) => sum + (w - 3) ** power, 0) / 10_000;
    assert.ok(Math.abs(moment(1)) < 0.1 && Math.abs(moment(2) - 4) < 0.3);
  });

  it("take no memory, even when there are more than a memory could hold", async () => {
    await using net = new Network({ threads: 1 });
    const source = net.spikeSource(1e6, { indices: [7], times: ["0 ms"] });
    const cells = net.population(counter, 1e6);
    const before = net.memoryBytes;
    net.connect(source, cells, { rule: fixedOutdegree(1e5), to: "x", weight: 1, regenerate });
    assert.ok(net.memoryBytes - before < 1000);
    assert.equal(net.synapseCount, 1e11);
    await net.run("0.1 ms");
    assert.equal(cells.get("x").sum().item().toDecimal(), 1e5);
  });

  it("give COBA its rate, with the same spikes on any backend and across a checkpoint", async () => {
    const build = (options) => {
      const net = new Network({ seed: 1, ...options });
      return { net, spikes: net.recordSpikes(buildCoba(net, { regenerate })) };
    };
    const [whole, first, second] = [{}, { backend: "reference" }, { threads: 2 }].map(build);
    await whole.net.run("500 ms");
    await first.net.run("20 ms");
    const folder = await Deno.makeTempDir();
    await first.net.save(`${folder}/state`);
    await second.net.restore(`${folder}/state`);
    await second.net.run("480 ms");
    await Promise.all([whole, first, second].map(({ net }) => net.dispose()));
    await Deno.remove(folder, { recursive: true });
    const rate = whole.spikes.meanRate().toDecimal("Hz");
    assert.ok(rate > 19 && rate < 25, `${rate} Hz`);
    assert.equal(await spikeHash(second.spikes), await spikeHash(whole.spikes));
  });

  it("refuse whatever would need memory for each synapse", async () => {
    await using net = new Network();
    const cells = net.population(clock, 2);
    const connect = (changes) =>
      net.connect(cells, cells, {
        rule: allToAll(),
        to: "phase",
        weight: 1,
        regenerate,
        ...changes,
      });
    const model = (definition) => ({
      to: undefined,
      synapse: defineSynapse({ equations: "w : 1", ...definition }),
    });
    for (
      const [changes, message] of [
        [{ rule: fixedIndegree(1) }, /fixedIndegree cannot be regenerated/],
        [{ rule: fixedOutdegree(1, { duplicates: false }) }, /cannot be regenerated/],
        [{ weight: [1, 2, 3, 4] }, /array/],
        [{ weight: "phase_pre" }, /"phase", which changes/],
        [{ delay: "rand()*ms" }, /own delay/],
        [{ delivery: "pre" }, /gathered/],
        [model({ onPre: "w += 1" }), /"w" cannot change/],
        [model({ onPost: "phase_pre += w" }), /only onPre/],
      ] as const
    ) assert.throws(() => connect(changes), message);
    assert.equal(net.synapseCount, 0);
    const links = connect({});
    for (
      const use of [
        () => links.targets,
        () => links.set({ w: 2 }),
        () => net.recordState(links, "w"),
      ]
    ) {
      assert.throws(use, /regenerated/);
    }
  });
});
