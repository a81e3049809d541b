// The generator xoshiro128** (Blackman and Vigna 2021), on a state of four words.

import { rotateLeft, WORD_VALUES } from "./key.ts";

/** The next 32 bits, as a signed word: engines pass those around without allocating. */
export function nextWord(state: Int32Array): number {
  const first = state[0];
  const second = state[1];
  const third = state[2] ^ first;
  const fourth = state[3] ^ second;
  state[0] = first ^ fourth;
  state[1] = second ^ third;
  state[2] = third ^ (second << 9);
  state[3] = rotateLeft(fourth, 11);
  return Math.imul(rotateLeft(Math.imul(second, 5), 7), 9);
}

/** Uniform on [0, 1), from the upper 27 and 26 bits of two words. */
export function fractionOf(first: number, second: number): number {
  return ((first >>> 5) * 0x4000000 + (second >>> 6)) * (1 / 0x20000000000000);
}

/** The largest bound whose products with half a word fit into a word. */
const NARROW_BOUND = 0x10000;

/** The upper word of the product of an unsigned word and a number of at most 2^16. */
function upperNarrowProduct(a: number, b: number): number {
  return (Math.imul(a >>> 16, b) + (Math.imul(a & 0xffff, b) >>> 16)) >>> 16;
}

/** The upper word of the product of two unsigned words. */
function upperProduct(a: number, b: number): number {
  const low = Math.imul(a & 0xffff, b & 0xffff) >>> 16;
  const middle = (Math.imul(a >>> 16, b & 0xffff) + low) | 0;
  const other = (Math.imul(a & 0xffff, b >>> 16) + (middle & 0xffff)) | 0;
  return (Math.imul(a >>> 16, b >>> 16) + (middle >>> 16) + (other >>> 16)) | 0;
}

/** Whether a product with this lower word has to be drawn again. */
function isBiased(lower: number, bound: number): boolean {
  return lower >>> 0 < (WORD_VALUES - bound) % bound;
}

/** Writes `count` whole numbers below `bound`, without bias (Lemire 2019). */
export function nextIntegers(
  state: Int32Array,
  out: Uint32Array,
  bound: number,
  count: number,
): void {
  if (bound <= NARROW_BOUND) return nextNarrowIntegers(state, out, bound | 0, count | 0);
  const factor = bound | 0;
  for (let index = 0; index < count;) {
    const word = nextWord(state);
    const lower = Math.imul(word, factor);
    if (lower >>> 0 < factor >>> 0 && isBiased(lower, bound)) continue;
    out[index++] = factor === 0 ? word : upperProduct(word, factor);
  }
}

function nextNarrowIntegers(
  state: Int32Array,
  out: Uint32Array,
  bound: number,
  count: number,
): void {
  // The step of nextWord, with the state in registers: building a network spends its time here.
  let first = state[0];
  let second = state[1];
  let third = state[2];
  let fourth = state[3];
  for (let index = 0; index < count;) {
    const rotated = Math.imul(second, 5);
    const word = Math.imul((rotated << 7) | (rotated >>> 25), 9);
    const shifted = second << 9;
    third ^= first;
    fourth ^= second;
    second ^= third;
    first ^= fourth;
    third ^= shifted;
    fourth = (fourth << 11) | (fourth >>> 21);
    const lower = Math.imul(word, bound);
    // Only a lower word below the bound can be biased, so the division is rare.
    if (lower >>> 16 === 0 && lower < (-bound >>> 0) % bound) continue;
    out[index++] = upperNarrowProduct(word, bound);
  }
  state[0] = first;
  state[1] = second;
  state[2] = third;
  state[3] = fourth;
}
