import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, it } from "#bdd";
import { defineNeuron, defineSynapse, fixedIndegree, Network, oneToOne } from "saltatory";
import { native, wasm } from "saltatory/kernels";
import { Nest } from "saltatory/nest";
import { LargeHeap } from "../../kernels/internal.ts";
import { Archive } from "../../src/engine/state/archive.ts";
import { withFarRegions, withHeapPolicy } from "../heap_policy.ts";
import { needs } from "../requirements.ts";
import { numbers } from "./models.ts";

const compiler = needs("A C compiler", (await native.probe()).available);
const [MiB, GiB] = [2 ** 20, 2 ** 30];
const STDP = { synapse_model: "stdp_synapse" };

/** It spikes in every `period`th step. */
const clock = defineNeuron({
  equations: "dn/dt = 10/ms : 1\nperiod : 1",
  threshold: "n > period - 0.5",
  reset: "n = 0",
});
const counting = defineSynapse({
  delay: "dendritic",
  equations: "seen : 1\ntraces : 1",
  history: { earlier: { tau: "20 ms" } },
  onPost: "seen += 1; traces += earlier",
});

/** What Linux has been asked about the pages at a place in a view: "hg" for huge, "nh" for not. */
function pageAdvice(view) {
  const address = Deno.UnsafePointer.value(Deno.UnsafePointer.of(view.subarray(view.length >> 1)));
  const mappings = readFileSync("/proc/self/smaps", "utf8")
    .matchAll(/^([0-9a-f]+)-([0-9a-f]+) [^]*?^VmFlags:(.*)$/gm);
  const [, , , flags] = mappings
    .find(([, from, to]) => BigInt(`0x${from}`) <= address && address < BigInt(`0x${to}`));
  return /hg|nh/.exec(flags)?.[0];
}

describe("a large sparse region", () => {
  const heap = new LargeHeap();
  const canAdvise = Deno.build.os === "linux" &&
    pageAdvice(heap.view(heap.allocate("u8", 16 * MiB))) === "hg";
  const options = { skip: !canAdvise };

  it("stays on small pages while the memory grows, and its neighbours do not", options, () => {
    const sparse = heap.allocateSparse("u8", 100 * MiB, false);
    const dense = heap.allocate("u8", 100 * MiB);
    assert.deepEqual([sparse, dense].map((each) => pageAdvice(heap.view(each))), ["nh", "hg"]);
    heap.free(sparse);
    assert.equal(pageAdvice(heap.view(sparse)), "hg");
  });

  it(
    "is on small pages if it is far, or one of many",
    { skip: !canAdvise || compiler.skip },
    () => {
      const heap = new LargeHeap();
      heap.serve({ name: "native", backend: native });
      const many = [0, 1, 2].map(() => heap.allocateSparse("u8", 30 * MiB, false));
      const all = [...many, heap.allocateSparse("u8", 30 * MiB, true)];
      assert.deepEqual(all.map((each) => pageAdvice(heap.view(each))), ["hg", "hg", "nh", "nh"]);
      heap.dispose();
    },
  );

  it("is far from a GiB on, where native code can run", compiler, () => {
    const answers = [[native, 0.9], [native, 1.1], [wasm, 1.1]].map(([backend, size]) => {
      const heap = new LargeHeap();
      heap.serve({ name: backend.name, backend });
      return heap.sparseBelongsFar(size * GiB);
    });
    assert.deepEqual(answers, [false, true, false]);
  });
});

