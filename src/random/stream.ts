import { checkInteger, describeValue } from "../../kernels/checks.ts";
import { log, pow } from "../../kernels/portable_math.ts";
import { sampleBinomial, samplePoisson } from "./counts.ts";
import { deriveKey, type RandomKey, rotateLeft, seedKey, threefry, WORD_VALUES } from "./key.ts";

/** An array or a typed array that a stream can fill. */
export interface Fillable<Item = number> {
  /** The number of items. */
  readonly length: number;
  [index: number]: Item;
}

// One for each half of the state. They also keep it apart from what kernels draw with the key.
const STATE_TAGS = [0x243f6a88, 0x13198a2e];
const MAX_POISSON_MEAN = 1e15;
const seedWords = new Uint32Array(2);

function refuse(what: string, expected: string, found: unknown): never {
  throw new RangeError(`${what} must be ${expected}, found ${describeValue(found)}.`);
}

function checkFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) refuse(what, "a finite number", value);
}

function checkScale(what: string, value: number): void {
  if (!(Number.isFinite(value) && value >= 0)) refuse(what, "finite and at least 0", value);
}

/** The upper word of `word * bound`, given the lower. Rounding undoes the product's own. */
function upperProduct(word: number, bound: number, lower: number): number {
  return ((word * bound - lower) * (1 / WORD_VALUES) + 0.5) >>> 0;
}

/**
 * A seeded stream of random numbers, with the same bits in every JavaScript engine. The generator
 * is xoshiro128** (Blackman and Vigna 2021). It is not for cryptography.
 *
 * ```ts
 * import { RandomStream } from "saltatory/random";
 *
 * const random = new RandomStream(42);
 * const die = 1 + random.integer(6);
 * const noise = random.substream(1).fillNormal(new Float32Array(100), 0, 0.5);
 * ```
 */
export class RandomStream {
  readonly #key: RandomKey;
  readonly #state = new Int32Array(4);
  #spareNormal = NaN;

