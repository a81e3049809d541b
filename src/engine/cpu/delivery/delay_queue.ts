// For delays that differ between synapses: the synapses that are due in each of the coming steps.
// It is only a cache. A step whose list is incomplete is worked out from the channel instead,
// in the same order, so a queue may overflow, be replaced or start empty without changing a result.

import { ir, OutOfMemoryError, type Region } from "../../../../kernels/mod.ts";
import type { Buffers } from "../../lowering/buffers.ts";
import type { StepTarget } from "../../lowering/step_target.ts";
import { ringSize } from "../../state/channel.ts";
import type { Synapses } from "../../state/synapses.ts";

/** A count that marks a list as incomplete, and stays one however much is added. */
const INCOMPLETE = 0x80000000;
/** A queue may always take this many entries in all, and beyond it two for each synapse. */
const ALLOWANCE = 1 << 20;
const HEADER = { address: 0, capacity: 1, length: 2 };
/** After each thread's counts: the longest list that it has met, on a cache line of its own. */
const PEAK_WORDS = 16;

/** The lists of one projection, for each thread and step. */
export class DelayQueue {
  readonly #slots: number;
  readonly header: Region<"u32">;
  readonly counts: Region<"u32">;
  /** Fixed beforehand, as the kernel finds the entries through the header however they move. */
  readonly isFar: boolean;
  #entries?: Region<"u32">;
  #capacity = 0;
  /** The capacity beyond which there has been no memory. */
  #mostCapacity = Infinity;

  /** `withSources` keeps each synapse's source beside it, for code that reads it. */
  constructor(
    readonly buffers: Buffers,
    readonly synapses: Synapses,
    readonly threads: number,
    readonly withSources: boolean,
  ) {
    this.#slots = ringSize(synapses.delays.max + 1);
    this.header = buffers.allocate("u32", HEADER.length);
    this.counts = buffers.allocate("u32", threads * (this.#slots + PEAK_WORDS));
    this.isFar = buffers.heap.requiredBackend !== undefined;
    this.#resize(Math.ceil(synapses.size / threads / 1024) + 16);
  }

  get #width(): number {
    return this.withSources ? 2 : 1;
  }

  /** Room for so many words, unless there is none and the queue can stay as it is. */
  #allocate(length: number): Region<"u32"> | undefined {
    const { buffers, buffers: { heap } } = this;
    try {
      return buffers.keep(heap[this.isFar ? "allocateFar" : "allocate"]("u32", length));
    } catch (error) {
      if (error instanceof OutOfMemoryError && this.#entries) return undefined;
      throw error;
    }
  }

  #resize(wanted: number): void {
    const { synapses, buffers, threads } = this;
    const { heap } = synapses.circuit;
    const lists = threads * this.#slots;
    const allowed = Math.ceil((ALLOWANCE + 2 * synapses.size) / lists);
    const capacity = Math.min(wanted, allowed, this.#mostCapacity);
    if (capacity <= this.#capacity) return;
    const entries = this.#allocate(lists * capacity * this.#width);
    if (entries === undefined) return void (this.#mostCapacity = this.#capacity);
    if (this.#entries) buffers.release(this.#entries);
    this.#entries = entries;
    this.#capacity = capacity;
    heap.view(this.header).set([entries.offset, capacity]);
    this.forget();
  }

  /** Marks the lists as incomplete for which spikes may be in flight. */
  forget(): void {
    const { circuit: { heap, step }, delays, epochs } = this.synapses;
    const inFlight = step === epochs.at(-1)!.since ? 0 : delays.max;
    const counts = heap.view(this.counts);
    for (let thread = 0; thread < this.threads; thread++) {
      const first = thread * (this.#slots + PEAK_WORDS);
      counts.fill(0, first, first + this.#slots);
      for (let due = step; due < step + inFlight; due++) {
        counts[first + due % this.#slots] = INCOMPLETE;
      }
    }
  }

  /** Between batches: makes room, if a list has overflowed. */
  adapt(): void {
    const counts = this.synapses.circuit.heap.view(this.counts);
    let peak = 0;
    for (let thread = 0; thread < this.threads; thread++) {
      peak = Math.max(peak, counts[thread * (this.#slots + PEAK_WORDS) + this.#slots]);
    }
    if (peak > this.#capacity) this.#resize(Math.ceil(1.5 * peak));
  }

  /** Loads what all operations of one routine share. */
  open({ code, thread }: StepTarget): OpenQueue {
    const counts = ir.bufferAt(
      "u32",
      ir.add(this.counts.address, ir.mul(thread, 4 * (this.#slots + PEAK_WORDS))),
    );
    const capacity = code.load(this.header, HEADER.capacity);
    const address = code.load(this.header, HEADER.address);
    const entries = this.isFar
      ? { ...ir.bufferAt("u32", 0), far: address }
      : ir.bufferAt("u32", address);
    const slotOf = (step: ir.Expr): ir.Expr => ir.and(ir.convert("u32", step), this.#slots - 1);
    const entryAt = (slot: ir.Expr, position: ir.Expr): ir.Expr =>
      ir.mul(
        ir.add(ir.mul(ir.add(ir.mul(thread, this.#slots), slot), capacity), position),
        this.#width,
      );
    return {
      push: (due, synapse, source) => {
        const slot = slotOf(due);
        const count = code.load(counts, slot);
        code.store(counts, slot, ir.add(count, 1));
        code.if(ir.less(count, capacity), () => {
          code.store(entries, entryAt(slot, count), synapse);
          if (this.withSources) code.store(entries, ir.add(entryAt(slot, count), 1), source);
        });
      },
      drain: (step, visit, otherwise) => {
        const slot = slotOf(step);
        const count = code.load(counts, slot);
        code.store(counts, slot, 0);
        const known = ir.and(count, ~INCOMPLETE);
        code.store(counts, this.#slots, ir.max(code.load(counts, this.#slots), known));
        code.if(ir.greater(count, capacity), otherwise, () => {
          code.for(0, count, (position) => {
            const entry = entryAt(slot, position);
            const source = this.withSources
              ? code.load(entries, ir.add(entry, 1))
              : ir.constant("u32", 0);
            visit(code.load(entries, entry), source);
          });
        });
      },
    };
  }
}

/** The operations of a queue, as code. */
export interface OpenQueue {
  /** Notes that a synapse is due in a step. */
  push(due: ir.Expr, synapse: ir.Expr, source: ir.Expr): void;
  /** Visits the synapses that are due, or runs `otherwise` if their list is incomplete. */
  drain(
    step: ir.Expr,
    visit: (synapse: ir.Expr, source: ir.Expr) => void,
    otherwise: () => void,
  ): void;
}