describe("the archive of spikes", () => {
  it("takes memory for what is written, not for what is reserved", async () => {
    await using nest = new Nest({ backend: "wasm", threads: 1 });
    const cells = nest.Create("iaf_psc_delta", 300_000);
    const before = Deno.memoryUsage().rss;
    nest.Connect(cells, cells, "one_to_one", STDP);
    // It reserves 3 KB for each neuron.
    assert.ok(Deno.memoryUsage().rss - before < 1500 * cells.length);
  });

  it("takes work in proportion to the projections that read it", async () => {
    const { kept, horizon } = Archive.prototype;
    let visited = 0;
    Archive.prototype.kept = function (...args) {
      visited += this.latest.length;
      return kept.apply(this, args);
    };
    Archive.prototype.horizon = function () {
      visited += 100 * this.readers.length;
      return horizon.call(this);
    };
    try {
      await using net = new Network({ backend: "wasm", threads: 1 });
      const cells = net.population(clock, 40_000);
      for (let start = 0; start < 40_000; start += 100) {
        const options = { rule: fixedIndegree(3), synapse: counting, delay: "1 ms" } as const;
        net.connect(cells.slice(0, 100), cells.slice(start, start + 100), options);
      }
    } finally {
      Object.assign(Archive.prototype, { kept, horizon });
    }
    assert.ok(visited < 30 * 40_000, `${visited} neurons were visited`);
  });

  /** Targets that spike in every second step, and whose sources wait for 1,000 steps. */
  function busy(options) {
    const net = new Network({ precision: "f64", ...options });
    const [sources, targets] = [1000, 2].map((period) => net.population(clock, 200, { period }));
    const link = net.connect(sources, targets, {
      rule: oneToOne(),
      synapse: counting,
      delay: "1 ms",
    });
    const outcome = () => ["seen", "traces"].map((name) => numbers(link.get(name)));
    return { net, outcome };
  }

  async function expected() {
    const { net, outcome } = busy({ backend: "wasm", threads: 1 });
    await using _ = net;
    await net.run("210 ms");
    // Of the 1,000 spikes up to the sources' second, the last 5 are still on their way.
    assert.deepEqual(outcome()[0], new Array(200).fill(995));
    return outcome();
  }

  for (const threads of [1, 2]) {
    it(
      `leaves linear memory in mid-run when it has grown, on ${threads} thread(s)`,
      compiler,
      async () => {
        // It starts at 0.5 MiB, and may take a third of this.
        const { net, outcome } = await withHeapPolicy(
          { nearBytes: 3 * MiB },
          () => busy({ threads }),
        );
        await using _ = net;
        assert.equal(net.backend, "wasm");
        await net.run("210 ms");
        assert.equal(net.backend, "native");
        assert.deepEqual(outcome(), await expected());
      },
    );
  }

  it("goes on from a checkpoint with longer lists, near or far", compiler, async () => {
    const first = busy({ backend: "wasm" });
    await first.net.run("90 ms");
    const saved = await first.net.save();
    await first.net.dispose();
    const outgrowing = await withHeapPolicy({ nearBytes: 3 * MiB }, () => busy({}));
    for (const { net, outcome } of [busy({}), outgrowing, await withFarRegions(() => busy({}))]) {
      await using _ = net;
      await net.run("1 ms");
      await net.restore(saved);
      await net.run("120 ms");
      assert.deepEqual(outcome(), await expected());
    }
  });

  it("keeps its lists if a larger region cannot be had", async () => {
    const { net, outcome } = busy({ backend: "wasm", threads: 1 });
    await using _ = net;
    const { allocateSparse } = LargeHeap.prototype;
    LargeHeap.prototype.allocateSparse = function (element, length, isFar) {
      return allocateSparse.call(this, element, length > MiB / 8 ? GiB : length, isFar);
    };
    await assert.rejects(net.run("210 ms"), /Keeping the spikes of .* Give fewer neurons/)
      .finally(() => LargeHeap.prototype.allocateSparse = allocateSparse);
    await net.run(`${210 - net.time.toDecimal("ms")} ms`);
    assert.deepEqual(outcome(), await expected());
  });

  it("leaves no synapse behind if it refuses a Connect", async () => {
    await using nest = new Nest({ backend: "wasm", threads: 1 });
    const cells = nest.Create("iaf_psc_delta", 1_500_000);
    const parts = async () => (await nest.explain()).parts;
    const before = await parts();
    assert.throws(() => nest.Connect(cells, cells, "one_to_one", STDP), /Keeping the spikes/);
    assert.deepEqual([nest.num_connections, await parts()], [0, before]);
  });
});
