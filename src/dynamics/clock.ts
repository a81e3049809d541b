// A group's own time: a count of steps of one size.

import { Module, State } from "../nn/mod.ts";
import { TIME, timeIn } from "../engine/internal.ts";
import { Tensor } from "../tensor/internal.ts";
import { Quantity, SI, type TimeLike, unitIn } from "../units/internal.ts";

function secondsIn(dt: unknown): number {
  const seconds = timeIn(SI, dt, "dt");
  if (seconds > 0) return seconds;
  throw new RangeError("dt must be more than 0.");
}

/** Counts steps, and keeps their size from changing on the way. */
export class Clock extends Module {
  /** The number of steps, and their size in seconds: 0 while it is unknown. */
  readonly reading: State = new State(new Tensor(new Float64Array(2)));
  readonly #owner: string;
  readonly #usual: number | undefined;
  /** Spares a loop the parsing of the same text in every step. */
  #last: { given: unknown; seconds: number } | undefined;

  constructor(owner: string, dt?: TimeLike) {
    super();
    this.#owner = owner;
    this.#usual = dt === undefined ? undefined : secondsIn(dt);
  }

  get steps(): number {
    return this.reading.value.data[0];
  }

  get dt(): Quantity<number> | undefined {
    const seconds = this.reading.value.data[1] || this.#usual;
    return seconds === undefined ? undefined : new Quantity(seconds, unitIn(SI, TIME));
  }

  get time(): Quantity<number> {
    return new Quantity(this.steps * this.reading.value.data[1], unitIn(SI, TIME)).inUnit("ms");
  }

  restart(): void {
    this.reading.value = new Tensor(new Float64Array(2));
  }

  /** Calls `step` with the time step, and counts it unless it throws. */
  tick<Result>(given: TimeLike | undefined, step: (dt: Quantity<number>) => Result): Result {
    const [steps, earlier] = this.reading.value.data;
    if (given !== undefined && given !== this.#last?.given) {
      this.#last = { given, seconds: secondsIn(given) };
    }
    const seconds = given === undefined ? earlier || this.#usual : this.#last!.seconds;
    if (seconds === undefined) {
      throw new TypeError(
        `${this.#owner} needs a time step, as in update(input, { dt: "0.1 ms" }).`,
      );
    }
    if (steps > 0 && Math.abs(seconds - earlier) > 1e-12 * earlier) {
      throw new RangeError(
        `${this.#owner} has stepped by ${this.dt!.inUnit("ms")}, and cannot go on by ${given}. ` +
          "Call resetState() first.",
      );
    }
    const result = step(new Quantity(earlier || seconds, unitIn(SI, TIME)));
    this.reading.value = new Tensor(Float64Array.of(steps + 1, earlier || seconds));
    return result;
  }
}
