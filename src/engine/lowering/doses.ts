// The spikes of a modulator that a projection's synapses may not have seen yet.

import { ir } from "../../../kernels/mod.ts";
import { forEachBit } from "../../../kernels/internal.ts";
import type { Modulator } from "../state/sending.ts";
import type { StepTarget } from "./step_target.ts";

/** Visits each step in which the modulator spiked, with a function that loads how often. */
export type Doses = (visit: (step: ir.Expr, count: () => ir.Expr) => void) => void;

/** The number of the modulator's spikes in a step. */
function countIn(
  code: ir.Builder,
  { group: { spikes }, range }: Modulator,
  step: ir.Expr,
): ir.Expr {
  const counts = spikes.countsAt(step);
  const total = code.local("u32", 0);
  code.for(range.start >>> 5, (range.end + 31) >>> 5, (word) => {
    forEachBit(code, code.load(spikes.bitsAt(step), word), (bit) => {
      const neuron = ir.add(ir.mul(word, 32), bit);
      code.if(ir.less(ir.sub(neuron, range.start), range.end - range.start), () => {
        total.set(ir.add(total.get(), counts ? code.load(counts, neuron) : 1));
      });
    });
  });
  return total.get();
}

/** Emits a list of the doses from the start of the period that `step` lies in, up to `end`. */
export function listDoses(target: StepTarget, modulator: Modulator, end: ir.Expr): Doses {
  const { code, step, thread, threads, buffers } = target;
  const { period } = modulator;
  const lists = buffers.allocate("i32", threads * 2 * period);
  const list = ir.bufferAt("i32", ir.add(lists.address, ir.mul(thread, 8 * period)));
  const filled = code.local("u32", 0);
  const start = ir.sub(step, ir.convert("i32", ir.rem(ir.convert("u32", step), period)));
  code.for(start, end, (dosed) => {
    const count = countIn(code, modulator, dosed);
    code.if(ir.notEqual(count, 0), () => {
      const position = filled.get();
      code.store(list, position, dosed);
      code.store(list, ir.add(position, 1), ir.convert("i32", count));
      filled.set(ir.add(position, 2));
    });
  });
  const length = filled.get();
  return (visit) =>
    code.for(0, length, (position) => {
      visit(code.load(list, position), () => code.load(list, ir.add(position, 1)));
    }, 2);
}
