// Packing and counting, which are bound by memory: one thread does them, in pieces that stay in its
// cache. A backend that can read an array where it lies is spared the copy.

import { Arena, bitCounter, bitPacker, bitUnpacker } from "../../kernels/internal.ts";

const PIECE_BYTES = 1 << 15;
/** Keeps a count within 32 bits. */
const LENT_WORDS = 1 << 24;

/** The bytes of a typed array, without a copy. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** The kernels that pack, unpack and count, with a small memory of their own. */
export class Packer extends Arena {
  readonly #loose = this.heap.allocate("u8", PIECE_BYTES).offset;
  readonly #stage = this.heap.allocate("u8", PIECE_BYTES / 4).offset;
  readonly #packed = this.heap.allocate("u8", PIECE_BYTES).offset;
  readonly #bytes = new Uint8Array(this.heap.memory.buffer);

  /** Fills `out`, which has 8 bytes for every 64 bits or part of that. */
  pack(bits: Uint8Array, out: Uint8Array): void {
    const kernel = this.kernel({ name: "pack", build: bitPacker });
    const [bytes, source, target] = [this.#bytes, this.#loose, this.#packed];
    const lendable = kernel.runOn ? bits.length - bits.length % 64 : 0;
    for (let start = 0; start < bits.length;) {
      const lends = start < lendable;
      const end = lends ? Math.min(start + 8 * PIECE_BYTES, lendable) : start + PIECE_BYTES;
      const piece = bits.subarray(start, end);
      const words = 2 * Math.ceil(piece.length / 64);
      if (lends) kernel.runOn!(piece, target, words);
      else {
        bytes.set(piece, source);
        bytes.fill(0, source + piece.length, source + 32 * words);
        kernel.run(source, target, words);
      }
      out.set(bytes.subarray(target, target + 4 * words), start / 8);
      start = end;
    }
  }

  /** Fills `bits`. */
  unpack(packed: Uint8Array, bits: Uint8Array): void {
    const kernel = this.kernel({ name: "unpack", build: bitUnpacker });
    const [bytes, source, target] = [this.#bytes, this.#packed, this.#loose];
    for (let start = 0; start < bits.length; start += PIECE_BYTES) {
      const piece = packed.subarray(start / 8, (start + PIECE_BYTES) / 8);
      bytes.set(piece, source);
      kernel.run(source, target, piece.length / 4, this.#stage);
      bits.set(bytes.subarray(target, target + Math.min(PIECE_BYTES, bits.length - start)), start);
    }
  }

  /** The number of set bits. */
  count(words: BigUint64Array): number {
    const kernel = this.kernel({ name: "count", build: bitCounter });
    const size = kernel.runOn ? LENT_WORDS : PIECE_BYTES / 8;
    let count = 0;
    for (let start = 0; start < words.length; start += size) {
      const piece = words.length <= size ? words : words.subarray(start, start + size);
      if (kernel.runOn) count += kernel.runOn(piece, 2 * piece.length);
      else {
        this.#bytes.set(bytesOf(piece), this.#loose);
        count += kernel.run(this.#loose, 2 * piece.length);
      }
    }
    return count;
  }
}