  /** Starts the stream of a seed: a whole number from 0 to 2^53 − 1, or a key. */
  constructor(seed: number | RandomKey) {
    const isKey = Array.isArray(seed) && seed.length === 2;
    this.#key = isKey ? [seed[0], seed[1]] : seedKey(seed as number);
    for (const word of this.#key) checkInteger("A word of a key", word, 0, WORD_VALUES - 1);
    this.reseed(0);
  }

  /** An independent stream for each path of indices, whatever has been drawn from this one. */
  substream(index: number, ...more: number[]): RandomStream {
    return new RandomStream(deriveKey(this.#key, index, ...more));
  }

  /**
   * Moves to the start of one of this stream's independent sequences, named by two whole numbers
   * below 2^32. A new stream is at (0, 0). It allocates nothing, so it suits a loop over rows.
   */
  reseed(row: number, part: number = 0): this {
    checkInteger("The row of reseed", row, 0, WORD_VALUES - 1);
    checkInteger("The part of reseed", part, 0, WORD_VALUES - 1);
    for (let half = 0; half < 2; half++) {
      threefry(this.#key[0], this.#key[1] ^ STATE_TAGS[half], row, part, seedWords);
      this.#state[2 * half] = seedWords[0];
      this.#state[2 * half + 1] = seedWords[1];
    }
    this.#spareNormal = NaN;
    return this;
  }

  /** 32 random bits, as a whole number from 0 to 2^32 − 1. */
  word(): number {
    const state = this.#state;
    const first = state[0];
    const second = state[1];
    const third = state[2] ^ first;
    const fourth = state[3] ^ second;
    state[0] = first ^ fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = rotateLeft(fourth, 11);
    return Math.imul(rotateLeft(Math.imul(second, 5), 7), 9) >>> 0;
  }

  /** Uniform from `low` up to `high`, with 53 random bits. By default it is never 1. */
  uniform(low: number = 0, high: number = 1): number {
    checkFinite("The low end of uniform", low);
    checkScale("high − low of uniform", high - low);
    const bits = (this.word() >>> 5) * 0x4000000 + (this.word() >>> 6);
    return low + (high - low) * (bits * (1 / 0x20000000000000));
  }

  /** A whole number from 0 to `bound` − 1, without bias (Lemire 2019). `bound` is at most 2^32. */
  integer(bound: number): number {
    checkInteger("The bound of a random integer", bound, 1, WORD_VALUES);
    for (;;) {
      const word = this.word();
      const lower = Math.imul(word, bound) >>> 0;
      if (lower >= bound || lower >= WORD_VALUES % bound) return upperProduct(word, bound, lower);
    }
  }

  /** Normally distributed, by Marsaglia's polar method. */
  normal(mean: number = 0, sd: number = 1): number {
    checkFinite("The mean of normal", mean);
    checkScale("The standard deviation of normal", sd);
    const spare = this.#spareNormal;
    this.#spareNormal = NaN;
    if (!Number.isNaN(spare)) return mean + sd * spare;
    for (;;) {
      const x = this.uniform(-1, 1);
      const y = this.uniform(-1, 1);
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt(-2 * log(square) / square);
      this.#spareNormal = y * scale;
      return mean + sd * (x * scale);
    }
  }

  /** Exponentially distributed, with this mean. */
  exponential(mean: number = 1): number {
    checkScale("The mean of exponential", mean);
    return mean * Math.abs(log(1 - this.uniform()));
  }

  /** Gamma distributed, with mean `shape * scale` (Marsaglia and Tsang 2000). */
  gamma(shape: number, scale: number = 1): number {
    if (!(Number.isFinite(shape) && shape > 0)) refuse("The shape of gamma", "positive", shape);
    checkScale("The scale of gamma", scale);
    if (shape < 1) return this.gamma(shape + 1, scale) * pow(1 - this.uniform(), 1 / shape);
    const centre = shape - 1 / 3;
    for (;;) {
      const x = this.normal();
      const root = 1 + x / Math.sqrt(9 * centre);
      if (root <= 0) continue;
      const cube = root * root * root;
      const logDensity = 0.5 * x * x + centre * (1 - cube + log(cube));
      if (log(1 - this.uniform()) < logDensity) return scale * centre * cube;
    }
  }

  /** The number of successes in `trials` independent trials. */
  binomial(trials: number, probability: number): number {
    checkInteger("The number of trials", trials);
    if (!(typeof probability === "number" && probability >= 0 && probability <= 1)) {
      refuse("The probability of binomial", "from 0 to 1", probability);
    }
    return sampleBinomial(this, trials, probability);
  }

  /** A Poisson count. The mean is at most 10^15. */
  poisson(mean: number): number {
    if (!(typeof mean === "number" && mean >= 0 && mean <= MAX_POISSON_MEAN)) {
      refuse("The mean of poisson", "from 0 to 1e15", mean);
    }
    return samplePoisson(this, mean);
  }

  /** Puts `items` in a random order, in place. */
  shuffle<Items extends Fillable<unknown>>(items: Items): Items {
    const slots: Fillable<unknown> = items;
    for (let last = slots.length - 1; last > 0; last--) {
      const chosen = this.integer(last + 1);
      const item = slots[chosen];
      slots[chosen] = slots[last];
      slots[last] = item;
    }
    return items;
  }

  /** Fills `out` with what {@link uniform} would give. */
  fillUniform<Out extends Fillable>(out: Out, low: number = 0, high: number = 1): Out {
    for (let index = 0; index < out.length; index++) out[index] = this.uniform(low, high);
    return out;
  }

  /** Fills `out` with what {@link normal} would give. */
  fillNormal<Out extends Fillable>(out: Out, mean: number = 0, sd: number = 1): Out {
    for (let index = 0; index < out.length; index++) out[index] = this.normal(mean, sd);
    return out;
  }

  /** Fills the first `count` places of `out` with what {@link integer} would give. */
  fillIntegers<Out extends Fillable>(out: Out, bound: number, count: number = out.length): Out {
    checkInteger("The bound of a random integer", bound, 1, WORD_VALUES);
    checkInteger("The number of integers", count, 0, out.length);
    const biased = WORD_VALUES % bound;
    for (let index = 0; index < count;) {
      const word = this.word();
      const lower = Math.imul(word, bound) >>> 0;
      if (lower >= biased) out[index++] = upperProduct(word, bound, lower);
    }
    return out;
  }
}
