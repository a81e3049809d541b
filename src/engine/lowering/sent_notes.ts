// The weights that a projection has sent, on their way from a kernel to whoever watches them.

import { ir, type Region } from "../../../kernels/mod.ts";
import { WORDS_PER_CACHE_LINE } from "../../../kernels/internal.ts";
import { SENT_NOTE } from "../state/sending.ts";
import type { Synapses } from "../state/synapses.ts";
import { Tape } from "../state/tape.ts";
import type { Allocate } from "./sampling.ts";

/** The notes that a thread has room for: at least so many, and otherwise two a synapse and step. */
const LEAST_ROOM = 1 << 16;
/** Batches are kept so short that the room is seldom more than this. */
const USUAL_ROOM = 1 << 21;

/** The longest batch that suits the notes of a projection. */
export function notedBatchSteps({ sending, total }: Synapses): number {
  return sending.watcher ? Math.max(1, Math.floor(USUAL_ROOM / 2 / total)) : Infinity;
}

/** Where each thread's notes wait until the end of a batch. */
export class SentNotes {
  readonly #room: number;
  /** Each thread's count has a cache line to itself. */
  readonly #counts: Region<"u32">;
  readonly #notes: Region<"f64">;

  constructor(
    readonly synapses: Synapses,
    readonly threads: number,
    batchSteps: number,
    allocate: Allocate,
  ) {
    this.#room = Math.max(LEAST_ROOM, 2 * synapses.size * batchSteps);
    this.#counts = allocate("u32", threads * WORDS_PER_CACHE_LINE);
    this.#notes = allocate("f64", threads * this.#room * SENT_NOTE.length);
  }

  /** Emits the note of one weight. */
  emit(
    code: ir.Builder,
    thread: ir.Expr,
    note: Record<"step" | "synapse" | "weight", ir.Expr>,
  ): void {
    const count = code.load(this.#counts, ir.mul(thread, WORDS_PER_CACHE_LINE));
    code.store(this.#counts, ir.mul(thread, WORDS_PER_CACHE_LINE), ir.add(count, 1));
    code.if(ir.less(count, this.#room), () => {
      const first = ir.mul(ir.add(ir.mul(thread, this.#room), count), SENT_NOTE.length);
      for (const field of ["step", "synapse", "weight"] as const) {
        code.store(this.#notes, ir.add(first, SENT_NOTE[field]), ir.convert("f64", note[field]));
      }
    });
  }

  /** Hands the batch's notes to the watcher. */
  drain(): void {
    const { circuit: { heap }, sending } = this.synapses;
    const [counts, notes] = [heap.view(this.#counts), heap.view(this.#notes)];
    const taken = new Tape(Float64Array);
    let lost = 0;
    for (let thread = 0; thread < this.threads; thread++) {
      const count = Math.min(counts[thread * WORDS_PER_CACHE_LINE], this.#room);
      lost += counts[thread * WORDS_PER_CACHE_LINE] - count;
      const first = thread * this.#room * SENT_NOTE.length;
      taken.append(notes.subarray(first, first + count * SENT_NOTE.length));
    }
    counts.fill(0);
    sending.watcher!(taken.view(), lost, this.#room);
  }
}
