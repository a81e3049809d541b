import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Heap, ir, wasm } from "saltatory/kernels";
import { Team } from "../../kernels/internal.ts";
import { cpuBackends } from "./harness.ts";

/** In each round every thread takes over its neighbour's count, and adds one. */
function relay(team, counts, during = () => {}) {
  return ir.routine("relay", { thread: "u32", rounds: "u32" }, (code, { thread, rounds }) => {
    const round = code.local("u32", 0);
    const going = code.local("bool", ir.TRUE);
    code.while(() => ir.and(going.get(), ir.less(round.get(), rounds)), () => {
      const taken = code.load(counts, ir.rem(ir.add(thread, 1), team.size));
      during(code, thread, round.get());
      const met = team.meet(code, thread);
      code.store(counts, thread, ir.add(taken, 1));
      going.set(ir.and(met, team.meet(code, thread)));
      round.set(ir.add(round.get(), 1));
    });
    return round.get();
  });
}

async function withTeam(size, body) {
  const heap = new Heap();
  const counts = heap.copyIn("u32", Array.from({ length: size }, (_, thread) => 1000 * thread));
  const team = new Team(heap, size);
  try {
    await body(team, heap, counts);
  } finally {
    team.dispose();
    heap.dispose();
  }
}

for (const backend of cpuBackends) {
  describe(`a team on ${backend.name}`, () => {
    it("keeps its threads in step, also when they outnumber the cores", async () => {
      for (const size of [1, 2, 4]) {
        await withTeam(size, async (team, heap, counts) => {
          const kernel = await team.load(backend.compile(relay(team, counts), heap));
          assert.deepEqual([kernel.run(100), kernel.run(101)], [100, 101]);
          const expected = Array.from({ length: size }, (_, k) => 1000 * ((k + 201) % size) + 201);
          assert.deepEqual([...heap.view(counts)], expected);
        });
      }
    });

    it("follows the memory as it grows", () =>
      withTeam(2, async (team, heap) => {
        const mark = ir.routine("mark", { thread: "u32", at: "u32" }, (code, { thread, at }) => {
          code.atomic("add", ir.bufferAt("i32", at), thread, 7);
        });
        const kernel = await team.load(backend.compile(mark, heap));
        kernel.run(heap.allocate("i32", 2).offset);
        heap.allocate("u8", 2 ** 24);
        const far = heap.allocate("i32", 2);
        kernel.run(far.offset);
        assert.deepEqual([...heap.view(far)], [7, 7]);
      }));

    it("reports a worker that fails between two meetings", () =>
      withTeam(3, async (team, heap, counts) => {
        const routine = relay(team, counts, (code, thread, round) => {
          code.if(ir.and(ir.equal(thread, 2), ir.equal(round, 5)), () => code.host(0));
        });
        const kernel = await team.load(backend.compile(routine, heap));
        const error = { name: "WorkerError", message: /only thread 0 may call the host/ };
        assert.throws(() => kernel.run(1e9), { ...error, interrupted: true });
        assert.throws(() => kernel.run(1), { ...error, interrupted: false });
      }));

    it("calls its workers back when the host throws", () =>
      withTeam(2, async (team, heap, counts) => {
        const routine = relay(team, counts, (code, thread, round) => {
          code.if(ir.and(ir.equal(thread, 0), ir.equal(round, 5)), () => code.host(0));
        });
        const kernel = await team.load(backend.compile(routine, heap, () => assert.fail("no")));
        assert.throws(() => kernel.run(1e9), { message: "no" });
        assert.equal(kernel.run(3), 3);
      }));
  });
}

describe("a heap that becomes shared", () => {
  it("keeps its contents and its kernels, and empties old views", () => {
    const heap = new Heap();
    const value = heap.copyIn("f64", [1.5]);
    const double = ir.routine("double", {}, (code) => {
      code.store(value, 0, ir.mul(code.load(value, 0), 2));
    });
    const [kernel, view] = [wasm.compile(double, heap), heap.view(value)];
    heap.share(2 ** 20);
    assert.equal(heap.shared, false);
    heap.allocate("u8", 2 ** 20);
    kernel.run();
    assert.deepEqual([heap.shared, view.length, heap.view(value)[0]], [true, 0, 3]);
    heap.dispose();
  });

  it("reuses a disposed memory, and hands it out as zeros", () => {
    const [first, second] = [new Heap(), new Heap()];
    first.share();
    const { memory } = first;
    first.view(first.allocate("u32", 1e5)).fill(9);
    first.dispose();
    second.share();
    assert.equal(second.memory, memory);
    assert.ok(second.view(second.allocate("u32", 2e5)).every((value) => value === 0));
  });
});
