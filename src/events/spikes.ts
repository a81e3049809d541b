// The forms in which spikes are given, and their lists of active positions.

import type { SpikeLists } from "../../kernels/event_contract.ts";
import { checkInteger, checkOptions, describeValue } from "../../kernels/internal.ts";
import {
  asTensor,
  ShapeError,
  showShape,
  type TensorLike,
  type TypedArray,
} from "../tensor/internal.ts";

/** Spikes as bits: position `i` is bit `i % 32` of word `i >> 5`. */
export interface PackedSpikes {
  /** The words. Bits beyond `size` are ignored. */
  readonly bits: Uint32Array;
  /** The number of positions. */
  readonly size: number;
}

/** Spikes as the list of active positions. */
export interface CompactSpikes {
  /** The active positions, each once, in any order. */
  readonly active: ArrayLike<number>;
  /** The number of positions. */
  readonly size: number;
}

/** A vector of spikes. A boolean is active if true, and a number if it is above 0. */
export type Spikes = TensorLike | PackedSpikes | CompactSpikes;

/** A matrix of shape `[size, n]`, each column a vector of spikes, or the n vectors in a list. */
export type SpikeMatrix = TensorLike | readonly (PackedSpikes | CompactSpikes)[];

/** Spike vectors of one size. */
export interface SpikeBatch extends SpikeLists {
  readonly size: number;
}

type Listed = CompactSpikes & { readonly active: Uint32Array };

/** A list of positions that grows, since most vectors have few spikes. */
class PositionList {
  /** Lists are gathered here and then copied out, so that each costs one small allocation. */
  static #scratch = new Uint32Array(1 << 16);
  positions = PositionList.#scratch;
  length = 0;

  /** Makes room for `more`. */
  reserve(more: number): Uint32Array {
    if (this.length + more <= this.positions.length) return this.positions;
    const grown = new Uint32Array(2 * (this.length + more));
    grown.set(this.positions);
    return this.positions = grown;
  }

  done(): Uint32Array {
    return this.positions.slice(0, this.length);
  }
}

/** So many words are searched for nonzero ones at a time. */
const BLOCK_WORDS = 1024;
const nonzeroWords = new Int32Array(BLOCK_WORDS + 4);

/** Lists the words of a block that are not zero, without a branch that spikes would mislead. */
function findNonzero(words: Int32Array, start: number, end: number): number {
  let count = 0;
  for (let word = start; word < end; word += 4) {
    nonzeroWords[count] = word;
    count += Number((words[word] | words[word + 1] | words[word + 2] | words[word + 3]) !== 0);
  }
  return count;
}

/** Silent stretches are skipped 16 bytes at a time, whatever the type of the elements. */
function activeAbove0(values: TypedArray): Uint32Array {
  const list = new PositionList();
  const perChunk = 16 / values.BYTES_PER_ELEMENT;
  const chunks = values.byteOffset % 4 === 0 ? Math.floor(values.length / perChunk) : 0;
  const words = new Int32Array(values.buffer, chunks && values.byteOffset, chunks * 4);
  for (let start = 0; start < words.length; start += BLOCK_WORDS) {
    const found = findNonzero(words, start, Math.min(start + BLOCK_WORDS, words.length));
    const positions = list.reserve(found * perChunk + 1);
    let { length } = list;
    for (let k = 0; k < found; k++) {
      const first = (nonzeroWords[k] >> 2) * perChunk;
      for (let index = first; index < first + perChunk; index += 2) {
        positions[length] = index;
        length += Number(values[index] > 0);
        positions[length] = index + 1;
        length += Number(values[index + 1] > 0);
      }
    }
    list.length = length;
  }
  for (let index = chunks * perChunk; index < values.length; index++) {
    if (values[index] > 0) list.reserve(1)[list.length++] = index;
  }
  return list.done();
}

