import assert from "node:assert/strict";
import { Worker } from "node:worker_threads";
import { describe, it } from "#bdd";
import { defineSynapse, fixedIndegree, Network } from "saltatory";
import { native, nativeBackend, wasm } from "saltatory/kernels";
import { Nest } from "saltatory/nest";
import { availableCores } from "../../kernels/internal.ts";
import { buildBrunel } from "../../scripts/workloads/brunel.ts";
import { spikeHash } from "../../scripts/workloads/spike_hash.ts";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { Crowding } from "../../src/engine/cpu/crowding.ts";
import { needs } from "../requirements.ts";
import { NETWORKS, outcome } from "./placement_networks.ts";

const compiler = needs("A C compiler", (await native.probe()).available);
const cores = needs("A second core", availableCores() > 1);
const large = (net) => buildCoba(net, { scale: 6, outdegree: 10 });

describe("the same seed gives the same spikes", () => {
  for (const [name, build] of Object.entries(NETWORKS)) {
    let expected;
    // With several meetings in each step, the reference backend's threads would take seconds.
    for (const backend of ["reference", "wasm", "native"].slice(Number(name === "gap junctions"))) {
      const options = backend === "native" ? compiler : {};
      it(`for ${name} on ${backend} with 1, 2 and 3 threads`, options, async () => {
        expected ??= await outcome(build, { backend: "reference", threads: 1 });
        assert.ok(expected.count > 300, `only ${expected.count} spikes`);
        for (const threads of [1, 2, 3]) {
          if (backend === "reference" && threads === 1) continue;
          const found = await outcome(build, { backend, threads });
          assert.deepEqual(found, { ...expected, backend, threads });
        }
      });
    }
  }

  it("when one thread takes over the others' shares for some batches", async () => {
    const { note } = Crowding.prototype;
    const build = NETWORKS["a plastic network with mixed delays"];
    const expected = await outcome(build, { backend: "wasm", threads: 1 });
    Crowding.prototype.note = function () {
      this.alone = !this.alone;
    };
    const found = await outcome(build, { backend: "wasm", threads: 2 })
      .finally(() => Crowding.prototype.note = note);
    assert.equal(found.hash, expected.hash);
  });

  for (const plastic of [false, true]) {
    it(`for Brunel's network through Nest${plastic ? ", with STDP" : ""}`, compiler, async () => {
      const placements = ["reference", "wasm", "native"]
        .flatMap((backend) => [1, 2, 3].map((threads) => [backend, threads]));
      const hashes = new Set();
      for (const [backend, threads] of placements) {
        await using nest = new Nest({ backend, threads, rng_seed: 3 });
        const recorder = nest.Create("spike_recorder", { time_in_steps: true });
        nest.Connect(buildBrunel(nest, { scale: 0.016, plastic }).cells, recorder);
        await nest.Simulate(30);
        const { times, senders } = recorder.events;
        assert.ok(times.length > 100, `only ${times.length} spikes`);
        assert.deepEqual([nest.backend, nest.local_num_threads], [backend, threads]);
        hashes.add(await spikeHash({ steps: times, indices: senders }));
      }
      assert.equal(hashes.size, 1);
    });
  }

  for (const threads of [1, 2]) {
    it(`when auto moves ${threads} thread(s) to native code in mid-run`, compiler, async () => {
      const build = NETWORKS["a plastic network with mixed delays"];
      const [stop, seen] = [new AbortController(), []];
      let time;
      const switched = await outcome(build, { threads }, async (net) => {
        const onProgress = () => seen.push(net.backend) && seen.at(-2) === "native" && stop.abort();
        await assert.rejects(net.run("1000 s", { onProgress, signal: stop.signal }), /abort/i);
        time = net.time;
      });
      assert.deepEqual([seen[0], switched.backend], ["wasm", "native"]);
      const plain = await outcome(build, { backend: "wasm", threads: 1 }, (net) => net.run(time));
      assert.equal(switched.hash, plain.hash);
    });
  }
});

