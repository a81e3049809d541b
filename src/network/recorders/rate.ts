// Records a population's firing rate over time, without keeping its spikes.

import { checkOptions } from "../../../kernels/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type TimeLike } from "../../units/internal.ts";
import type { SpikeObserver } from "../state/circuit.ts";
import type { Slice } from "../state/group.ts";
import { sizeOf } from "../state/store.ts";
import { stepsIn, timeOfStep, timesOfSteps } from "../time.ts";
import { requireSpikes } from "./spikes.ts";
import { Tape } from "./tape.ts";

/** The options of `recordRate`. */
export interface RateRecorderOptions {
  /** The width of a bin, a multiple of the time step. The default is one step. */
  readonly bin?: TimeLike;
}

/** The mean rate of a population's neurons in bins of time. It outlives its network. */
export interface RateRecorder {
  /** The start of each bin. */
  readonly times: Quantity<Tensor>;
  /** The rate in each bin. The last one counts only the time that has been run. */
  readonly rates: Quantity<Tensor>;
  /** Forgets what it has, and begins again from now. */
  clear(): void;
}

/** The one implementation of {@link RateRecorder}. */
export class RateLog implements RateRecorder, SpikeObserver {
  readonly countTape: Tape<Float64Array> = new Tape(Float64Array);
  readonly binSteps: number;
  firstStep: number;

  constructor(readonly slice: Slice, options: RateRecorderOptions) {
    const { circuit } = slice.group;
    requireSpikes(slice, "record a rate");
    checkOptions("recordRate", options, ["bin"]);
    this.binSteps = options.bin === undefined ? 1 : stepsIn(circuit, options.bin, "The bin");
    this.firstStep = circuit.step;
  }

  collect(from: number, to: number): void {
    const { countTape, binSteps, firstStep, slice: { group, range } } = this;
    while (countTape.length * binSteps < to - firstStep) countTape.push(0);
    const counts = countTape.view();
    group.history.scan(from, to, range, (step) => {
      counts[Math.floor((step - firstStep) / binSteps)]++;
    });
  }

  get times(): Quantity<Tensor> {
    const starts = this.countTape.view().map((_, bin) => this.firstStep + bin * this.binSteps);
    return timesOfSteps(this.slice.group.circuit, starts);
  }

  get rates(): Quantity<Tensor> {
    const { group: { circuit }, range } = this.slice;
    const perStep = sizeOf(range) * timeOfStep(circuit, 1).toDecimal("second");
    const rates = this.countTape.view().map((count, bin) => {
      const stepsRun = circuit.step - this.firstStep - bin * this.binSteps;
      return count / (perStep * Math.min(this.binSteps, stepsRun));
    });
    return new Quantity(new Tensor(rates), "Hz");
  }

  clear(): void {
    this.countTape.clear();
    this.firstStep = this.slice.group.circuit.step;
  }
}
