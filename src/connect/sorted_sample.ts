// Short sorted samples of whole numbers, in a time proportional to their length.

import type { RandomStream } from "../random/mod.ts";
import { insertionSort } from "./row.ts";

/** The longest sample. It keeps the work inside the processor's first cache. */
export const MAX_SAMPLE = 1024;

// Up to this many slots for each draw, scanning a bitmap is quicker than sorting.
const BITMAP_SLOTS_PER_DRAW = 64;
const BUCKETS_PER_DRAW = 2;
const FEW_DRAWS = 6;
const MANY_DRAWS = 48;
const TWO_DIGIT_SLOTS = 1 << 16;

const drawn = new Uint32Array(MAX_SAMPLE);
const places = new Int32Array(2 * BUCKETS_PER_DRAW * MAX_SAMPLE);
const bitmap = new Int32Array(MAX_SAMPLE * BITMAP_SLOTS_PER_DRAW / 32);

/** A radix sort. Unlike buckets, it has no branch that depends on the values. */
function sortByTwoDigits(values: Uint32Array, slots: number, count: number): void {
  const width = (33 - Math.clz32(slots - 1)) >>> 1;
  const digits = 1 << width;
  const mask = digits - 1;
  // The places of the upper digits follow those of the lower.
  places.fill(0, 0, 2 * digits);
  for (let index = 0; index < count; index++) {
    const value = values[index];
    places[value & mask]++;
    places[digits + (value >>> width)]++;
  }
  for (let digit = 0, lower = 0, upper = 0; digit < digits; digit++) {
    const lowerSize = places[digit];
    const upperSize = places[digits + digit];
    places[digit] = lower;
    places[digits + digit] = upper;
    lower = (lower + lowerSize) | 0;
    upper = (upper + upperSize) | 0;
  }
  for (let index = 0; index < count; index++) {
    const value = values[index];
    drawn[places[value & mask]++] = value;
  }
  for (let index = 0; index < count; index++) {
    const value = drawn[index];
    values[places[digits + (value >>> width)]++] = value;
  }
}

/** Writes `count` independent draws below `slots` to the start of `out`, sorted. */
export function sortedDraws(
  random: RandomStream,
  slots: number,
  count: number,
  out: Uint32Array,
): void {
  if (count <= FEW_DRAWS) return insertionSort(random.fillIntegers(out, slots, count), 0, count);
  if (count >= MANY_DRAWS && slots > count && slots <= TWO_DIGIT_SLOTS) {
    return sortByTwoDigits(random.fillIntegers(out, slots, count), slots, count);
  }
  random.fillIntegers(drawn, slots, count);
  const shift = Math.max(0, Math.clz32(BUCKETS_PER_DRAW * count) - Math.clz32(slots - 1));
  const buckets = ((slots - 1) >>> shift) + 1;
  places.fill(0, 0, buckets);
  for (let index = 0; index < count; index++) places[drawn[index] >>> shift]++;
  for (let bucket = 0, place = 0; bucket < buckets; bucket++) {
    const size = places[bucket];
    places[bucket] = place;
    place = (place + size) | 0;
  }
  for (let index = 0; index < count; index++) out[places[drawn[index] >>> shift]++] = drawn[index];
  if (shift > 0) insertionSort(out, 0, count);
}

function subsetFromBitmap(
  random: RandomStream,
  slots: number,
  count: number,
  out: Uint32Array,
): void {
  const words = (slots + 31) >>> 5;
  // Marking the smaller of the subset and its complement keeps repeats rare.
  const flip = 2 * count > slots ? -1 : 0;
  for (let word = 0; word < words; word++) bitmap[word] = 0;
  for (let missing = flip ? slots - count : count; missing > 0;) {
    const batch = missing;
    random.fillIntegers(drawn, slots, batch);
    for (let index = 0; index < batch; index++) {
      const slot = drawn[index];
      const word = bitmap[slot >>> 5];
      missing -= (~word >>> slot) & 1;
      bitmap[slot >>> 5] = word | (1 << slot);
    }
  }
  for (let word = 0, length = 0; length < count; word++) {
    for (let bits = bitmap[word] ^ flip; bits !== 0 && length < count; bits &= bits - 1) {
      out[length++] = 32 * word + 31 - Math.clz32(bits & -bits);
    }
  }
}

/** Writes `count` different numbers below `slots` to the start of `out`, sorted. */
export function sortedSubset(
  random: RandomStream,
  slots: number,
  count: number,
  out: Uint32Array,
): void {
  if (slots <= BITMAP_SLOTS_PER_DRAW * count) return subsetFromBitmap(random, slots, count, out);
  sortedDraws(random, slots, count, out);
  for (;;) {
    let length = 1;
    for (let index = 1; index < count; index++) {
      if (out[index] !== out[length - 1]) out[length++] = out[index];
    }
    if (length === count) return;
    while (length < count) out[length++] = random.integer(slots);
    insertionSort(out, 0, count);
  }
}