describe("the number of threads", () => {
  it("is one for a small network and more for a large one", cores, async () => {
    const compile = (net) => net.run("0 ms");
    assert.equal((await outcome(NETWORKS.COBA, {}, compile)).threads, 1);
    assert.equal((await outcome(large, {}, compile)).threads, 2);
  });

  it("is one, with the reason, if synapses write to their sources", async () => {
    const { threads, fallbacks } = await outcome((net) => {
      const cells = NETWORKS.COBA(net);
      const synapse = defineSynapse({ onPre: "gi_pre += 0.01" });
      net.connect(cells, cells, { rule: fixedIndegree(1), synapse });
      return cells;
    }, { backend: "wasm", threads: 2 });
    assert.equal(threads, 1);
    assert.match(fallbacks[0], /one thread: .* writes variables of its sources/);
  });

  it("falls back on a backend without threads, unless it was asked for", cores, async () => {
    const backend = {
      name: "mine",
      precisions: ["f32"],
      probe: wasm.probe,
      compile: (...args) => ({ run: wasm.compile(...args).run }),
    };
    const { threads, fallbacks } = await outcome(large, { backend }, (net) => net.run("1 ms"));
    assert.deepEqual([threads, fallbacks.length], [1, 1]);
    await assert.rejects(outcome(NETWORKS.COBA, { backend, threads: 2 }), /one thread only/);
  });
});

describe("a run that goes wrong", () => {
  it("names a worker that was ended, and goes on with a new one", cores, async () => {
    let time;
    const { postMessage } = Worker.prototype;
    const workers = new Set();
    Worker.prototype.postMessage = function (...args) {
      workers.add(this);
      postMessage.apply(this, args);
    };
    const found = await outcome(NETWORKS.COBA, { backend: "wasm", threads: 2 }, async (net) => {
      await net.run("20 ms").finally(() => Worker.prototype.postMessage = postMessage);
      await Promise.all([...workers].map((worker) => worker.terminate()));
      // On a crowded machine, some batches do without the workers.
      await assert.rejects(net.run("100 s"), /A worker thread failed: it was ended/);
      await net.run("20 ms");
      time = net.time;
    });
    const plain = { backend: "wasm", threads: 1 };
    const expected = await outcome(NETWORKS.COBA, plain, (net) => net.run(time));
    assert.equal(found.hash, expected.hash);
  });

  it("stops at the next batch after an abort, and can be continued", async () => {
    const expected = await outcome(NETWORKS.COBA, { backend: "wasm", threads: 1 });
    const found = await outcome(NETWORKS.COBA, { backend: "wasm", threads: 2 }, async (net) => {
      const stop = new AbortController();
      let stoppedAt;
      const onProgress = ({ time }) => (stoppedAt = time, stop.abort());
      await assert.rejects(net.run("40 ms", { onProgress, signal: stop.signal }), /abort/i);
      assert.equal(`${net.time}`, `${stoppedAt}`);
      await net.run(`${40 - net.time.toDecimal("ms")} ms`);
    });
    assert.equal(found.hash, expected.hash);
  });

  it("is not held up by a compiler that hangs", compiler, async () => {
    const cache = Deno.makeTempDirSync();
    const script = '#!/bin/sh\ncase "$*" in *-dM*) exec cc "$@";; esac\nexec sleep 600\n';
    Deno.writeTextFileSync(`${cache}/cc`, script, { mode: 0o700 });
    const net = new Network({ backend: nativeBackend({ cache, compiler: `${cache}/cc` }) });
    NETWORKS.COBA(net);
    await assert.rejects(net.run("1 ms", { signal: AbortSignal.timeout(50) }), /TimeoutError/);
    const ended = assert.rejects(net.run("1 ms"), /disposed/);
    await Promise.all([net.dispose(), ended]);
    Deno.removeSync(cache, { recursive: true });
  });

  it("stays on wasm, and says why, if auto's compiler fails", async () => {
    const cli = new URL("../../scripts/cli.ts", import.meta.url).pathname;
    const args = ["run", "-A", "--no-check", cli, "coba", "--json", "--duration=3000"];
    const env = { SALTATORY_CC: "false" };
    const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env }).output();
    assert.equal(JSON.parse(new TextDecoder().decode(stdout)).backend, "wasm");
    assert.match(new TextDecoder().decode(stderr), /Staying on wasm.*"false" failed/);
  });
});