function fromBits(spikes: PackedSpikes): Listed {
  checkOptions("packed spikes", spikes, ["bits", "size"]);
  const { bits } = spikes;
  const size = checkInteger("The size of packed spikes", spikes.size);
  const words = Math.ceil(size / 32);
  if (!(bits instanceof Uint32Array) || bits.length !== words) {
    const found = bits instanceof Uint32Array ? `one of ${bits.length}` : describeValue(bits);
    throw new ShapeError(`${size} packed spikes need a Uint32Array of ${words}, found ${found}.`);
  }
  const list = new PositionList();
  for (let word = 0; word < words; word++) {
    for (let left = bits[word] | 0; left !== 0; left &= left - 1) {
      const position = word * 32 + 31 - Math.clz32(left & -left);
      if (position < size) list.reserve(1)[list.length++] = position;
    }
  }
  return { active: list.done(), size };
}

function fromList(spikes: CompactSpikes): Listed {
  checkOptions("compact spikes", spikes, ["active", "size"]);
  const size = checkInteger("The size of compact spikes", spikes.size);
  const given = spikes.active;
  if (!Array.isArray(given) && !ArrayBuffer.isView(given)) {
    throw new TypeError(`active must be an array of positions, found ${describeValue(given)}.`);
  }
  const active = new Uint32Array(given.length);
  let rising = true;
  for (let index = 0; index < active.length; index++) {
    active[index] = given[index];
    if (active[index] !== given[index] || active[index] >= size) {
      checkInteger(`The spike at active[${index}]`, given[index], 0, size - 1);
    }
    rising &&= index === 0 || active[index - 1] < active[index];
  }
  if (rising) return { active, size };
  const repeated = active.sort().find((position, index) => position === active[index + 1]);
  if (repeated === undefined) return { active, size };
  throw new RangeError(`The position ${repeated} stands twice among the active spikes.`);
}

function isListed(spikes: unknown): spikes is PackedSpikes | CompactSpikes {
  return typeof spikes === "object" && spikes !== null && ("bits" in spikes || "active" in spikes);
}

function listOf(spikes: Spikes): Listed {
  if (isListed(spikes)) return "bits" in spikes ? fromBits(spikes) : fromList(spikes);
  const { data, shape } = asTensor(spikes);
  if (shape.length === 1) return { active: activeAbove0(data), size: data.length };
  throw new ShapeError(`spikes must be a vector, found the shape ${showShape(shape)}.`);
}

/** The spikes as a list of active positions, in rising order. */
export function compactSpikes(spikes: Spikes): CompactSpikes & { readonly active: Uint32Array } {
  return listOf(spikes);
}

/** The spikes as bits, 32 to a word. */
export function packSpikes(spikes: Spikes): PackedSpikes {
  const { active, size } = listOf(spikes);
  const bits = new Uint32Array(Math.ceil(size / 32));
  for (const position of active) bits[position >>> 5] |= 1 << position;
  return { bits, size };
}

/** One vector as a batch. */
export function vectorBatch(spikes: Spikes): SpikeBatch {
  const { active, size } = listOf(spikes);
  return { starts: Uint32Array.of(0, active.length), active, size };
}

function joined(vectors: Listed[]): SpikeBatch {
  const starts = new Uint32Array(vectors.length + 1);
  const [{ size }] = vectors;
  vectors.forEach((vector, index) => {
    starts[index + 1] = starts[index] + vector.active.length;
    if (vector.size === size) return;
    throw new ShapeError(`Spike vector ${index} has size ${vector.size}, and the first ${size}.`);
  });
  const active = new Uint32Array(starts[vectors.length]);
  vectors.forEach((vector, index) => active.set(vector.active, starts[index]));
  return { starts, active, size };
}

/** The columns of a matrix as a batch. */
export function matrixBatch(spikes: SpikeMatrix): SpikeBatch {
  if (Array.isArray(spikes) && isListed(spikes[0])) return joined(spikes.map(listOf));
  const { data, shape } = asTensor(spikes as TensorLike);
  if (shape.length !== 2) {
    throw new ShapeError(`spikes must be a matrix, found the shape ${showShape(shape)}.`);
  }
  const [size, vectors] = shape;
  const flat = activeAbove0(data);
  const starts = new Uint32Array(vectors + 1);
  for (const position of flat) starts[position % vectors + 1]++;
  for (let vector = 0; vector < vectors; vector++) starts[vector + 1] += starts[vector];
  const next = starts.slice();
  const active = new Uint32Array(flat.length);
  for (const position of flat) active[next[position % vectors]++] = position / vectors;
  return { starts, active, size };
}
