// The one way in which ranks talk: each sends some bytes, and gets those of all. Every call starts
// with a slot of a fixed size, so that calls always pair up, even when ranks are doing different things.

import { type Library, pinned } from "./library.ts";

/** A slot starts with a tag and the message's length, as two f64. A short message follows. */
const HEAD_BYTES = 16;
/** The slots of all ranks take about this much, so that among few ranks most messages fit. */
const SLOTS_BYTES = 4096;
/** Longer messages travel in rounds of so many bytes in all. */
const ROUND_BYTES = 16 << 20;
/** How long a rank asks without a pause. Libraries do so for ever, which starves a shared core. */
const SPIN_MILLISECONDS = { least: 0.005, most: 0.5 };
/** Ranks that sleep make each other wait, so after so many waits they try a long spin again. */
const WAITS_BETWEEN_TRIES = 512;
/** After spinning it sleeps for this part of the time that it has waited, up to a millisecond. */
const NAP_SHARE = 0.02;

const padded = (bytes: number): number => Math.ceil(bytes / 8) * 8;

/** Gathers messages of any length from all ranks. */
export class Gatherer {
  /** The tag that each rank gave in the latest call. */
  readonly tags: Float64Array;
  /** Called now and then during a long wait. */
  onWaiting?: () => void;
  readonly #slot: Uint8Array<ArrayBuffer>;
  readonly #slots: Uint8Array<ArrayBuffer>;
  readonly #head: Float64Array;
  readonly #heads: Float64Array;
  readonly #counts: Int32Array<ArrayBuffer>;
  readonly #offsets: Int32Array<ArrayBuffer>;
  readonly #bed = new Int32Array(new SharedArrayBuffer(4));
  #outgoing = pinned(0);
  #incoming = pinned(0);
  #spin = SPIN_MILLISECONDS.most;
  #waits = 0;

  constructor(readonly library: Library) {
    const { size } = library;
    this.tags = new Float64Array(size);
    this.#slot = pinned(HEAD_BYTES + padded(SLOTS_BYTES / size));
    this.#slots = pinned(size * this.#slot.length);
    this.#head = new Float64Array(this.#slot.buffer);
    this.#heads = new Float64Array(this.#slots.buffer);
    this.#counts = new Int32Array(new ArrayBuffer(4 * size));
    this.#offsets = new Int32Array(new ArrayBuffer(4 * size));
  }

  /** Each rank's message, aligned to 8 bytes. They are good until the next call. */
  gather(tag: number, message: Uint8Array): Uint8Array[] {
    const { length: slotBytes } = this.#slot;
    const room = slotBytes - HEAD_BYTES;
    this.#head[0] = tag;
    this.#head[1] = message.length;
    if (message.length <= room) this.#slot.set(message, HEAD_BYTES);
    this.library.startGather(this.#slot, this.#slots);
    this.#wait();
    const lengths: number[] = [];
    for (let rank = 0; rank < this.tags.length; rank++) {
      this.tags[rank] = this.#heads[rank * slotBytes / 8];
      lengths.push(this.#heads[rank * slotBytes / 8 + 1]);
    }
    if (lengths.some((length) => length > room)) return this.#gatherLong(message, lengths);
    return lengths.map((length, rank) =>
      new Uint8Array(this.#slots.buffer, rank * slotBytes + HEAD_BYTES, length)
    );
  }

  #gatherLong(message: Uint8Array, lengths: readonly number[]): Uint8Array[] {
    const piece = padded(ROUND_BYTES / lengths.length);
    if (lengths.every((length) => length <= piece)) return this.#round(message, lengths);
    const messages = lengths.map((length) => new Uint8Array(length));
    for (let done = 0; lengths.some((length) => length > done); done += piece) {
      const counts = lengths.map((length) => Math.max(0, Math.min(piece, length - done)));
      this.#round(message.subarray(done, done + piece), counts).forEach((part, rank) => {
        if (part.length > 0) messages[rank].set(part, done);
      });
    }
    return messages;
  }

  #round(message: Uint8Array, counts: readonly number[]): Uint8Array[] {
    let total = 0;
    counts.forEach((count, rank) => {
      this.#counts[rank] = count;
      this.#offsets[rank] = total;
      total += padded(count);
    });
    if (this.#outgoing.length <= message.length) this.#outgoing = pinned(2 * message.length + 8);
    if (this.#incoming.length < total) this.#incoming = pinned(2 * total);
    this.#outgoing.set(message);
    this.library.startUnevenGather(this.#outgoing, this.#incoming, this.#counts, this.#offsets);
    this.#wait();
    const { buffer } = this.#incoming;
    return counts.map((count, rank) => new Uint8Array(buffer, this.#offsets[rank], count));
  }

  /** Spinning that is in vain is cut down. It grows again when it has only just sufficed. */
  #wait(): void {
    const { least, most } = SPIN_MILLISECONDS;
    const began = performance.now();
    let waited = 0;
    while (!this.library.isDone()) {
      waited = performance.now() - began;
      if (waited < this.#spin) continue;
      this.onWaiting?.();
      Atomics.wait(this.#bed, 0, 0, Math.min(1, Math.max(0.001, waited * NAP_SHARE)));
    }
    if (waited >= this.#spin) this.#spin = Math.max(least, 0.7 * this.#spin);
    else this.#spin = Math.min(most, Math.max(this.#spin, 4 * waited));
    if (++this.#waits % WAITS_BETWEEN_TRIES === 0) this.#spin = most;
  }
}
