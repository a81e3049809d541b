import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Arena } from "../../kernels/arena.ts";
import { ir, wasm } from "../../kernels/mod.ts";

describe("an arena", () => {
  it("shows the same room as any kind of element, also after the memory has grown", () => {
    const arena = new Arena(wasm);
    arena.scratch("f32", 2).set([1, -2]);
    arena.heap.allocate("u8", 1 << 20);
    assert.deepEqual([...arena.scratch("f32", 2)], [1, -2]);
    assert.deepEqual([...arena.scratch("u32", 2)], [0x3f800000, 0xc0000000]);
  });

  it("grows its room without keeping the smaller ones", () => {
    const arena = new Arena(wasm);
    const empty = arena.heap.usedBytes;
    for (const length of [8, 800, 80000, 80]) {
      assert.ok(arena.scratch("f64", length).length >= length);
    }
    assert.equal(arena.heap.usedBytes - empty, 8 * 80000);
  });

  it("can be used again after it was asked for too much", () => {
    const arena = new Arena(wasm);
    arena.scratch("u8", 64);
    assert.throws(() => arena.scratch("f64", 2 ** 30), /Cannot grow the memory/);
    const room = arena.scratch("u8", 64).byteOffset;
    assert.notEqual(arena.heap.allocate("u8", 64).offset, room);
  });

  it("builds a routine once for its name", () => {
    const arena = new Arena(wasm);
    const adding = (term: number) => () =>
      ir.routine("add", { x: "u32" }, (_, { x }) => ir.add(x, term));
    assert.equal(arena.kernel({ name: "first", build: adding(1) }).run(10), 11);
    assert.equal(arena.kernel({ name: "first", build: adding(2) }).run(10), 11);
    assert.equal(arena.kernel({ name: "second", build: adding(2) }).run(10), 12);
  });
});
