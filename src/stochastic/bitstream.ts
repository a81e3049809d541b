// Bit i of a stream is bit i mod 64 of word ⌊i/64⌋. The bits beyond its length are zero.

import { checkInteger, checkOptions, describeValue } from "../../kernels/internal.ts";
import { type OnEngine, workspaceOf } from "./engine.ts";
import { bytesOf } from "./packer.ts";

/** The 64-bit words that hold `length` bits. */
export function wordsFor(length: number): number {
  return Math.ceil(length / 64);
}

/** Refuses anything but packed words. */
export function checkWords(what: string, words: unknown): asserts words is BigUint64Array {
  if (words instanceof BigUint64Array) return;
  throw new TypeError(`${what} must be a BigUint64Array, found ${describeValue(words)}.`);
}

function refuseStrays(bits: ArrayLike<unknown>): void {
  for (let index = 0; index < bits.length; index++) {
    const bit = bits[index];
    if (bit === 0 || bit === 1 || typeof bit === "boolean") continue;
    throw new RangeError(`A bit must be 0 or 1, found ${describeValue(bit)} at index ${index}.`);
  }
}

function asBytes(bits: ArrayLike<number | boolean>): Uint8Array {
  if (bits instanceof Uint8Array) return bits;
  if (typeof bits !== "object" || !Number.isInteger(bits?.length)) {
    throw new TypeError(`packBitstream expects an array of bits, found ${describeValue(bits)}.`);
  }
  refuseStrays(bits);
  return new Uint8Array(bits as ArrayLike<number>);
}

/** Options of {@link packBitstream}. */
export interface PackOptions extends OnEngine {
  /** Takes the words, in place of a new array. It must have one for every 64 bits or part of that. */
  out?: BigUint64Array;
}

/**
 * Packs bits, each 0 or 1 or a boolean, 64 to a word. A `Uint8Array` is fastest, and any byte of it
 * that is not zero counts as 1.
 */
export function packBitstream(
  bits: ArrayLike<number | boolean>,
  options: PackOptions = {},
): BigUint64Array {
  checkOptions("packBitstream", options, ["engine", "out"]);
  const { packer } = workspaceOf(options.engine);
  const given = asBytes(bits);
  const words = wordsFor(given.length);
  const { out = new BigUint64Array(words) } = options;
  checkWords("out", out);
  if (out.length !== words) {
    throw new RangeError(`${given.length} bits take ${words} words, but out has ${out.length}.`);
  }
  packer.pack(given, bytesOf(out));
  return out;
}

/** The first `length` bits of packed words, a byte for each. */
export function unpackBitstream(
  words: BigUint64Array,
  length: number,
  options: OnEngine = {},
): Uint8Array {
  checkOptions("unpackBitstream", options, ["engine"]);
  checkWords("The words of unpackBitstream", words);
  checkInteger(`The number of bits in ${words.length} words`, length, 0, 64 * words.length);
  const bits = new Uint8Array(length);
  workspaceOf(options.engine).packer.unpack(bytesOf(words), bits);
  return bits;
}

/** The number of ones in packed words. */
export function popcount(words: BigUint64Array, options: OnEngine = {}): number {
  checkOptions("popcount", options, ["engine"]);
  checkWords("The words of popcount", words);
  return workspaceOf(options.engine).packer.count(words);
}

/** The AND of two streams. If they are independent, its probability is the product of theirs. */
export function bitwiseAnd(left: BigUint64Array, right: BigUint64Array): BigUint64Array {
  checkWords("The left stream of bitwiseAnd", left);
  checkWords("The right stream of bitwiseAnd", right);
  if (left.length !== right.length) {
    throw new RangeError(
      `bitwiseAnd expects streams of one length, found ${left.length} and ${right.length} words.`,
    );
  }
  const both = new BigUint64Array(left.length);
  for (let index = 0; index < both.length; index++) both[index] = left[index] & right[index];
  return both;
}
