// Probabilities as streams of Bernoulli bits.

import { checkChoice, checkOptions, describeBytes, describeValue } from "../../kernels/internal.ts";
import { type RandomKey, seedKey, STATE_TAGS } from "../random/internal.ts";
import type { TensorLike } from "../tensor/internal.ts";
import { checkLength, DEFAULT_SEED, vectorOf } from "./arguments.ts";
import { wordsFor } from "./bitstream.ts";
import { type OnEngine, workspaceOf } from "./engine.ts";
import { bytesOf } from "./packer.ts";
import { ENCODING_WORK, SLAB_BYTES, type Workspace } from "./workspace.ts";

/**
 * How a bit is drawn. `exact`: a uniform number is below p. `fast`: a random byte is below
 * min(255, ⌊256p⌋), so that p = 1 gives 255/256.
 */
export type Encoding = "exact" | "fast";

/** Options of {@link encode} and {@link batchEncode}. */
export interface EncodeOptions extends OnEngine {
  /** The bits in a stream, from 1 to 2^30. The default is 1024. */
  length?: number;
  /** Streams that are to be multiplied need different seeds. The default is 44257. */
  seed?: number;
  /** The default is "exact". */
  encoding?: Encoding;
}

/** Streams of one length, one after the other. */
export interface PackedStreams {
  /** The words of all streams. */
  readonly data: BigUint64Array;
  /** The number of streams, and the words of each. */
  readonly shape: readonly [streams: number, words: number];
  /** The bits in each stream. */
  readonly length: number;
}

/** How a set of streams is drawn. */
export interface Drawing {
  readonly length: number;
  readonly key: RandomKey;
  readonly encoding: Encoding;
}

const MAX_PACKED_BYTES = 1 << 30;

/** Returns an encoding's name. */
export function checkEncoding(encoding: unknown): Encoding {
  return checkChoice("encoding", encoding, ["exact", "fast"]);
}

/** The kernels' arguments for streams that are numbered from `first`. */
export function streamArguments(address: number, first: number, drawing: Drawing): number[] {
  const { length, key } = drawing;
  // Block b of stream s is drawn from what RandomStream gives after reseed(s, b).
  const [firstKey, secondKey] = [(key[1] ^ STATE_TAGS[0]) >>> 0, (key[1] ^ STATE_TAGS[1]) >>> 0];
  return [address, length, first, key[0], firstKey, secondKey];
}

/** Room for `count` streams, unless they are too large. */
export function allocateStreams(count: number, length: number): BigUint64Array {
  const words = count * wordsFor(length);
  if (8 * words <= MAX_PACKED_BYTES) return new BigUint64Array(words);
  throw new RangeError(
    `${count} streams of ${length} bits take ${describeBytes(8 * words)}, but at most ` +
      `${describeBytes(MAX_PACKED_BYTES)} can be encoded at once.`,
  );
}

/** Writes an independent stream for each probability into `packed`. */
export function encodeInto(
  workspace: Workspace,
  probabilities: Float64Array,
  drawing: Drawing,
  packed: BigUint64Array = allocateStreams(probabilities.length, drawing.length),
): BigUint64Array {
  const streamBytes = 8 * wordsFor(drawing.length);
  const blocks = Math.ceil(drawing.length / 1024);
  const slab = Math.min(probabilities.length, Math.ceil(SLAB_BYTES / streamBytes));
  const target = workspace.reserve(slab * (streamBytes + 8));
  const source = target + slab * streamBytes;
  for (let first = 0; first < probabilities.length; first += slab) {
    const part = probabilities.subarray(first, first + slab);
    workspace.bytes.set(bytesOf(part), source);
    const args = [target, ...streamArguments(source, first, drawing)];
    workspace.divide(
      `${drawing.encoding}Streams`,
      part.length * blocks,
      ENCODING_WORK * streamBytes / 4 / blocks,
      args,
    );
    const words = workspace.bytes.subarray(target, target + part.length * streamBytes);
    bytesOf(packed).set(words, first * streamBytes);
  }
  return packed;
}

function drawingOf(owner: string, options: EncodeOptions): Drawing {
  checkOptions(owner, options, ["length", "seed", "encoding", "engine"]);
  const { length, seed = DEFAULT_SEED, encoding = "exact" } = options;
  return { length: checkLength(length), key: seedKey(seed), encoding: checkEncoding(encoding) };
}

/** A packed stream whose bits are 1 with this probability, which is clamped to 0..1. */
export function encode(probability: number, options: EncodeOptions = {}): BigUint64Array {
  const drawing = drawingOf("encode", options);
  if (typeof probability !== "number" || Number.isNaN(probability)) {
    throw new RangeError(`encode expects a probability, found ${describeValue(probability)}.`);
  }
  return encodeInto(workspaceOf(options.engine), Float64Array.of(probability), drawing);
}

/** An independent stream for each probability. The first is the one that {@link encode} gives. */
export function batchEncode(probabilities: TensorLike, options: EncodeOptions = {}): PackedStreams {
  const drawing = drawingOf("batchEncode", options);
  const values = vectorOf("The values of batchEncode", probabilities, "probabilities");
  const data = encodeInto(workspaceOf(options.engine), values, drawing);
  return { data, shape: [values.length, wordsFor(drawing.length)], length: drawing.length };
}
