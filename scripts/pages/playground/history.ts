// The latest stretch of the run, in the form that is drawn.

import type { Frame } from "./messages.ts";
import { NETWORK } from "./sheet.ts";

/** The steps that are shown. */
export const WINDOW_STEPS = 5000;
/** The steps in one bin of the population's rate. */
export const BIN_STEPS = 10;

/** The frames that reach into the window. */
export class History {
  frames: Frame[] = [];

  /** The step after the last one. */
  get end(): number {
    const last = this.frames.at(-1);
    return last ? last.firstStep + last.trace.length : 0;
  }

  /** The first step that is shown. */
  get start(): number {
    return Math.max(0, this.end - WINDOW_STEPS);
  }

  add(frame: Frame): void {
    this.frames.push(frame);
    this.frames = this.frames.filter(({ firstStep, trace }) =>
      firstStep + trace.length > this.start
    );
  }

  /** The traced variable in each step from `start` on. */
  trace(): number[] {
    const skipped = this.start - (this.frames[0]?.firstStep ?? 0);
    return this.frames.flatMap(({ trace }) => Array.from(trace)).slice(skipped);
  }

  /** The population's rate in Hz, in each whole bin from `start` on. */
  rates(): number[] {
    const [first, end] = [Math.ceil(this.start / BIN_STEPS), Math.floor(this.end / BIN_STEPS)];
    const rates = new Array<number>(Math.max(0, end - first)).fill(0);
    const neurons = NETWORK.excitatory + NETWORK.inhibitory;
    const perSpike = 1000 / (neurons * BIN_STEPS * NETWORK.dtMs);
    for (const { spikeSteps } of this.frames) {
      for (const step of spikeSteps) {
        const bin = Math.floor(step / BIN_STEPS) - first;
        if (bin >= 0 && bin < rates.length) rates[bin] += perSpike;
      }
    }
    return rates;
  }
}
