// The kernel that counts or lists the set bits in a channel's rows.

import { ir } from "../../../kernels/mod.ts";
import { forEachBit } from "../../../kernels/internal.ts";

/** Spikes are handed on once there are so many, while they are still in the cache. */
export const CHUNK_SPIKES = 4096;

/** The bits that one `byteMask` looks at. A row is a whole number of such blocks. */
const BLOCK_SHIFT = 8;

/** The words of working memory for listing a range of so many neurons. */
export function summaryWords(neurons: number): number {
  return (neurons >>> BLOCK_SHIFT) + 16;
}

/**
 * Lists the set bits from `start` to `end`, counted from `start`, and gives their number. Testing
 * word by word would cost a mispredicted branch for each spike. So it first notes the bytes that
 * are not zero in a summary, and then skips through that 2,048 bits at a time.
 */
function rowLister(): ir.Routine {
  const parameters = { row: "u32", start: "u32", end: "u32", summary: "u32", list: "u32" } as const;
  return ir.routine("list a row", parameters, (code, { row, start, end, summary, list }) => {
    const firstBlock = ir.shiftRight(start, BLOCK_SHIFT);
    const blocks = ir.sub(ir.shiftRight(ir.add(end, 255), BLOCK_SHIFT), firstBlock);
    const bytes = ir.bufferAt("u8", ir.add(row, ir.shiftLeft(firstBlock, 5)));
    const [notes, noteBytes] = [ir.bufferAt("u32", summary), ir.bufferAt("u8", summary)];
    code.for(0, blocks, (block) => {
      code.store(notes, block, code.byteMask(bytes, ir.shiftLeft(block, 5)));
    });
    code.for(blocks, ir.and(ir.add(blocks, 7), ~7), (block) => code.store(notes, block, 0));
    const skipped = ir.and(start, 255);
    const count = code.local("u32", 0);
    code.for(0, ir.shiftLeft(blocks, 2), (firstNote) => {
      forEachBit(code, code.byteMask(noteBytes, firstNote), (noteBit) => {
        const note = ir.add(firstNote, noteBit);
        forEachBit(code, code.load(noteBytes, note), (byteBit) => {
          const byte = ir.add(ir.shiftLeft(note, 3), byteBit);
          forEachBit(code, code.load(bytes, byte), (bit) => {
            const [neuron, length] = [
              ir.sub(ir.add(ir.shiftLeft(byte, 3), bit), skipped),
              count.get(),
            ];
            // Written always, and counted only if in range, to save a branch.
            code.store(ir.bufferAt("u32", list), length, neuron);
            count.set(ir.add(length, ir.convert("u32", ir.less(neuron, ir.sub(end, start)))));
          });
        });
      });
    }, 32);
    return count.get();
  });
}

/** Counts the set bits from `start` to `end`, which is above it. */
function rowCounter(): ir.Routine {
  const parameters = { row: "u32", start: "u32", end: "u32" } as const;
  return ir.routine("count a row", parameters, (code, { row, start, end }) => {
    const words = ir.bufferAt("u32", row);
    const [first, last] = [ir.shiftRight(start, 5), ir.shiftRight(ir.sub(end, 1), 5)];
    const count = code.local("u32", 0);
    code.forEach(
      first,
      ir.add(last, 1),
      (word) => count.tally(ir.popcount(code.load(words, word))),
    );
    const one = ir.constant("u32", 1);
    const before = ir.and(code.load(words, first), ir.sub(ir.shiftLeft(one, ir.and(start, 31)), 1));
    const after = ir.shiftRight(
      ir.shiftRight(code.load(words, last), ir.and(ir.sub(end, 1), 31)),
      1,
    );
    return ir.sub(count.get(), ir.add(ir.popcount(before), ir.popcount(after)));
  });
}

const PARAMETERS = {
  bits: "u32",
  rowBytes: "u32",
  slots: "u32",
  start: "u32",
  end: "u32",
  from: "u32",
  to: "u32",
  counts: "u32",
  summary: "u32",
  list: "u32",
  isListing: "u32",
} as const;

/**
 * Stores the number of spikes of each step from `from` on, and gives the number of steps. If it is
 * listing their neurons too, it stops before `to` once it has a chunk.
 */
export function spikeScan(): ir.Routine {
  const [lister, counter] = [rowLister(), rowCounter()];
  return ir.routine("scan spikes", PARAMETERS, (code, given) => {
    const { bits, rowBytes, slots, start, end, from, to, summary, list, isListing } = given;
    const counts = ir.bufferAt("u32", given.counts);
    const [now, length] = [code.local("u32", from), code.local("u32", 0)];
    code.while(() => ir.and(ir.less(now.get(), to), ir.less(length.get(), CHUNK_SPIKES)), () => {
      const [step, listed] = [now.get(), length.get()];
      const row = ir.add(bits, ir.mul(ir.and(step, ir.sub(slots, 1)), rowBytes));
      code.if(ir.notEqual(isListing, 0), () => {
        const count = code.call(lister, row, start, end, summary, ir.add(list, ir.mul(listed, 4)));
        code.store(counts, ir.sub(step, from), count);
        length.set(ir.add(listed, count));
      }, () => code.store(counts, ir.sub(step, from), code.call(counter, row, start, end)));
      now.set(ir.add(step, 1));
    });
    return ir.sub(now.get(), from);
  });
}
