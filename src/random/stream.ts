import { checkInteger, describeValue } from "../../kernels/checks.ts";
import { log, pow } from "../../kernels/portable_math.ts";
import { sampleBinomial, samplePoisson } from "./counts.ts";
import { deriveKey, type RandomKey, seedKey, threefry, WORD_VALUES } from "./key.ts";
import { fractionOf, newState, nextIntegers, nextWord } from "./xoshiro.ts";
import { nextExponential } from "./ziggurat.ts";

/** An array or a typed array that a stream can fill. */
export interface Fillable<Item = number> {
  /** The number of items. */
  readonly length: number;
  /** Each item. */
  [index: number]: Item;
}

/** One for each half of the state. They also keep it apart from what kernels draw with the key. */
export const STATE_TAGS: readonly number[] = [0x243f6a88, 0x13198a2e];
const MAX_POISSON_MEAN = 1e15;
const scratch = new Uint32Array(2);

function refuse(what: string, expected: string, found: unknown): never {
  throw new RangeError(`${what} must be ${expected}, found ${describeValue(found)}.`);
}

function checkFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) refuse(what, "a finite number", value);
}

function checkScale(what: string, value: number): void {
  if (!(Number.isFinite(value) && value >= 0)) refuse(what, "finite and at least 0", value);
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
  /** The key as signed words, which engines pass around without allocating. */
  readonly #upperKey: number;
  readonly #lowerKey: number;
  readonly #state = newState();
  #spareNormal = NaN;

  /** Starts the stream of a seed: a whole number from 0 to 2^53 − 1, or a key. */
  constructor(seed: number | RandomKey) {
    const isKey = Array.isArray(seed) && seed.length === 2;
    this.#key = isKey ? [seed[0], seed[1]] : seedKey(seed as number);
    for (const word of this.#key) checkInteger("A word of a key", word, 0, WORD_VALUES - 1);
    this.#upperKey = this.#key[0] | 0;
    this.#lowerKey = this.#key[1] | 0;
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
      threefry(this.#upperKey, this.#lowerKey ^ STATE_TAGS[half], row, part, scratch);
      this.#state[2 * half] = scratch[0];
      this.#state[2 * half + 1] = scratch[1];
    }
    this.#spareNormal = NaN;
    return this;
  }

  /** 32 random bits, as a whole number from 0 to 2^32 − 1. */
  word(): number {
    return nextWord(this.#state) >>> 0;
  }

  /** Uniform from `low` up to `high`, with 53 random bits. By default it is never 1. */
  uniform(low: number = 0, high: number = 1): number {
    checkFinite("The low end of uniform", low);
    checkScale("high − low of uniform", high - low);
    return low + (high - low) * fractionOf(nextWord(this.#state), nextWord(this.#state));
  }

  /** A whole number from 0 to `bound` − 1, without bias. `bound` is at most 2^32. */
  integer(bound: number): number {
    checkInteger("The bound of a random integer", bound, 1, WORD_VALUES);
    nextIntegers(this.#state, scratch, bound, 1);
    return scratch[0];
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
    return mean * nextExponential(this.#state);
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

  /** Fills `out` with what {@link exponential} would give. */
  fillExponential<Out extends Fillable>(out: Out, mean: number = 1): Out {
    checkScale("The mean of exponential", mean);
    const state = this.#state;
    for (let index = 0; index < out.length; index++) out[index] = mean * nextExponential(state);
    return out;
  }

  /** Fills the first `count` places of `out` with what {@link integer} would give. */
  fillIntegers<Out extends Fillable>(out: Out, bound: number, count: number = out.length): Out {
    checkInteger("The bound of a random integer", bound, 1, WORD_VALUES);
    checkInteger("The number of integers", count, 0, out.length);
    if (out instanceof Uint32Array) nextIntegers(this.#state, out, bound, count);
    else for (let index = 0; index < count; index++) out[index] = this.integer(bound);
    return out;
  }
}
