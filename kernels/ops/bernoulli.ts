// Streams of Bernoulli bits. A bit is 1 if a uniform number is below the probability. The 32 numbers
// of a word are compared side by side, a binary digit at a time, so that one random word gives one
// digit of each. Every block of 1024 bits has its own generator, named by its stream and its place,
// so the bits do not depend on the SIMD width or on how the work is divided.

import * as ir from "../ir/mod.ts";

/** `fast` compares 8 digits. `exact` goes on until every bit is decided, for up to 64. */
export type Encoding = "exact" | "fast";

/** The u32 words of a block. */
export const BLOCK_WORDS = 32;
/** The blocks that are generated together. Their words fit the first-level cache. */
export const TILE_BLOCKS = 64;
/** The size of a tile's words. */
export const TILE_BYTES = 4 * BLOCK_WORDS * TILE_BLOCKS;
/** The working memory of {@link tileEncoder}: the words, and four values for each block. */
export const ENCODER_STAGE_BYTES = TILE_BYTES + 4 * 4 * TILE_BLOCKS;

const WORD_VALUES = 0x100000000;

/** What says which streams are meant. Stream `k` has probability `k` and the name `stream + k`. */
export const STREAM_PARAMETERS = {
  probabilities: "u32",
  length: "u32",
  stream: "u32",
  key: "u32",
  firstKey: "u32",
  secondKey: "u32",
} as const;

/** The symbols of {@link STREAM_PARAMETERS}. */
export type Streams = Record<keyof typeof STREAM_PARAMETERS, ir.Expr>;

/** The arguments for {@link STREAM_PARAMETERS}, in order. */
export function streamArguments(streams: Streams): ir.Expr[] {
  return Object.keys(STREAM_PARAMETERS).map((name) => streams[name as keyof Streams]);
}

/** The u32 words that a stream takes, padded to 64 bits, and the blocks that it spans. */
export function streamLayout(length: ir.Expr): { words: ir.Expr; blocks: ir.Expr } {
  const words = ir.mul(ir.shiftRight(ir.add(length, 63), 6), 2);
  return { words, blocks: ir.shiftRight(ir.add(length, 1023), 10) };
}

function rotateLeft(word: ir.Expr, bits: number): ir.Expr {
  return ir.or(ir.shiftLeft(word, bits), ir.shiftRight(word, 32 - bits));
}

/** Steps xoshiro128** (Blackman and Vigna 2021), and gives its word. */
function nextWord(state: ir.Local[]): ir.Expr {
  const [first, second, ...rest] = state.map((word) => word.get());
  const [third, fourth] = [ir.xor(rest[0], first), ir.xor(rest[1], second)];
  state[0].set(ir.xor(first, fourth));
  state[1].set(ir.xor(second, third));
  state[2].set(ir.xor(third, ir.shiftLeft(second, 9)));
  state[3].set(rotateLeft(fourth, 11));
  const rotated = rotateLeft(ir.add(ir.shiftLeft(second, 2), second), 7);
  return ir.add(ir.shiftLeft(rotated, 3), rotated);
}

/** All ones if the top bit of `word` is set, and else zero. */
function topDigit(word: ir.Expr): ir.Expr {
  return ir.convert("u32", ir.shiftRight(ir.convert("i32", word), 31));
}

/** 32 bits for the probability whose first 64 binary digits are `high` and `low`. */
function drawWord(
  code: ir.Builder,
  encoding: Encoding,
  state: ir.Local[],
  [high, low]: ir.Expr[],
): ir.Expr {
  const [below, tied] = [code.local("u32", 0), code.local("u32", 0xffffffff)];
  const compare = (digit: ir.Expr): void => {
    const decided = ir.and(tied.get(), ir.xor(nextWord(state), digit));
    below.set(ir.or(below.get(), ir.and(decided, digit)));
    tied.set(ir.xor(tied.get(), decided));
  };
  for (let place = 0; place < 8; place++) compare(topDigit(ir.shiftLeft(high, place)));
  if (encoding === "fast") return below.get();
  const left = code.local("u32", 56);
  const upper = code.local("u32", ir.or(ir.shiftLeft(high, 8), ir.shiftRight(low, 24)));
  const lower = code.local("u32", ir.shiftLeft(low, 8));
  code.while(() => ir.notEqual(ir.min(tied.get(), left.get()), 0), () => {
    compare(topDigit(upper.get()));
    upper.set(ir.or(ir.shiftLeft(upper.get(), 1), ir.shiftRight(lower.get(), 31)));
    lower.set(ir.shiftLeft(lower.get(), 1));
    left.set(ir.sub(left.get(), 1));
  });
  return below.get();
}

