import { checkInteger } from "../../kernels/internal.ts";
import { DEFAULT_SEED } from "./arguments.ts";

/** The number of states that the register goes through. */
export const LFSR_PERIOD = 0xffff;

/** Returns the seed of a register. */
export function checkLfsrSeed(seed: unknown): number {
  if (seed === 0) throw new RangeError("An LFSR seed cannot be 0: the register would stay at 0.");
  return checkInteger("An LFSR seed", seed, 1, LFSR_PERIOD);
}

/** A 16-bit linear-feedback shift register with the taps 15, 13, 12 and 10. Its period is 65535. */
export class Lfsr16 {
  readonly #seed: number;
  #state: number;

  /** Starts at a seed from 1 to 65535. The default is 0xACE1. */
  constructor(seed: number = DEFAULT_SEED) {
    this.#state = this.#seed = checkLfsrSeed(seed);
  }

  /** The register's value. */
  get state(): number {
    return this.#state;
  }

  /** Shifts left by one bit, and gives the new value. */
  step(): number {
    const state = this.#state;
    const feedback = ((state >> 15) ^ (state >> 13) ^ (state >> 12) ^ (state >> 10)) & 1;
    return this.#state = ((state << 1) & 0xffff) | feedback;
  }

  /** Returns to the seed. */
  reset(): void {
    this.#state = this.#seed;
  }
}

/** Turns 16-bit values into bits, as the hardware does: it steps its LFSR, and then compares. */
export class BitstreamEncoder {
  readonly #register: Lfsr16;

  /** Starts at a seed from 1 to 65535. The default is 0xACE1. */
  constructor(seed: number = DEFAULT_SEED) {
    this.#register = new Lfsr16(seed);
  }

  /** The next bit, which is 1 with a probability of about `value` / 65536. */
  step(value: number): 0 | 1 {
    checkInteger("The value of an encoder, on a scale of 65536,", value, 0, 0x10000);
    return this.#register.step() < value ? 1 : 0;
  }

  /** Returns to the seed. */
  reset(): void {
    this.#register.reset();
  }
}
