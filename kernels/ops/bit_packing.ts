// Bytes of 0 and 1 to packed bits and back, and counts of set bits.

import * as ir from "../ir/mod.ts";

const PARAMETERS = { source: "u32", target: "u32", words: "u32" } as const;

function lent(element: ir.Element, address: ir.Expr): ir.IrBuffer {
  return { ...ir.bufferAt(element, address), lent: true };
}

/** Packs 32 bytes into each of `words` u32. A byte that is not zero is a 1. */
export function bitPacker(): ir.Routine {
  return ir.routine("pack bits", PARAMETERS, (code, { source, target, words }) => {
    const pack = (count: number) => (first: ir.Expr): void => {
      for (let k = 0; k < count; k++) {
        const mask = code.byteMask(lent("u8", ir.add(source, 32 * k)), ir.mul(first, 32));
        code.store(ir.bufferAt("u32", ir.add(target, 4 * k)), first, mask);
      }
    };
    code.for(0, ir.and(words, ~3), pack(4), 4);
    code.for(ir.and(words, ~3), words, pack(1));
  });
}

/** Undoes {@link bitPacker}, through `stage`, which takes 8 bytes a word. */
export function bitUnpacker(): ir.Routine {
  return ir.routine("unpack bits", { ...PARAMETERS, stage: "u32" }, (code, given) => {
    code.forEach(0, ir.mul(given.words, 2), (index) => {
      const half = code.load(ir.bufferAt("u16", given.source), index);
      const pairs = ir.and(ir.or(half, ir.shiftLeft(half, 8)), 0x00ff00ff);
      const nibbles = ir.and(ir.or(pairs, ir.shiftLeft(pairs, 4)), 0x0f0f0f0f);
      code.store(ir.bufferAt("u32", given.stage), index, nibbles);
    });
    code.forEach(0, ir.mul(given.words, 8), (index) => {
      const nibble = code.load(ir.bufferAt("u8", given.stage), index);
      // The product puts a copy of each bit at the low end of its own byte.
      const bytes = ir.and(ir.mul(nibble, 0x00204081), 0x01010101);
      code.store(ir.bufferAt("u32", given.target), index, bytes);
    });
  });
}

/** Counts the set bits of `words` u32. */
export function bitCounter(): ir.Routine {
  return ir.routine("count bits", { source: "u32", words: "u32" }, (code, { source, words }) => {
    const count = code.local("u32", 0);
    const tally = (...indices: ir.Expr[]): void =>
      count.tally(ir.add(...indices.map((at) => ir.popcount(code.load(lent("u32", source), at)))));
    // Loads that straddle two cache lines take twice as long.
    const head = ir.min(ir.shiftRight(ir.and(ir.neg(source), 63), 2), words);
    const quarter = ir.and(ir.shiftRight(ir.sub(words, head), 2), ~15);
    code.for(0, head, (index) => tally(index));
    code.forEach(head, ir.add(head, quarter), (index) => {
      tally(...[0, 1, 2, 3].map((part) => ir.add(index, ir.mul(quarter, part))));
    });
    code.forEach(ir.add(head, ir.mul(quarter, 4)), words, (index) => tally(index));
    return count.get();
  });
}
