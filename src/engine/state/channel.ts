import { ir, type Region } from "../../../kernels/mod.ts";
import { inWholeLines } from "../../../kernels/internal.ts";
import type { Range } from "./range.ts";
import type { Store } from "./store.ts";

/**
 * The most that a batch has. The steps are a little under a power of two, so that a batch and a
 * short delay share a ring of that size. More bytes of spikes and samples would crowd the caches.
 */
export const BATCH = { steps: 224, bytes: 8 << 20 };
const MIN_BATCH_STEPS = 12;

/** How a refusal ends if a delay is to blame. */
export const SHORTEN_DELAY = "Shorten the delay, or use a longer time step.";

/** The steps of a batch in which each takes so many bytes. */
export function batchStepsOf(bytesPerStep: number, most = BATCH): number {
  return Math.min(most.steps, Math.max(MIN_BATCH_STEPS, Math.floor(most.bytes / bytesPerStep)));
}

/** The least power of two that is at least `count`. */
export function ringSize(count: number): number {
  return count <= 1 ? 1 : 1 << (32 - Math.clz32(count - 1));
}

/** The row of a ring of `slots` rows that belongs to `step`. */
export function ringRow(ring: Region, slots: number, step: ir.Expr): ir.IrBuffer {
  const rowBytes = ring.length / slots * ir.ELEMENT_BYTES[ring.element];
  const slot = ir.and(ir.convert("u32", step), slots - 1);
  return {
    element: ring.element,
    far: ring.far,
    address: ir.add(ring.address, ir.mul(slot, rowBytes)),
  };
}

function wordsFor(neurons: number): number {
  return inWholeLines(neurons / 32);
}

/** The events of the latest batch as lists, which a backend may have made along the way. */
export interface Transcript {
  /**
   * Writes the number of a range's events in each step from `from` on, and their neurons, for as
   * many steps as are sure to fit, and gives that many. It gives nothing if it lacks some of the
   * steps.
   */
  read(
    from: number,
    to: number,
    range: Range,
    counts: Uint32Array,
    neurons: Uint32Array,
  ): number | undefined;
}

/**
 * One kind of event of a group, such as its spikes: a ring of rows for the latest steps, with a bit
 * for each neuron. It is all that there is to events in flight, on any backend and number of
 * threads.
 */
export class Channel {
  slots = 1;
  bits: Region<"u32">;
  /** The payload of events that can come several times in a step: how often, where a bit is set. */
  counts?: Region<"u32">;
  /** The length of a row of bits. */
  words: number;

  constructor(readonly owner: Store, readonly name: string, hasCounts: boolean) {
    this.words = wordsFor(owner.size);
    this.bits = owner.allocateNear("u32", this.words);
    if (hasCounts) this.counts = owner.allocateNear("u32", owner.size);
  }

  /** The memory that each remembered step takes. */
  get bytesPerStep(): number {
    return 4 * (this.words + (this.counts ? this.owner.size : 0));
  }

  /** Makes room for at least `steps` steps, and keeps those that it has. */
  reserve(steps: number): void {
    const slots = ringSize(steps);
    if (slots <= this.slots) return;
    const { heap, step: now } = this.owner.circuit;
    heap.requireNear(
      slots * this.bytesPerStep,
      `Keeping ${steps} steps of ${this.owner.label}'s ${this.name}`,
      steps > BATCH.steps ? SHORTEN_DELAY : undefined,
    );
    const enlarged = (old: Region<"u32">): Region<"u32"> => {
      const length = old.length / this.slots;
      const ring = this.owner.allocateNear("u32", slots * length);
      for (let step = Math.max(0, now - this.slots); step < now; step++) {
        const start = (step % this.slots) * length;
        heap.view(ring).set(
          heap.view(old).subarray(start, start + length),
          (step % slots) * length,
        );
      }
      this.owner.release(old);
      return ring;
    };
    this.bits = enlarged(this.bits);
    this.counts &&= enlarged(this.counts);
    this.slots = slots;
    this.owner.circuit.revision++;
  }

  /** Makes room in each row for the neurons that its owner has gained. */
  widen(): void {
    const { owner, slots } = this;
    const { heap } = owner.circuit;
    const widened = (old: Region<"u32">, length: number): Region<"u32"> => {
      const ring = owner.allocateNear("u32", slots * length);
      const before = old.length / slots;
      for (let slot = 0; slot < slots; slot++) {
        const row = heap.view(old).subarray(slot * before, (slot + 1) * before);
        heap.view(ring).set(row, slot * length);
      }
      owner.release(old);
      return ring;
    };
    this.words = wordsFor(owner.size);
    this.bits = widened(this.bits, this.words);
    this.counts &&= widened(this.counts, owner.size);
  }

  /** The bits of a step, for a kernel. */
  bitsAt(step: ir.Expr): ir.IrBuffer {
    return ringRow(this.bits, this.slots, step);
  }

  /** The counts of a step, for a kernel. */
  countsAt(step: ir.Expr): ir.IrBuffer | undefined {
    return this.counts && ringRow(this.counts, this.slots, step);
  }

  /** Empties the rows of steps `from` to `to`, which kernels then only set bits in. */
  clear(from: number, to: number): void {
    const bits = this.owner.circuit.heap.view(this.bits);
    const start = (from % this.slots) * this.words;
    const end = start + (to - from) * this.words;
    bits.fill(0, start, end);
    bits.fill(0, 0, Math.max(0, end - bits.length));
  }

  /** A function that adds one spike. It is good until the next allocation. */
  writer(): (step: number, neuron: number) => void {
    const { heap } = this.owner.circuit;
    const bits = heap.view(this.bits);
    const counts = this.counts && heap.view(this.counts);
    return (step, neuron) => {
      const slot = step % this.slots;
      const word = slot * this.words + (neuron >>> 5);
      const again = (bits[word] >>> neuron) & 1;
      bits[word] |= 1 << neuron;
      const position = slot * this.owner.size + neuron;
      if (counts) counts[position] = again ? counts[position] + 1 : 1;
    };
  }
}
