// A projection's synapses as rows, for the TPR and WPR walks.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Stretch } from "../../../kernels/webgpu/internal.ts";
import { type SynapseAt, synapseAt } from "../lowering/place.ts";
import type { Plan } from "../plan/plan.ts";
import type { Synapses } from "../state/synapses.ts";
import type { End } from "../tasks/pathway.ts";

const OFFSET_VALUES = 0x100000000;

/** Rows of synapses, one for each neuron of an end, counted from the start of its slice. */
export interface Rows {
  /** The most positions that `stretch` gives. */
  readonly longest: number;
  /** The positions of a row. Rows by delay give those of one delay. */
  stretch(code: ir.Builder, row: ir.Expr, delay?: ir.Expr): Stretch;
  /** The synapse at a position. */
  at(code: ir.Builder, row: ir.Expr, position: ir.Expr): SynapseAt;
}

function between(synapses: Synapses, starts: Region<"u32">): Pick<Rows, "longest" | "stretch"> {
  const values = synapses.circuit.heap.view(starts);
  let longest = 0;
  for (let row = 1; row < values.length; row++) {
    longest = Math.max(longest, values[row] - values[row - 1]);
  }
  return {
    longest,
    stretch: (code, row) => ({
      start: code.load(starts, row),
      end: code.load(starts, ir.add(row, 1)),
    }),
  };
}

/** The synapses of each source, or of each target. */
export function rowsOf(synapses: Synapses, end: End): Rows {
  if (end === "pre") {
    return {
      ...between(synapses, synapses.rowStarts),
      at: (code, source, synapse) => synapseAt(code, synapses, synapse, source),
    };
  }
  const incoming = synapses.incoming();
  return {
    ...between(synapses, incoming.starts),
    at: (code, target, position) => ({
      synapse: code.load(incoming.synapses, position),
      source: code.load(incoming.sources, position),
      target,
    }),
  };
}

/** Sorts each row's synapses by delay into `order`, and gives the longest run of one delay. */
function sortByDelay(order: Uint32Array, starts: Uint32Array, delays: ArrayLike<number>): number {
  let keys = new Float64Array(0);
  let longest = 0;
  for (let row = 0; row + 1 < starts.length; row++) {
    const [start, length] = [starts[row], starts[row + 1] - starts[row]];
    if (length > keys.length) keys = new Float64Array(2 * length);
    for (let k = 0; k < length; k++) keys[k] = delays[start + k] * OFFSET_VALUES + k;
    keys.subarray(0, length).sort();
    for (let k = 0, run = 0; k < length; k++) {
      const synapse = order[start + k] = start + (keys[k] >>> 0);
      run = k > 0 && delays[synapse] === delays[order[start + k - 1]] ? run + 1 : 1;
      longest = Math.max(longest, run);
    }
  }
  return longest;
}

/** The synapses of each source in order of delay, so that those that are due lie side by side. */
export function rowsByDelay(plan: Plan, synapses: Synapses, delays: Region<"u8" | "u16">): Rows {
  const { heap } = synapses.circuit;
  const order = plan.buffers.allocate("u32", synapses.size);
  const whole = between(synapses, synapses.rowStarts);
  const firstWith = (code: ir.Builder, { start, end }: Stretch, delay: ir.Expr): ir.Expr => {
    const [low, high] = [start, end].map((bound) => code.local("u32", bound));
    code.while(() => ir.less(low.get(), high.get()), () => {
      const first = low.get();
      const middle = ir.add(first, ir.shiftRight(ir.sub(high.get(), first), 1));
      const isBelow = ir.less(code.load(delays, code.load(order, middle)), delay);
      code.if(isBelow, () => low.set(ir.add(middle, 1)), () => high.set(middle));
    });
    return low.get();
  };
  return {
    longest: sortByDelay(heap.view(order), heap.view(synapses.rowStarts), heap.view(delays)),
    stretch(code, row, delay) {
      const all = whole.stretch(code, row);
      const start = firstWith(code, all, delay!);
      return { start, end: firstWith(code, { ...all, start }, ir.add(delay!, 1)) };
    },
    at: (code, source, position) => synapseAt(code, synapses, code.load(order, position), source),
  };
}
