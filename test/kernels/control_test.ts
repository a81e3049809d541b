import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Heap, ir } from "saltatory/kernels";
import { cpuBackends, mapColumns } from "./harness.ts";

const range = (length) => Array.from({ length }, (_, k) => k);

function run(backend, heap, build, host) {
  return backend.compile(ir.routine("test", {}, build), heap, host).run();
}

for (const backend of cpuBackends) {
  describe(`control flow on ${backend.name}`, () => {
    it("lets each lane leave a loop on its own", () => {
      const collatz = (n) => n === 1 ? 0 : 1 + collatz(n % 2 ? 3 * n + 1 : n / 2);
      const starts = range(45).map((k) => k + 1);
      const lengths = mapColumns(backend, [["u32", starts]], (start, code) => {
        const [value, steps] = [code.local("u32", start), code.local("f64", 0)];
        code.while(() => ir.notEqual(value.get(), 1), () => {
          const now = value.get();
          code.if(
            ir.equal(ir.and(now, 1), 1),
            () => value.set(ir.add(ir.mul(now, 3), 1)),
            () => value.set(ir.shiftRight(now, 1)),
          );
          code.for(0, 2, () => steps.set(ir.add(steps.get(), 0.5)));
        });
        return steps.get();
      });
      assert.deepEqual(lengths, starts.map(collatz));
    });

    it("stores, gathers and tallies only where a branch is taken", () => {
      const heap = new Heap();
      const table = heap.copyIn("f64", [10, 20, 30]);
      const picks = range(37).map((k) => k % 5 < 3 ? k % 5 : 1e9);
      const [indices, output] = [heap.copyIn("u32", picks), heap.allocate("f64", 39)];
      const total = run(backend, heap, (code) => {
        const count = code.local("u32", 100);
        code.forEach(0, 37, (i) => {
          const index = code.load(indices, i);
          code.if(ir.less(index, 3), () => {
            code.store(output, ir.add(2, i), code.load(table, index));
            count.tally(index);
          });
        });
        return count.get();
      });
      assert.deepEqual([...heap.view(output)], [0, 0, ...picks.map((k) => [10, 20, 30][k] ?? 0)]);
      assert.equal(total, picks.reduce((sum, k) => sum + (k < 3 ? k : 0), 100));
    });

    it("visits chosen lanes in order, and scatters to equal indices without loss", () => {
      const heap = new Heap();
      const [list, counts] = [heap.allocate("u16", 50), heap.allocate("f32", 2)];
      const found = run(backend, heap, (code) => {
        const length = code.local("u32", 0);
        code.forEach(3, 50, (i) =>
          code.eachLane(ir.less(ir.rem(i, 7), 2), (lane) => {
            code.store(list, length.get(), lane);
            length.set(ir.add(length.get(), 1));
          }));
        code.forEach(0, 41, (i) => code.accumulate("add", counts, ir.and(i, 1), 1));
        return length.get();
      });
      const expected = range(50).filter((k) => k >= 3 && k % 7 < 2);
      assert.deepEqual([...heap.view(list).subarray(0, found)], expected);
      assert.deepEqual([...heap.view(counts)], [21, 20]);
    });

    it("widens and narrows short integers", () => {
      for (const element of ["u8", "i8", "u16", "i16"]) {
        const heap = new Heap();
        const values = heap.copyIn(element, range(35).map((k) => k * 2777 - 40000));
        const before = heap.view(values).slice();
        run(
          backend,
          heap,
          (code) =>
            code.forEach(
              0,
              35,
              (i) => code.store(values, i, ir.shiftRight(code.load(values, i), 1)),
            ),
        );
        assert.deepEqual(heap.view(values), before.map((value) => value >> 1));
      }
    });

    it("calls routines and the host, and follows the memory as it grows past 2 GiB", () => {
      const heap = new Heap();
      const halve = ir.routine("halve", { x: "f32" }, (_, { x }) => ir.mul(x, 0.5));
      const write = ir.routine("write", { address: "u32" }, (code, { address }) => {
        const given = ir.convert("f32", code.host(0xfffffff0));
        code.store(ir.bufferAt("f32", address), 1, code.call(halve, given));
        return address;
      });
      const kernel = backend.compile(write, heap, (value) => value - 0xffffffe9);
      kernel.run(heap.allocate("f32", 2).offset);
      heap.allocate("u8", 2 ** 31);
      const high = heap.allocate("f32", 2);
      assert.equal(kernel.run(high.offset), high.offset);
      assert.deepEqual([...heap.view(high)], [0, 3.5]);
    });

    it("keeps all the digits of a constant", () => {
      const digits = 0.12345678901234568;
      assert.deepEqual(mapColumns(backend, [["f64", [1]]], (x) => ir.mul(x, digits)), [digits]);
    });
  });
}
