import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { ir, native, nativeBackend, reference, wasm } from "saltatory/kernels";
import { LargeHeap } from "../../kernels/internal.ts";
import { availableOnLinux } from "../../kernels/machine_memory.ts";
import { printC } from "../../kernels/native/print.ts";
import { printWgsl } from "../../kernels/webgpu/print.ts";
import { withFarRegions, withHeapPolicy } from "../heap_policy.ts";
import { needs } from "../requirements.ts";

const compiler = needs("A C compiler", (await native.probe()).available);
const [MiB, GiB] = [2 ** 20, 2 ** 30];

function heapFor(backend, neighbours = 1) {
  const heap = new LargeHeap();
  heap.serve({ name: backend.name, backend, neighbours });
  return heap;
}

const farAt = (far) => ({ ...ir.bufferAt("u32", 0), far });

describe("a far region", () => {
  it("is reached by a constant, a parameter or a loaded slot", compiler, async () => {
    const heap = await withFarRegions(() => heapFor(native));
    const [a, b, c] = [0, 1, 2].map(() => heap.allocateAnywhere("u32", 101));
    const table = heap.copyIn("u32", [c.offset]);
    heap.view(a).forEach((_, k, all) => all[k] = k);
    heap.view(b).fill(1000);
    const routine = ir.routine("add", { slot: "u32" }, (code, { slot }) => {
      const sums = { ...farAt(code.load(table, 0)), address: ir.constant("u32", 4) };
      code.forEach(0, 100, (k) => {
        code.store(sums, k, ir.add(code.load(a, k), code.load(farAt(slot), k)));
      });
    });
    native.compile(routine, heap).run(b.offset);
    assert.deepEqual([...heap.view(c)], Array.from({ length: 101 }, (_, k) => k && 999 + k));
    const { source } = printC(routine, { bytes: 16 });
    assert.equal(source.slice(0, source.indexOf("for (;;)")).split("*(u8 **)").length - 1, 3);
    assert.equal(source.split("*(u8 **)").length - 1, 3);
  });

  it("may be another one in each iteration of a forEach", compiler, async () => {
    const heap = await withFarRegions(() => heapFor(native));
    const regions = Array.from({ length: 40 }, () => heap.allocateAnywhere("u32", 40));
    const table = heap.copyIn("u32", regions.map(({ offset }) => offset));
    const routine = ir.routine("diagonal", {}, (code) => {
      code.forEach(0, 40, (k) => code.store(farAt(code.load(table, k)), k, 1));
    });
    native.compile(routine, heap).run();
    assert.deepEqual(regions.map((region) => heap.view(region).indexOf(1)), [...regions.keys()]);
  });

  it("starts on a cache line, and is given back at once", compiler, async () => {
    const heap = await withFarRegions(() => heapFor(native));
    const before = heap.usedBytes;
    const [first, second] = [1000, 77].map((length) => heap.allocateAnywhere("f64", length));
    const views = [heap.view(first), heap.view(second)];
    for (const view of views) {
      assert.equal(Deno.UnsafePointer.value(Deno.UnsafePointer.of(view)) % 64n, 0n);
    }
    heap.free(first);
    assert.deepEqual(views.map(({ length }) => length), [0, 77]);
    assert.equal(heap.usedBytes - before, 640 + 64);
    heap.dispose();
    assert.equal(views[1].length, 0);
  });

  it("is refused by the other printers", () => {
    const far = farAt(ir.constant("u32", 64));
    const routine = ir.routine("store", {}, (code) => code.store(far, 0, 1));
    for (const backend of [wasm, reference]) {
      const message = new RegExp(`The ${backend.name} backend cannot reach a far buffer`);
      assert.throws(() => backend.compile(routine, new LargeHeap()).run(), message);
    }
    assert.throws(() => printWgsl([routine]), /The webgpu backend cannot reach a far buffer/);
  });

  it("is not made where native code cannot run", () =>
    withFarRegions(() => {
      const absent = nativeBackend({ compiler: "/no/such/compiler" });
      for (const backend of [wasm, absent]) {
        assert.equal(heapFor(backend).allocateAnywhere("f32", 10_000).far, undefined);
      }
      assert.throws(
        () => heapFor(absent).require(5 * GiB, "This"),
        /This needs 5\.00 GiB, but only 4\.00 GiB .* no C compiler/,
      );
    }));
});

describe("a refusal for want of native code", () => {
  function refusalOf(backend) {
    try {
      heapFor(backend).require(5 * GiB, "This");
    } catch (error) {
      return error.message;
    }
  }

  it("says how to get a compiler, and not to do without", () => {
    const message = refusalOf(nativeBackend({ compiler: "/no/such/compiler" }));
    assert.match(message, /Install GCC or Clang, or name one in SALTATORY_CC\./);
    assert.doesNotMatch(message, /wasm/);
  });

  it("names Deno, and no MPI ranks, in a runtime without foreign functions", () => {
    const own = Object.getOwnPropertyDescriptor(Deno, "dlopen");
    Object.defineProperty(Deno, "dlopen", { value: undefined, configurable: true });
    try {
      for (const message of [nativeBackend(), wasm].map(refusalOf)) {
        assert.match(message, /Use Deno on Linux or macOS\./);
        assert.doesNotMatch(message, /choose|MPI/);
      }
    } finally {
      Object.defineProperty(Deno, "dlopen", own);
    }
  });
});

describe("the machine's memory", () => {
  it("is shared among the ranks on it, less a twentieth", () =>
    withHeapPolicy({ availableBytes: () => 2000 * MiB }, () => {
      heapFor(wasm).require(1899 * MiB, "This");
      assert.throws(() => heapFor(wasm).require(1901 * MiB, "This"), /has 1\.86 GiB left\./);
      heapFor(wasm, 4).require(474 * MiB, "This");
      assert.throws(
        () => heapFor(wasm, 4).require(476 * MiB, "This"),
        /needs 476\.0 MiB, but this machine has 475\.0 MiB left for each of its 4 ranks/,
      );
    }));

  const meminfo = { "/proc/meminfo": "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n" };
  const available = (files) => availableOnLinux((path) => ({ ...meminfo, ...files })[path]);

  it("is what Linux has available, where no group limits it", () => {
    const files = {
      "/proc/self/cgroup": "0::/\n",
      "/sys/fs/cgroup/memory.max": "max\n",
      "/sys/fs/cgroup/memory.current": "5\n",
    };
    assert.equal(available(files), 8000 * 1024);
    assert.equal(availableOnLinux(() => undefined), undefined);
  });

  it("is what the tightest control group has left, counting its cached files as free", () => {
    const second = {
      "/proc/self/cgroup": "0::/job/step\n",
      "/sys/fs/cgroup/job/step/memory.max": "9000\n",
      "/sys/fs/cgroup/job/step/memory.current": "1000\n",
      "/sys/fs/cgroup/job/memory.max": "7000\n",
      "/sys/fs/cgroup/job/memory.current": "3000\n",
      "/sys/fs/cgroup/job/memory.stat": "anon 2700\ninactive_file 200\nactive_file 100\n",
    };
    assert.equal(available(second), 4300);
    // In a container, the group's own folder is mounted as the root.
    const first = {
      "/proc/self/cgroup": "5:cpu:/\n4:memory:/docker/abc\n0::/\n",
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": "6000\n",
      "/sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
      "/sys/fs/cgroup/memory/memory.stat": "inactive_file 1\ntotal_inactive_file 50\n",
    };
    assert.equal(available(first), 5050);
  });
});
