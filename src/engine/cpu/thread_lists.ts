// Recorders read spikes on the host, while all other threads wait. So on several threads each lists
// the spikes of its own neurons, while their bits are in its cache. That is only a cache of the
// channel: a batch whose lists overflow is read from there.

import { ir, type Region } from "../../../kernels/mod.ts";
import { inWholeLines } from "../../../kernels/internal.ts";
import type { Plan } from "../plan/plan.ts";
import type { Transcript } from "../state/channel.ts";
import type { Group } from "../state/group.ts";
import { firstAtLeast, type Range, sizeOf } from "../state/range.ts";
import type { Bounds } from "./partition.ts";
import { emitListing } from "./spike_lists.ts";

/**
 * A thread's part starts with the batch's first step and the spikes so far, and then each step's
 * end.
 */
const HEAD = { firstStep: 0, filled: 1, ends: 2 };
/** The number of spikes that says that nothing is listed. */
const SHUT = 0xffffffff;

/** The lists of one group, for each thread and step of a batch. */
export class ThreadLists implements Transcript {
  readonly #region: Region<"u32">;
  /** The words before a thread's list, and those of its whole part. */
  readonly #head: number;
  readonly #stride: number;
  #isWanted = false;
  /** The end of the latest batch, and the circuit's count of restores then. */
  #end = 0;
  #restores = 0;

  constructor(readonly group: Group, { buffers, batchSteps }: Plan, readonly threads: number) {
    this.#head = inWholeLines(HEAD.ends + batchSteps);
    // A step is listed only if all of a share would fit, so there is room for twice that.
    this.#stride = this.#head + inWholeLines(2 * group.size / threads + 256);
    this.#region = buffers.allocate("u32", threads * this.#stride);
  }

  /** Readies them for a batch. They stay shut until someone has asked for them. */
  prepare(from: number, to: number): void {
    [this.#end, this.#restores] = [to, this.group.circuit.restores];
    const words = this.group.circuit.heap.view(this.#region);
    for (let part = 0; part < words.length; part += this.#stride) {
      words.set([from, this.#isWanted ? 0 : SHUT], part);
    }
  }

  /** Emits the listing of a thread's neurons that have fired in a step. */
  emit(code: ir.Builder, step: ir.Expr, thread: ir.Expr, owned: Bounds): void {
    const part = ir.bufferAt("u32", ir.add(this.#region.address, ir.mul(thread, 4 * this.#stride)));
    const filled = code.load(part, HEAD.filled);
    const room = ir.sub(this.#stride - this.#head, ir.sub(owned.end, owned.start));
    code.if(ir.less(filled, room), () => {
      const list = ir.bufferAt("u32", ir.add(part.address, ir.mul(ir.add(filled, this.#head), 4)));
      const end = ir.add(filled, emitListing(code, this.group.spikes.bitsAt(step), owned, list));
      const position = ir.sub(ir.convert("u32", step), code.load(part, HEAD.firstStep));
      code.store(part, ir.add(position, HEAD.ends), end);
      code.store(part, HEAD.filled, end);
    }, () => code.store(part, HEAD.filled, SHUT));
  }

  read(
    from: number,
    to: number,
    range: Range,
    counts: Uint32Array,
    neurons: Uint32Array,
  ): number | undefined {
    this.#isWanted = true;
    const words = this.group.circuit.heap.view(this.#region);
    const first = words[HEAD.firstStep];
    if (from < first || to > this.#end || this.#restores !== this.group.circuit.restores) {
      return undefined;
    }
    for (let part = 0; part < words.length; part += this.#stride) {
      if (words[part + HEAD.filled] === SHUT) return undefined;
    }
    let [steps, filled] = [0, 0];
    for (; steps < to - from && filled + sizeOf(range) < neurons.length; steps++) {
      const [before, position] = [filled, from + steps - first];
      for (let part = 0; part < words.length; part += this.#stride) {
        const [list, ends] = [part + this.#head, part + HEAD.ends];
        const [start, end] = [
          list + (position > 0 ? words[ends + position - 1] : 0),
          list + words[ends + position],
        ];
        filled = copyWithin(range, words, start, end, neurons, filled);
      }
      counts[steps] = filled - before;
    }
    return steps;
  }
}

/**
 * Copies those of some sorted neurons that lie in a range, counted from its start, and gives the
 * new length.
 */
function copyWithin(
  range: Range,
  words: Uint32Array,
  start: number,
  end: number,
  out: Uint32Array,
  filled: number,
): number {
  const [from, to] = [range.start, range.end].map((bound) =>
    firstAtLeast(words, bound, start, end)
  );
  if (range.start === 0) out.set(words.subarray(from, to), filled);
  else for (let at = from; at < to; at++) out[filled + at - from] = words[at] - range.start;
  return filled + to - from;
}
