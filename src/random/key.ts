// Keys name streams of random numbers. They come from Threefry-2x32 with 20 rounds (Salmon, Moraes,
// Dror and Shaw 2011), the generator that kernels use.

import { checkInteger } from "../../kernels/checks.ts";

/** The name of a stream of random numbers: 64 bits, as two unsigned words. */
export type RandomKey = readonly [number, number];

/** The number of values that a 32-bit word can take. */
export const WORD_VALUES = 0x100000000;

const KEY_PARITY = 0x1bd11bda;
// Keeps derived keys apart from the numbers that kernels draw with the same key.
const DERIVATION_TAG = 0xa5000000;
const words = new Uint32Array(2);

/** `word` rotated towards its high end. */
export function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Writes the two random words of a key and a counter to the start of `out`. */
export function threefry(
  key0: number,
  key1: number,
  counter0: number,
  counter1: number,
  out: Uint32Array,
): void {
  let current = key0 | 0;
  let next = key1 | 0;
  let last = current ^ next ^ KEY_PARITY;
  let first = (current + (counter0 | 0)) | 0;
  let second = (next + (counter1 | 0)) | 0;
  for (let injection = 1; injection <= 5; injection++) {
    // Written out, because rotations by constants are quicker.
    if ((injection & 1) === 1) {
      first = (first + second) | 0;
      second = rotateLeft(second, 13) ^ first;
      first = (first + second) | 0;
      second = rotateLeft(second, 15) ^ first;
      first = (first + second) | 0;
      second = rotateLeft(second, 26) ^ first;
      first = (first + second) | 0;
      second = rotateLeft(second, 6) ^ first;
    } else {
      first = (first + second) | 0;
      second = rotateLeft(second, 17) ^ first;
      first = (first + second) | 0;
      second = rotateLeft(second, 29) ^ first;
      first = (first + second) | 0;
      second = rotateLeft(second, 16) ^ first;
      first = (first + second) | 0;
      second = rotateLeft(second, 24) ^ first;
    }
    const used = current;
    current = next;
    next = last;
    last = used;
    first = (first + current) | 0;
    second = (second + next + injection) | 0;
  }
  out[0] = first;
  out[1] = second;
}

/** The key of a user's seed: its upper and lower words, as in JAX. */
export function seedKey(seed: number): RandomKey {
  checkInteger("The seed", seed);
  return [Math.floor(seed / WORD_VALUES), seed >>> 0];
}

/** An independent key for each path of indices. Deriving in stages gives the same key. */
export function deriveKey(key: RandomKey, ...indices: number[]): RandomKey {
  words[0] = key[0];
  words[1] = key[1];
  for (const index of indices) {
    checkInteger("The index of a random stream", index);
    const upper = Math.floor(index / WORD_VALUES) ^ DERIVATION_TAG;
    threefry(words[0], words[1], index >>> 0, upper, words);
  }
  return [words[0], words[1]];
}
