// The range of a kernel's delays. NEST runs in slices as long as the shortest.

import {
  type Circuit,
  Hold,
  MAX_DELAY,
  plainState,
  regionState,
  type Stateful,
  together,
} from "../../engine/internal.ts";
import { Clock } from "../schema/clock.ts";

/** The range of a kernel's delays, in steps, and the spikes that wait for the next run. */
export class Slices {
  #min = Infinity;
  #max = 0;
  /** Why the range can no longer widen, if it cannot. */
  #fixedBy?: string;
  readonly #hold: Hold;

  constructor(readonly clock: Clock, readonly circuit: Circuit) {
    this.#hold = circuit.hold = new Hold(circuit);
  }

  get minDelay(): number {
    return this.#min === Infinity ? 1 : this.#min;
  }

  get maxDelay(): number {
    return Math.max(this.#max, this.minDelay);
  }

  /** Refuses delays from `min` to `max` steps, if NEST would. */
  check(min: number, max: number): void {
    const { clock } = this;
    if (!(min >= 1)) {
      throw new RangeError(
        `A delay must be at least the resolution (${clock.resolution} ms), found ${
          clock.ms(min)
        } ms.`,
      );
    }
    if (max > MAX_DELAY) {
      throw new RangeError(
        `A delay must be at most ${MAX_DELAY} steps (${clock.ms(MAX_DELAY)} ms), ` +
          `found ${clock.ms(max)} ms.`,
      );
    }
    if (this.#fixedBy === undefined || (min >= this.#min && max <= this.#max)) return;
    throw new RangeError(
      `A delay must be from min_delay (${clock.ms(this.#min)} ms) to max_delay ` +
        `(${clock.ms(this.#max)} ms), found ${
          clock.ms(min < this.#min ? min : max)
        } ms. ${this.#fixedBy}`,
    );
  }

  /** Widens the range to delays that `check` has passed. */
  include(min: number, max: number): void {
    this.#min = Math.min(this.#min, min);
    this.#max = Math.max(this.#max, max);
  }

  /** Sets the range for good. */
  fix(min: number, max: number): void {
    this.#fixedBy = "They were set as kernel attributes.";
    this.#min = min;
    this.#max = max;
    this.circuit.revision++;
  }

  /** The range that the user has set, if any, in the steps of another resolution. */
  fixedIn(resolution: number): [number, number] | undefined {
    if (this.#fixedBy === undefined) return undefined;
    const [from, to] = [this.clock, new Clock(resolution)];
    return [Math.max(1, -to.steps(-from.ms(this.#min))), to.steps(from.ms(this.#max))];
  }

  /** Fixes the range, and readies the hold for a run of so many steps. */
  beginRun(steps: number): void {
    if (steps === 0) return;
    if (this.#fixedBy === undefined) {
      this.include(this.minDelay, this.maxDelay);
      this.#fixedBy = "The first Simulate fixes them. Set both beforehand to allow others.";
    }
    this.#hold.beginRun(steps, this.#min);
  }

  checkpoint(): Stateful {
    return together(
      regionState(this.circuit.heap, "marks", this.#hold.marks),
      plainState(
        "delay range",
        () => ({ min: this.#min, max: this.#max, fixedBy: this.#fixedBy ?? "" }),
        (saved) => {
          const { minDelay, maxDelay } = this;
          [this.#min, this.#max, this.#fixedBy] = [
            saved.min,
            saved.max,
            saved.fixedBy || undefined,
          ];
          // Modulated synapses and rate generators have the range in their code.
          if (minDelay !== this.minDelay || maxDelay !== this.maxDelay) this.circuit.revision++;
        },
      ),
    );
  }
}
