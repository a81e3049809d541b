import { ir, type Region } from "../../../kernels/mod.ts";
import {
  requireAddressable,
  setBitLister,
  WORDS_PER_CACHE_LINE,
} from "../../../kernels/internal.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Plan } from "../plan/plan.ts";
import type { Channel } from "../state/channel.ts";
import type { Bounds } from "./partition.ts";

/** Routines are of one kind only if they call the very same. */
const [LISTER, FAR_LISTER] = [setBitLister(), setBitLister(true)];

/** What to do with the neurons that spiked in a step. */
export interface SpikeVisitor {
  /** Runs once for each of them. */
  visit(neuron: ir.Expr): void;
  /** Runs for all neurons beforehand, so that their loads from memory overlap. */
  prefetch?(neuron: ir.Expr): void;
  /** Runs for each neuron one visit before its own. */
  approach?(neuron: ir.Expr): void;
}

/** Loops over the spikes of a step, by way of a list that each thread keeps for itself. */
export class SpikeLists {
  readonly #lists: Region<"u32">;
  readonly #stride: number;

  constructor(plan: Plan, threads: number) {
    const longest = Math.max(0, ...plan.circuit.groups.map(({ size }) => size));
    this.#stride = Math.ceil((longest + 1) / WORDS_PER_CACHE_LINE) * WORDS_PER_CACHE_LINE;
    requireAddressable(4 * threads * this.#stride, `Listing spikes on ${threads} threads`);
    this.#lists = plan.buffers.common(plan.buffers.allocateAnywhere("u32", threads * this.#stride));
  }

  /** Emits a loop over the neurons within `bounds` that fired in `step`. */
  forEachNeuron(
    { code, thread }: StepTarget,
    channel: Channel,
    step: ir.Expr,
    bounds: Bounds,
    { visit, prefetch, approach }: SpikeVisitor,
  ): void {
    const { element, far, address } = this.#lists;
    const list = { element, far, address: ir.add(address, ir.mul(thread, 4 * this.#stride)) };
    const bits = channel.bitsAt(step).address;
    const args = [bits, bounds.start, bounds.end, list.address];
    const count = far ? code.call(FAR_LISTER, ...args, far) : code.call(LISTER, ...args);
    if (prefetch) code.for(0, count, (position) => prefetch(code.load(list, position)));
    code.for(0, count, (position) => {
      const next = ir.add(position, 1);
      if (approach) code.if(ir.less(next, count), () => approach(code.load(list, next)));
      visit(code.load(list, position));
    });
  }
}
