// NEST's time: milliseconds, rounded to whole tics of a microsecond, and counted in steps.

const TICS_PER_MS = 1000;

function ticsOf(ms: number): number {
  return Math.floor(ms * TICS_PER_MS + 0.5);
}

/** Converts between milliseconds and the steps of one resolution. */
export class Clock {
  readonly #ticsPerStep: number;

  constructor(readonly resolution: number) {
    this.#ticsPerStep = ticsOf(resolution);
    const isWhole = Math.abs(this.#ticsPerStep / TICS_PER_MS - resolution) <= 1e-12 * resolution;
    if (this.#ticsPerStep >= 1 && isWhole) return;
    throw new RangeError(`resolution must be a multiple of 0.001 ms above 0, found ${resolution}.`);
  }

  /** The time after so many steps. */
  ms(steps: number): number {
    return steps * this.#ticsPerStep / TICS_PER_MS;
  }

  /** Whether a time is a whole number of steps, or infinite. */
  isOnGrid(ms: number): boolean {
    return Math.abs(ticsOf(ms)) === Infinity || ticsOf(ms) % this.#ticsPerStep === 0;
  }

  /** The steps in a time, rounded up. */
  steps(ms: number): number {
    return Math.ceil(ticsOf(ms) / this.#ticsPerStep);
  }

  /** The steps of a delay, rounded to the nearest. */
  delaySteps(ms: number): number {
    return Math.floor(ms * this.stepsPerMs + 0.5);
  }

  get stepsPerMs(): number {
    return TICS_PER_MS / this.#ticsPerStep;
  }

  /** The complaint about a time that is not a whole number of steps. */
  offGrid(name: string, ms: number): string | undefined {
    if (this.isOnGrid(ms)) return undefined;
    return `${name} must be a multiple of the resolution (${this.resolution} ms), found ${ms}`;
  }
}
