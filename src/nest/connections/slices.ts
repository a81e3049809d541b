// NEST runs in slices as long as the shortest delay, and passes a slice's spikes through their
// synapses at the start of the next. Only one thing shows of that: when a run ends, the synapses
// have not yet seen the spikes of its last slice.

import { ir, type Region } from "../../../kernels/mod.ts";
import {
  MAX_DELAY,
  plainState,
  regionState,
  type Stateful,
  together,
} from "../../engine/internal.ts";
import { Clock } from "../clock.ts";
import type { Kernel } from "../kernel.ts";

const MARKS = { runStart: 0, heldBefore: 1, heldFrom: 2, length: 3 };

/** The range of a kernel's delays, in steps, and the spikes that wait for the next run. */
export class Slices {
  #min = Infinity;
  #max = 0;
  /** Why the range can no longer widen, if it cannot. */
  #fixedBy?: string;
  readonly #marks: Region<"i32">;

  constructor(readonly kernel: Kernel) {
    this.#marks = kernel.circuit.heap.allocate("i32", MARKS.length);
  }

  get minDelay(): number {
    return this.#min === Infinity ? 1 : this.#min;
  }

  get maxDelay(): number {
    return Math.max(this.#max, this.minDelay);
  }

  /** Refuses delays from `min` to `max` steps, if NEST would. */
  check(min: number, max: number): void {
    const { clock } = this.kernel;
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
  }

  /** The range that the user has set, if any, in the steps of another resolution. */
  fixedIn(resolution: number): [number, number] | undefined {
    if (this.#fixedBy === undefined) return undefined;
    const [from, to] = [this.kernel.clock, new Clock(resolution)];
    return [Math.max(1, -to.steps(-from.ms(this.#min))), to.steps(from.ms(this.#max))];
  }

  /** Readies the marks for a run of so many steps. */
  beginRun(steps: number): void {
    if (steps === 0) return;
    const { heap, step } = this.kernel.circuit;
    if (this.#fixedBy === undefined) {
      this.include(this.minDelay, this.maxDelay);
      this.#fixedBy = "The first Simulate fixes them. Set both beforehand to allow others.";
    }
    const marks = heap.view(this.#marks);
    // A run that was stopped early has held nothing back.
    const heldBefore = Math.min(marks[MARKS.heldFrom], step);
    marks.set([step, heldBefore, Math.floor((step + steps - 1) / this.#min) * this.#min]);
  }

  /** Emits a test of whether the spikes of a step wait for the next run. */
  isHeld(code: ir.Builder, step: ir.Expr): ir.Expr {
    return ir.greaterEqual(step, code.load(this.#marks, MARKS.heldFrom));
  }

  /** At the first step of a run, emits a loop over the steps whose spikes have waited for it. */
  forEachReleased(code: ir.Builder, step: ir.Expr, body: (sent: ir.Expr) => void): void {
    const mark = (name: keyof typeof MARKS): ir.Expr => code.load(this.#marks, MARKS[name]);
    code.if(ir.equal(step, mark("runStart")), () => {
      code.for(mark("heldBefore"), ir.min(step, mark("heldFrom")), body);
    });
  }

  checkpoint(): Stateful {
    return together(
      regionState(this.kernel.circuit.heap, "marks", this.#marks),
      plainState(
        "delay range",
        () => ({ min: this.#min, max: this.#max, fixedBy: this.#fixedBy ?? "" }),
        (saved) => {
          [this.#min, this.#max, this.#fixedBy] = [
            saved.min,
            saved.max,
            saved.fixedBy || undefined,
          ];
        },
      ),
    );
  }
}
