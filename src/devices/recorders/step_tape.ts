import { ChunkedTape } from "./chunked_tape.ts";

/** No step is as great as this. A word that is, less this, counts repeats of the step before it. */
const REPEATS = 2 ** 31;

/** The step of each of many events. A run of equal steps takes at most two words. */
export class StepTape {
  /** The number of events. */
  length = 0;
  #words = new ChunkedTape(Uint32Array);
  /** The latest run, which may still grow, and is not among the words yet. */
  #step = 0;
  #count = 0;

  /** Adds so many events of one step. */
  add(step: number, count: number): void {
    if (count === 0) return;
    if (step !== this.#step) {
      if (this.#count > 0) this.#words.push(this.#step);
      if (this.#count > 1) this.#words.push(REPEATS + this.#count - 1);
      this.#step = step;
      this.#count = 0;
    }
    this.#count += count;
    this.length += count;
  }

  /** Visits each run of events with one step, which are those from `start` to `end`. */
  forEachRun(visit: (step: number, start: number, end: number) => void): void {
    let [step, start, end] = [0, 0, 0];
    for (const words of this.#words.pieces()) {
      for (let at = 0; at < words.length; at++) {
        if (words[at] >= REPEATS) {
          end += words[at] - REPEATS;
          continue;
        }
        if (end > start) visit(step, start, end);
        step = words[at];
        start = end++;
      }
    }
    if (end > start) visit(step, start, end);
    if (this.#count > 0) visit(this.#step, end, end + this.#count);
  }

  /** The step of each event. */
  copyAs<Items extends Uint32Array | Float64Array>(kind: new (length: number) => Items): Items {
    const steps = new kind(this.length);
    this.forEachRun((step, start, end) => {
      for (let at = start; at < end; at++) steps[at] = step;
    });
    return steps;
  }

  /** A tape that keeps the present events, whatever becomes of this one. It shares their memory. */
  snapshot(): StepTape {
    const other = new StepTape();
    other.#words = this.#words.snapshot();
    [other.#step, other.#count, other.length] = [this.#step, this.#count, this.length];
    return other;
  }

  /** Forgets the first `count` events. */
  drop(count: number): void {
    const old = count < this.length ? this.snapshot() : undefined;
    this.clear();
    old?.forEachRun((step, start, end) => {
      if (end > count) this.add(step, end - Math.max(start, count));
    });
  }

  /** Takes events with these steps in place of its own. */
  replace(steps: ArrayLike<number>): void {
    this.clear();
    for (let at = 0; at < steps.length; at++) this.add(steps[at], 1);
  }

  /** Forgets the events, and lets go of their memory. */
  clear(): void {
    this.#words.clear();
    this.length = this.#count = 0;
  }
}
