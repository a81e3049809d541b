// Matrix products by AND and popcount.

import type { Matrix } from "./arguments.ts";
import { wordsFor } from "./bitstream.ts";
import { type Drawing, streamArguments } from "./encode.ts";
import { bytesOf } from "./packer.ts";
import { ENCODING_WORK, SLAB_BYTES, type Workspace } from "./workspace.ts";

/** A matrix of streams, as [row][input][word]. */
export interface PackedMatrix {
  readonly words: BigUint64Array;
  readonly rows: number;
  readonly inputs: number;
  readonly length: number;
}

/** Refuses a row whose ones could overflow a 32-bit count. */
export function checkRowBits(inputs: number, length: number): void {
  if (inputs * length <= 0xffffffff) return;
  throw new RangeError(`A sum over ${inputs} streams of ${length} bits exceeds 2^32 − 1 bits.`);
}

function readRates(workspace: Workspace, address: number, length: number, out: Float64Array): void {
  const counts = new Uint32Array(workspace.bytes.buffer, address, out.length);
  for (let index = 0; index < out.length; index++) out[index] = counts[index] / length;
}

/** Each row's product with one sample of packed streams. */
export function multiplyPacked(
  workspace: Workspace,
  { words, rows, inputs, length }: PackedMatrix,
  sample: BigUint64Array,
): Float64Array {
  const weights = workspace.keep(words);
  const source = workspace.reserve(sample.byteLength + 4 * rows);
  const counts = source + sample.byteLength;
  workspace.bytes.set(bytesOf(sample), source);
  const args = [counts, weights, rows, inputs, source, length];
  workspace.divide("packedProduct", rows, 2 * sample.length, args);
  const rates = new Float64Array(rows);
  readRates(workspace, counts, length, rates);
  return rates;
}

/** Each row's product with each sample of probabilities, as samples × rows. */
export function multiplyEncoding(
  workspace: Workspace,
  { words, rows, inputs, length }: PackedMatrix,
  samples: Matrix,
  drawing: Drawing,
): Float64Array {
  const weights = workspace.keep(words);
  const rates = new Float64Array(samples.rows * rows);
  const sampleBytes = 8 * inputs + 4 * rows;
  const slab = Math.min(samples.rows, Math.ceil(SLAB_BYTES / sampleBytes));
  const source = workspace.reserve(slab * sampleBytes);
  const counts = source + 8 * slab * inputs;
  for (let first = 0; first < samples.rows; first += slab) {
    const last = Math.min(first + slab, samples.rows);
    workspace.bytes.set(bytesOf(samples.data.subarray(first * inputs, last * inputs)), source);
    const streams = streamArguments(source, first * inputs, drawing);
    const args = [counts, weights, rows, inputs, ...streams];
    const work = 2 * inputs * wordsFor(length) * (1 + ENCODING_WORK / rows);
    workspace.divide(`${drawing.encoding}Product`, (last - first) * rows, work, args);
    readRates(workspace, counts, length, rates.subarray(first * rows, last * rows));
  }
  return rates;
}