/** The stage's columns: each block's stream, place in the stream, and digits. */
function columnsOf(stage: ir.Expr): ir.IrBuffer[] {
  return [0, 1, 2, 3].map((k) =>
    ir.bufferAt("u32", ir.add(stage, TILE_BYTES + 4 * TILE_BLOCKS * k))
  );
}

/** Fills the stage with the words of its blocks, a row for each word and a lane for each block. */
function blockGenerator(encoding: Encoding): ir.Routine {
  const parameters = { stage: "u32", count: "u32", ...STREAM_PARAMETERS } as const;
  return ir.routine(`generate ${encoding} bits`, parameters, (code, given) => {
    const words = ir.min(streamLayout(given.length).words, BLOCK_WORDS);
    code.forEach(0, given.count, (lane) => {
      const [stream, place, ...digits] = columnsOf(given.stage).map((own) => code.load(own, lane));
      const state = [given.firstKey, given.secondKey]
        .flatMap((key) => ir.randomWords([given.key, key], [stream, place]))
        .map((word) => code.local("u32", word));
      code.for(0, words, (word) => {
        const bits = drawWord(code, encoding, state, digits);
        code.store(ir.bufferAt("u32", given.stage), ir.add(lane, ir.mul(word, TILE_BLOCKS)), bits);
      });
    });
  });
}

/**
 * A routine that writes `count` blocks, at most a tile, to `target`, and gives the number of words.
 * The blocks of all streams are numbered through, and it starts at `first`. Padding bits are zero.
 */
export function tileEncoder(encoding: Encoding): ir.Routine {
  const generator = blockGenerator(encoding);
  const own = { first: "u32", count: "u32", target: "u32", stage: "u32" } as const;
  return ir.routine("encode a tile", { ...own, ...STREAM_PARAMETERS }, (code, given) => {
    const { words, blocks } = streamLayout(given.length);
    const columns = columnsOf(given.stage);
    const stream = code.local("u32", ir.div(given.first, blocks));
    const place = code.local("u32", ir.rem(given.first, blocks));
    code.for(0, given.count, (lane) => {
      const probability = code.load(ir.bufferAt("f64", given.probabilities), stream.get());
      // Conversions saturate, which clamps the probability.
      const scaled = ir.mul(probability, WORD_VALUES);
      const high = ir.convert("u32", scaled);
      const low = ir.convert("u32", ir.mul(ir.sub(scaled, ir.convert("f64", high)), WORD_VALUES));
      [ir.add(given.stream, stream.get()), place.get(), high, low]
        .forEach((value, column) => code.store(columns[column], lane, value));
      const next = ir.add(place.get(), 1);
      stream.set(ir.add(stream.get(), ir.convert("u32", ir.equal(next, blocks))));
      place.set(ir.select(ir.equal(next, blocks), 0, next));
    });
    code.call(generator, given.stage, given.count, ...streamArguments(given));

    const target = ir.bufferAt("u32", given.target);
    const written = code.local("u32", 0);
    code.for(0, given.count, (lane) => {
      const [start, before] = [written.get(), ir.mul(code.load(columns[1], lane), BLOCK_WORDS)];
      const size = ir.min(ir.sub(words, before), BLOCK_WORDS);
      code.forEach(0, size, (word) => {
        const from = ir.add(ir.mul(word, TILE_BLOCKS), lane);
        code.store(target, ir.add(word, start), code.load(ir.bufferAt("u32", given.stage), from));
      });
      const partial = ir.sub(ir.shiftRight(given.length, 5), before);
      const kept = ir.sub(ir.shiftLeft(ir.constant("u32", 1), given.length), 1);
      code.for(partial, size, (word) => {
        const at = ir.add(start, word);
        const mask = ir.select(ir.equal(word, partial), kept, 0);
        code.store(target, at, ir.and(code.load(target, at), mask));
      });
      written.set(ir.add(start, size));
    });
    return written.get();
  });
}

/** A routine that writes the blocks from `first` to `last` to their places in `target`. */
export function streamEncoder(encoding: Encoding): ir.Routine {
  const encoder = tileEncoder(encoding);
  const own = { first: "u32", last: "u32", stage: "u32", target: "u32" } as const;
  return ir.routine("encode streams", { ...own, ...STREAM_PARAMETERS }, (code, given) => {
    const { words, blocks } = streamLayout(given.length);
    code.for(given.first, given.last, (block) => {
      const start = ir.mul(ir.div(block, blocks), words);
      const offset = ir.mul(ir.add(start, ir.mul(ir.rem(block, blocks), BLOCK_WORDS)), 4);
      const count = ir.min(ir.sub(given.last, block), TILE_BLOCKS);
      const target = ir.add(given.target, offset);
      code.call(encoder, block, count, target, given.stage, ...streamArguments(given));
    }, TILE_BLOCKS);
  });
}
