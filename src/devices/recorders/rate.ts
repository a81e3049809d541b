// Records a population's firing rate over time, without keeping its spikes.

import { checkOptions } from "../../../kernels/internal.ts";
import {
  sizeOf,
  type Slice,
  type SpikeObserver,
  spikeReaderOf,
  type Stateful,
  stepsIn,
  Tape,
  timeOfStep,
  timesOfSteps,
} from "../../engine/internal.ts";
import type { Path } from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type TimeLike } from "../../units/internal.ts";
import type { RecordingFileOptions, Rows } from "../files/rows.ts";
import { type Savable, saveRows, type StreamOption, watched } from "./recording.ts";
import { requireSpikes } from "./spikes.ts";
import { RecordingStream } from "./stream.ts";

/** The options of `recordRate`. */
export interface RateRecorderOptions extends StreamOption {
  /** The width of a bin, a multiple of the time step. The default is one step. */
  readonly bin?: TimeLike;
}

/** The mean rate of a population's neurons in bins of time. It outlives its network. */
export interface RateRecorder extends Savable {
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
  /** The start of the first bin that it holds. */
  firstStep: number;
  readonly #stream?: RecordingStream;

  constructor(readonly slice: Slice, options: RateRecorderOptions) {
    const { circuit } = slice.group;
    requireSpikes(slice, "record a rate");
    checkOptions("recordRate", options, ["bin", "file"]);
    this.binSteps = options.bin === undefined ? 1 : stepsIn(circuit, options.bin, "The bin");
    this.firstStep = circuit.step;
    this.#stream = RecordingStream.open(circuit, options, {
      waiting: () => 2 * this.countTape.length,
      // A bin goes to the file once it is whole.
      rows: () => this.#rows(Math.floor((circuit.step - this.firstStep) / this.binSteps)),
      drop: (rows) => {
        this.countTape.drop(rows);
        this.firstStep += rows * this.binSteps;
      },
    });
  }

  collect(from: number, to: number): void {
    const { countTape, binSteps, firstStep, slice: { group, range } } = this;
    while (countTape.length * binSteps < to - firstStep) countTape.push(0);
    const counts = countTape.view();
    spikeReaderOf(group.circuit.heap).count(group.spikes, from, to, range, (step, spikes) => {
      counts[Math.floor((step - firstStep) / binSteps)] += spikes;
    });
  }

  get times(): Quantity<Tensor> {
    this.#stream?.refuseReading();
    return this.#rows().times;
  }

  get rates(): Quantity<Tensor> {
    this.#stream?.refuseReading();
    return this.#rows().variables.rate;
  }

  #rows(bins?: number): Rows {
    const counts = this.countTape.view().subarray(0, bins);
    const starts = counts.map((_, bin) => this.firstStep + bin * this.binSteps);
    const { group: { circuit }, range } = this.slice;
    const perStep = sizeOf(range) * timeOfStep(circuit, 1).toDecimal("second");
    const rates = counts.map((count, bin) => {
      const stepsRun = circuit.step - this.firstStep - bin * this.binSteps;
      return count / (perStep * Math.min(this.binSteps, stepsRun));
    });
    return {
      times: timesOfSteps(circuit, starts),
      variables: { rate: new Quantity(new Tensor(rates), "Hz") },
    };
  }

  clear(): void {
    this.countTape.clear();
    this.#stream?.rewind();
    this.firstStep = this.slice.group.circuit.step;
  }

  async save(path: Path, options?: RecordingFileOptions): Promise<void> {
    this.#stream?.refuseReading();
    await saveRows(this.#rows(), path, options);
  }

  checkpoint(): Stateful {
    const { countTape, binSteps, slice: { group, range } } = this;
    return RecordingStream.around(this.#stream, {
      identity: () => ({ kind: "rate", ...watched(group, range), bin: binSteps }),
      state: () => ({ "first step": this.firstStep, counts: countTape.view() }),
      stage: (saved) => {
        const firstStep = saved.integer("first step", 0, saved.step);
        const counts = saved.array(
          "counts",
          ["f64"],
          Math.ceil((saved.step - firstStep) / binSteps),
        );
        return () => {
          this.firstStep = firstStep;
          countTape.replace(counts);
        };
      },
    });
  }
}
