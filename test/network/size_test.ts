import assert from "node:assert/strict";
import { closeSync, copyFileSync, openSync, statSync, truncateSync, writeSync } from "node:fs";
import { describe, it } from "#bdd";
import { allToAll, fixedOutdegree, Network, OutOfMemoryError, quantity } from "saltatory";
import { native } from "saltatory/kernels";
import { Nest } from "saltatory/nest";
import { brunelSize, buildBrunel } from "../../scripts/workloads/brunel.ts";
import { buildCoba, cobaSize } from "../../scripts/workloads/coba.ts";
import { bytesOf, requireRoom } from "../../scripts/workloads/size.ts";
import { SavedPart } from "../../src/engine/checkpoint/saved_part.ts";
import { openIfLarge } from "../../src/io/internal.ts";
import { withHeapPolicy } from "../heap_policy.ts";
import { needs } from "../requirements.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { counter, numbers } from "./models.ts";

const compiler = needs("A C compiler", (await native.probe()).available);
const onMachineOf = (gibibytes, work) =>
  withHeapPolicy({ availableBytes: () => gibibytes * 2 ** 30 }, work);

async function assertRefused(backend, outdegree, message) {
  await using net = new Network({ backend });
  const cells = net.population(counter, 1000);
  const sources = net.poissonSource(1000, { rate: "1 Hz" });
  const before = net.memoryBytes;
  assert.throws(
    () => net.connect(sources, cells, { rule: fixedOutdegree(outdegree), to: "x", weight: 1 }),
    message,
  );
  assert.deepEqual([net.synapseCount, net.memoryBytes], [0, before]);
}

describe("a network is refused before it is built", () => {
  for (const backend of ["wasm", "reference", "webgpu"]) {
    it(`beyond what ${backend} holds, and told what can`, () =>
      assertRefused(
        backend,
        3e6,
        new RegExp(`needs 5\\.59 GiB, but the ${backend} backend holds 4\\.00 GiB\\. The native`),
      ));
  }

  it(
    "beyond what the machine has",
    compiler,
    () =>
      onMachineOf(5, () => assertRefused("auto", 3e6, /5\.59 GiB, but this machine has 4\.75 GiB/)),
  );

  it("beyond what a small machine has, on any backend", () =>
    onMachineOf(1, () => assertRefused("wasm", 1e6, OutOfMemoryError)));

  it(
    "if a projection has more synapses than a u32 counts",
    compiler,
    () => onMachineOf(100, () => assertRefused("native", 5e6, /The limit is 4294967295/)),
  );

  it(
    "if a population has more neurons than an i32 counts",
    compiler,
    () =>
      onMachineOf(100, async () => {
        await using net = new Network();
        assert.throws(() => net.population(counter, 2 ** 31), /at most 2147483647 neurons/);
      }),
  );

  it("by a benchmark, with the size of the whole", compiler, () =>
    onMachineOf(16, () => {
      requireRoom(cobaSize({ scale: 10_000 }), {});
      // 4e8 neurons of 24 bytes, each with 80 targets of 4.
      assert.throws(() => requireRoom(cobaSize({ scale: 100_000 }), {}), /needs 128\.15 GiB/);
    }));
});

describe("a copy of a projection that the machine has no room for", () => {
  it("is refused with its size", () =>
    onMachineOf(0.01, async () => {
      await using net = new Network({ backend: "wasm" });
      const sources = net.poissonSource(100, { rate: "1 Hz" });
      const options = { rule: fixedOutdegree(1e5), to: "x", weight: 1 };
      const links = net.connect(sources, net.population(counter, 10), options);
      assert.throws(() => links.weights, /needs 76\.3 MiB .* but this machine has/);
    }));
});

describe("a benchmark knows beforehand", () => {
  it("the memory that COBA takes", async () => {
    await using net = new Network({ backend: "wasm" });
    buildCoba(net, { scale: 2, varied: true });
    const share = bytesOf(cobaSize({ scale: 2, varied: true }), "f32") / net.memoryBytes;
    assert.ok(share > 0.99 && share <= 1, `${share}`);
  });

  it("the synapses of Brunel's network", async () => {
    await using nest = new Nest({ backend: "wasm" });
    const options = { scale: 0.01, plastic: true };
    const counted = brunelSize(options).synapses.reduce((sum, { count }) => sum + count, 0);
    assert.equal(counted, buildBrunel(nest, options).synapses);
  });
});

describe("a checkpoint that is read from its file in pieces", () => {
  /** Its weights take 18 MB, and its last source's spike is in flight after one step. */
  function build(weight) {
    const net = new Network({ backend: "wasm", threads: 1 });
    const cells = net.population(counter, 3000);
    const sources = net.spikeSource(1500, { indices: [1499], times: quantity([0], "ms") });
    net.connect(sources, cells, { rule: allToAll(), to: "x", weight, delay: "(2 + j % 2)*dt" });
    return { net, cells };
  }

  async function withSaved(use) {
    await inTemporaryFolder(async (folder) => {
      const [path, first, second] = [`${folder}/large`, build("i + j"), build("0*i + 7*(j + 1)")];
      try {
        await first.net.run("0.1 ms");
        await first.net.save(path);
        await use(path, second);
      } finally {
        for (const { net } of [first, second]) await net.dispose();
      }
    });
  }

  async function assertArrives({ net, cells }, weightOf) {
    await net.run("1 ms");
    assert.deepEqual(numbers(cells.get("x")), Array.from({ length: 3000 }, (_, j) => weightOf(j)));
  }

  it("gives the last synapses their values", () =>
    withSaved(async (path, built) => {
      await built.net.restore(path);
      await assertArrives(built, (j) => 1499 + j);
    }));

  it("changes nothing if it is too large, damaged at its end or truncated", () =>
    withSaved(async (path, built) => {
      await assert.rejects(built.net.restore(path, { maxBytes: 1 << 24 }), /large: .*maxBytes/);
      const [file, { size }] = [openSync(path, "r+"), statSync(path)];
      writeSync(file, Uint8Array.of(255), 0, 1, size - 100);
      closeSync(file);
      await assert.rejects(built.net.restore(path), { fault: "damaged" });
      truncateSync(path, size - 1);
      await assert.rejects(built.net.restore(path), { fault: "truncated" });
      await assertArrives(built, (j) => 7 * (j + 1));
    }));

  it("is not read on once it has changed", () =>
    withSaved(async (path) => {
      const file = await openIfLarge(path, 0);
      truncateSync(path, file.size - 1);
      assert.throws(() => file.readInto(new Uint8Array(8), 0), /changed while it was read/);
      await file.close();
    }));

  it("leaves a network that refuses to run, if the file is lost at the very end", () =>
    withSaved(async (path, built) => {
      copyFileSync(path, `${path}.copy`);
      const { bulk } = SavedPart.prototype;
      SavedPart.prototype.bulk = function (name, ...rest) {
        const array = bulk.call(this, name, ...rest);
        const copyTo = (target) => (truncateSync(path, 100), array.copyTo(target));
        return name === "column w" ? { ...array, copyTo } : array;
      };
      await assert.rejects(built.net.restore(path), /changed while it was read/)
        .finally(() => SavedPart.prototype.bulk = bulk);
      await assert.rejects(built.net.run("1 ms"), /restored only in part/);
      await built.net.restore(`${path}.copy`);
      await assertArrives(built, (j) => 1499 + j);
    }));
});
