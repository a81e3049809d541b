import * as ir from "../ir/mod.ts";

/** Whether bit `position` of a packed array is set. */
export function testBit(code: ir.Builder, bits: ir.IrBuffer, position: ir.Expr): ir.Expr {
  const word = code.load(bits, ir.shiftRight(position, 5));
  return ir.notEqual(ir.and(ir.shiftRight(word, position), 1), 0);
}

/** Sets bit `position` of a packed array. */
export function setBit(code: ir.Builder, bits: ir.IrBuffer, position: ir.Expr): void {
  const mask = ir.shiftLeft(ir.constant("u32", 1), position);
  code.accumulate("or", bits, ir.shiftRight(position, 5), mask);
}

/** Visits the positions of a word's set bits, from the lowest. */
export function forEachBit(code: ir.Builder, word: ir.Expr, visit: (bit: ir.Expr) => void): void {
  const left = code.local("u32", word);
  code.while(() => ir.notEqual(left.get(), 0), () => {
    const now = left.get();
    left.set(ir.and(now, ir.sub(now, 1)));
    visit(ir.trailingZeros(now));
  });
}

/**
 * A routine that writes the positions of the set bits from `start` to `end` into a list of u32, in
 * order, and gives their number. The list needs room for one more. If it `isFar`, the address of
 * its pointer is one more argument.
 */
export function setBitLister(isFar = false): ir.Routine {
  const near = { bits: "u32", start: "u32", end: "u32", list: "u32" } as const;
  const parameters: Record<string, "u32"> = isFar ? { ...near, far: "u32" } : near;
  return ir.routine("list set bits", parameters, (code, { bits, start, end, list, far }) => {
    const words = ir.bufferAt("u32", bits);
    const count = code.local("u32", 0);
    code.forEach(ir.shiftRight(start, 5), ir.shiftRight(ir.add(end, 31), 5), (index) => {
      code.eachLane(ir.notEqual(code.load(words, index), 0), (word) => {
        forEachBit(code, code.load(words, word), (bit) => {
          const [position, length] = [ir.add(ir.shiftLeft(word, 5), bit), count.get()];
          // Written always, and counted only if in range, to save a branch.
          code.store({ ...ir.bufferAt("u32", list), far }, length, position);
          const inRange = ir.less(ir.sub(position, start), ir.sub(ir.max(end, start), start));
          count.set(ir.add(length, ir.convert("u32", inRange)));
        });
      });
    });
    return count.get();
  });
}
