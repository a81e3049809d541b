// What is on its way to a variable, summed for each of the coming steps. A spike that is added here
// when it is sent reads its row of synapses once and in order, however their delays differ.

import { ir } from "../../../kernels/mod.ts";
import { requireAddressable } from "../../../kernels/internal.ts";
import { ringRow, ringSize } from "./channel.ts";
import type { Column, Store } from "./store.ts";

/**
 * Rows are whole cache lines, and an odd number of them, so that they use all of a cache's sets.
 */
const LINE_ELEMENTS = 16;

/** The future additions to one variable of a group. */
export class InputRing {
  slots = 1;
  sums: Column;

  /** A variable may have a second ring, for what must be summed `apart` to keep its order. */
  constructor(readonly group: Store, readonly variable: string, readonly apart: boolean) {
    this.sums = group.allocate(group.circuit.settings.precision, 0);
  }

  get #stride(): number {
    return this.sums.length / this.slots;
  }

  /** Makes room for the group's neurons, and for additions up to `steps` ahead. */
  reserve(
    steps: number,
    precision: ir.FloatType = this.group.elementOf(this.group.variable(this.variable)),
  ): void {
    const { group } = this;
    const { heap, step: now } = group.circuit;
    const slots = Math.max(this.slots, ringSize(steps + 1));
    const stride = (Math.ceil(group.size / LINE_ELEMENTS) | 1) * LINE_ELEMENTS;
    if (slots === this.slots && stride === this.#stride && precision === this.sums.element) return;
    const bytes = slots * stride * ir.ELEMENT_BYTES[precision];
    const what = `Keeping the input to ${group.label} for delays of ${steps} steps`;
    requireAddressable(bytes, what);
    heap.require(bytes, what);
    const sums = group.allocate(precision, slots * stride);
    for (let step = now; step < now + this.slots; step++) {
      const start = (step % this.slots) * this.#stride;
      const row = heap.view(this.sums).subarray(start, start + this.#stride);
      heap.view(sums).set(row, (step % slots) * stride);
    }
    group.release(this.sums);
    this.sums = sums;
    this.slots = slots;
    group.circuit.revision++;
  }

  /** What the neurons will get in a step, for a kernel. */
  at(step: ir.Expr): ir.IrBuffer {
    return ringRow(this.sums, this.slots, step);
  }

  /** The index in `sums` of what one neuron will get in a step. */
  cellAt(step: ir.Expr, neuron: ir.Expr): ir.Expr {
    return ir.add(ir.mul(ir.and(ir.convert("u32", step), this.slots - 1), this.#stride), neuron);
  }

  /** What the neurons will get in a step, until the next allocation. */
  row(step: number): Float32Array | Float64Array {
    const start = (step % this.slots) * this.#stride;
    const sums = this.group.circuit.heap.view(this.sums);
    return sums.subarray(start, start + Math.min(this.group.size, this.#stride));
  }
}
