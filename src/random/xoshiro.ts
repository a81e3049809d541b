// The generator xoshiro128** (Blackman and Vigna 2021), on a state of four words.

import { rotateLeft, WORD_VALUES } from "./key.ts";

const STATE_BYTES = 16;
const SLAB_BYTES = 64 * STATE_BYTES;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** Room for a state. States share buffers, because making one takes longer than 100 draws. */
export function newState(): Int32Array {
  if (slabUsed === slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  const state = new Int32Array(slab, slabUsed, 4);
  slabUsed += STATE_BYTES;
  return state;
}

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

/** Up to this bound, a double holds its product with a word exactly. */
const NARROW_BOUND = 0x200000;

/** The upper word of the product of two unsigned words. */
function upperProduct(a: number, b: number): number {
  const low = Math.imul(a & 0xffff, b & 0xffff) >>> 16;
  const middle = (Math.imul(a >>> 16, b & 0xffff) + low) | 0;
  const other = (Math.imul(a & 0xffff, b >>> 16) + (middle & 0xffff)) | 0;
  return (Math.imul(a >>> 16, b >>> 16) + (middle >>> 16) + (other >>> 16)) | 0;
}

/** Writes `count` whole numbers below `bound`, without bias (Lemire 2019). */
export function nextIntegers(
  state: Int32Array,
  out: Uint32Array,
  bound: number,
  count: number,
): void {
  const factor = bound | 0;
  const isNarrow = bound <= NARROW_BOUND;
  const scale = bound / WORD_VALUES;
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
    const lower = Math.imul(word, factor) >>> 0;
    // Only a lower word below the bound can be biased, so the division is rare.
    if (lower < factor >>> 0 && lower < (-factor >>> 0) % (factor >>> 0)) continue;
    if (isNarrow) out[index++] = ((word >>> 0) * scale) | 0;
    else out[index++] = factor === 0 ? word : upperProduct(word, factor);
  }
  state[0] = first;
  state[1] = second;
  state[2] = third;
  state[3] = fourth;
}
