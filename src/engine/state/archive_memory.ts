// The region that holds an archive's entries: how large it is, and whether it is far.

import { OutOfMemoryError, type Region } from "../../../kernels/mod.ts";
import { describeBytes } from "../../../kernels/internal.ts";
import type { Group } from "./group.ts";

/** The first cache line is left empty, since position 0 stands for no list. */
export const HEAD_BYTES = 64;
/** What a new region has to spare, if memory allows, so that it is seldom replaced. */
const SPARE_SHARES = [1 / 4, 1 / 32];
/** It leaves at least so many times what it has to spare to the rest of the network. */
const LEFT_TO_OTHERS = 3;
/** A region is kept until the lists need less than this share of it. */
const LEAST_USE = 0.25;
/** Kernels count a far region's words in a u32. */
const MAX_BYTES = 2 ** 34;
const ADVICE = "Give fewer neurons plastic synapses, and none a source that never spikes: " +
  "a spike is kept until every source has spiked after it.";

/** A region's words until the next allocation, and between their indices and positions. */
interface Access {
  readonly words: Int32Array;
  wordAt(position: number): number;
  positionOf(word: number): number;
}

/** The memory of one archive's entries. */
export class ArchiveMemory {
  region: Region<"f64">;

  constructor(readonly group: Group) {
    this.region = group.circuit.heap.allocateSparse("f64", HEAD_BYTES / 8, false);
  }

  get bytes(): number {
    return 8 * this.region.length;
  }

  get isFar(): boolean {
    return this.region.far !== undefined;
  }

  access(): Access {
    const { buffer, byteOffset, length } = this.group.circuit.heap.view(this.region);
    const [origin, perWord] = this.isFar ? [0, 1 / 2] : [this.region.offset, 4];
    return {
      words: new Int32Array(buffer, byteOffset, 2 * length),
      wordAt: (position) => (position - origin) / perWord,
      positionOf: (word) => origin + word * perWord,
    };
  }

  /**
   * Makes sure of a region that suits `bytes`. Its contents are then lost. Far entries need other
   * code, so it goes there only if the plan may change. If it is refused after the old region has
   * been given up, it takes one of the old size and calls `refill`.
   */
  fit(bytes: number, mayReplan: boolean, refill: () => void): void {
    const { circuit, circuit: { heap } } = this.group;
    const [held, wasFar] = [this.bytes, this.isFar];
    if (bytes <= held && bytes >= LEAST_USE * held) return;
    const isFar = wasFar || (mayReplan && heap.sparseBelongsFar(bytes - held));
    this.#require(bytes, isFar);
    // The old region goes first, since there may be no room for both.
    heap.free(this.region);
    try {
      this.region = this.#allocate(bytes, isFar);
    } catch (error) {
      this.region = heap.allocateSparse("f64", held / 8, wasFar);
      refill();
      throw new OutOfMemoryError(`${this.#task} failed. ${(error as Error).message} ${ADVICE}`);
    }
    if (isFar !== wasFar) circuit.revision++;
  }

  get #task(): string {
    return `Keeping the spikes of ${this.group.label} for its plastic synapses`;
  }

  /** Refuses a region of `bytes` in place of the present one. */
  #require(bytes: number, isFar: boolean): void {
    const { heap } = this.group.circuit;
    const moreBytes = bytes - this.bytes;
    heap.require(moreBytes, this.#task);
    if (!isFar) heap.requireNear(moreBytes, this.#task, ADVICE);
    if (bytes <= MAX_BYTES) return;
    throw new OutOfMemoryError(
      `${this.#task} needs ${describeBytes(bytes)} in one piece, but the most is ` +
        `${describeBytes(MAX_BYTES)} on any backend. ${ADVICE}`,
    );
  }

  #allocate(bytes: number, isFar: boolean): Region<"f64"> {
    const { heap } = this.group.circuit;
    for (const share of SPARE_SHARES) {
      const spare = Math.min(MAX_BYTES - bytes, 8 * Math.ceil(share * bytes / 8));
      try {
        heap[isFar ? "require" : "requireNear"](bytes + (1 + LEFT_TO_OTHERS) * spare, this.#task);
        return heap.allocateSparse("f64", (bytes + spare) / 8, isFar);
      } catch (error) {
        if (!(error instanceof OutOfMemoryError)) throw error;
      }
    }
    return heap.allocateSparse("f64", bytes / 8, isFar);
  }
}
