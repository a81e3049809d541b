// Records who spiked when.

import { checkOptions } from "../../../kernels/internal.ts";
import type { Indices } from "../../connect/internal.ts";
import {
  checkIndices,
  sizeOf,
  type Slice,
  type SpikeObserver,
  spikeReaderOf,
  type Stateful,
  timeOfStep,
  translateSpikes,
} from "../../engine/internal.ts";
import type { Path } from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import type { RecordingFileOptions, Rows } from "../files/rows.ts";
import { ChunkedTape } from "./chunked_tape.ts";
import { type Savable, saveRows, type StreamOption, timesOf, watched } from "./recording.ts";
import { StepTape } from "./step_tape.ts";
import { RecordingStream } from "./stream.ts";

/** The options of `recordSpikes`. */
export interface SpikeRecorderOptions extends StreamOption {
  /** The neurons to record. The default is all. Their spikes keep these indices. */
  readonly indices?: Indices;
}

/** The spikes of a population, in order of time and then of neuron. It outlives its network. */
export interface SpikeRecorder extends Savable {
  /** The number of neurons in the population. */
  readonly size: number;
  /** The neurons that it records, if not all. */
  readonly recorded: Uint32Array | undefined;
  /** The number of spikes. */
  readonly count: number;
  /** Each spike's neuron. */
  readonly indices: Uint32Array;
  /** Each spike's time. */
  readonly times: Quantity<Tensor>;
  /** Each spike's step, which is exact however long the run. */
  readonly steps: Uint32Array;
  /** When the recording began. */
  readonly start: Quantity<number>;
  /** How long it has gone on. */
  readonly duration: Quantity<number>;
  /** The spikes for each second and recorded neuron, or 0 before the first step. */
  meanRate(): Quantity<number>;
  /** The number of spikes of each neuron. */
  counts(): Uint32Array;
  /** The spike times of each neuron. */
  trains(): Quantity<Tensor>[];
  /** Forgets what it has, and begins again from now. */
  clear(): void;
}

/** Refuses to observe neurons that never spike. */
export function requireSpikes({ group }: Slice, action: string): void {
  group.circuit.requireIdle(action);
  if (!group.canSpike) throw new TypeError(`Cannot ${action}: ${group.label} has no threshold.`);
}

/** The one implementation of {@link SpikeRecorder}. */
export class SpikeLog implements SpikeRecorder, SpikeObserver {
  readonly stepTape: StepTape = new StepTape();
  readonly neuronTape: ChunkedTape<Uint16Array | Uint32Array>;
  firstStep: number;
  /** Each neuron's own index if it is recorded, and otherwise −1. Absent if all are. */
  readonly #chosen?: Int32Array;
  readonly #stream?: RecordingStream;
  /** How many of each neuron's spikes have gone to the file. */
  readonly #streamed: Uint32Array;
  /** The step up to which they have. */
  #streamedUntil = 0;

  constructor(readonly slice: Slice, options: SpikeRecorderOptions) {
    requireSpikes(slice, "record spikes");
    checkOptions("recordSpikes", options, ["indices", "file"]);
    this.firstStep = slice.group.circuit.step;
    this.neuronTape = new ChunkedTape<Uint16Array | Uint32Array>(
      this.size <= 1 << 16 ? Uint16Array : Uint32Array,
    );
    if (options.indices !== undefined) {
      this.#chosen = new Int32Array(this.size).fill(-1);
      for (const index of checkIndices(options.indices, this.size, "neuron")) {
        this.#chosen[index] = index;
      }
    }
    this.#streamed = new Uint32Array(options.file === undefined ? 0 : this.size);
    this.#stream = RecordingStream.open(slice.group.circuit, options, {
      waiting: () => 2 * this.stepTape.length,
      rows: () => this.#rows(),
      drop: (rows) => {
        this.#tally(this.#streamed, rows);
        for (const tape of [this.stepTape, this.neuronTape]) tape.drop(rows);
        this.#streamedUntil = slice.group.circuit.step;
      },
    });
  }

  collect(from: number, to: number): void {
    const { stepTape, neuronTape, slice: { group, range } } = this;
    const chosen = this.#chosen;
    spikeReaderOf(group.circuit.heap).read(group.spikes, from, to, range, (all) => {
      const { firstStep, counts, neurons } = chosen ? translateSpikes(all, chosen) : all;
      for (let at = 0; at < counts.length; at++) stepTape.add(firstStep + at, counts[at]);
      neuronTape.append(neurons);
    });
  }

  get size(): number {
    return sizeOf(this.slice.range);
  }

  get recorded(): Uint32Array | undefined {
    const chosen = this.#chosen;
    return chosen && Uint32Array.from(chosen.keys()).filter((neuron) => chosen[neuron] >= 0);
  }

  get count(): number {
    return this.#streamed.reduce((sum, count) => sum + count, this.stepTape.length);
  }

  get indices(): Uint32Array {
    this.#stream?.refuseReading();
    return this.neuronTape.copyAs(Uint32Array);
  }

  get times(): Quantity<Tensor> {
    this.#stream?.refuseReading();
    return timesOf(this.slice.group.circuit, this.stepTape);
  }

  get steps(): Uint32Array {
    this.#stream?.refuseReading();
    return this.stepTape.copyAs(Uint32Array);
  }

  get start(): Quantity<number> {
    return timeOfStep(this.slice.group.circuit, this.firstStep);
  }

  get duration(): Quantity<number> {
    const { circuit } = this.slice.group;
    return timeOfStep(circuit, circuit.step - this.firstStep);
  }

  meanRate(): Quantity<number> {
    const neurons = this.recorded?.length ?? this.size;
    const exposure = neurons * this.duration.toDecimal("ms");
    return new Quantity(exposure === 0 ? 0 : 1000 * this.count / exposure, "Hz");
  }

  counts(): Uint32Array {
    const counts = new Uint32Array(this.size);
    counts.set(this.#streamed);
    this.#tally(counts, this.neuronTape.length);
    return counts;
  }

  /** Adds so many of the first spikes that it holds to the counts of their neurons. */
  #tally(counts: Uint32Array, spikes: number): void {
    for (const neurons of this.neuronTape.pieces()) {
      const length = Math.min(spikes, neurons.length);
      for (let at = 0; at < length; at++) counts[neurons[at]]++;
      spikes -= length;
    }
  }

  trains(): Quantity<Tensor>[] {
    const { mantissa, unit } = this.times;
    const held = this.counts().map((count, neuron) => count - (this.#streamed[neuron] ?? 0));
    const trains = Array.from(held, (count) => new Float64Array(count));
    const filled = new Uint32Array(this.size);
    let spike = 0;
    for (const neurons of this.neuronTape.pieces()) {
      for (const neuron of neurons) trains[neuron][filled[neuron]++] = mantissa.data[spike++];
    }
    return trains.map((train) => new Quantity(new Tensor(train), unit));
  }

  clear(): void {
    this.stepTape.clear();
    this.neuronTape.clear();
    this.#streamed.fill(0);
    this.#stream?.rewind();
    this.firstStep = this.slice.group.circuit.step;
  }

  async save(path: Path, options?: RecordingFileOptions): Promise<void> {
    this.#stream?.refuseReading();
    await saveRows(this.#rows(), path, options);
  }

  #rows(): Rows {
    const { size, slice: { group: { circuit } } } = this;
    const from = Math.max(this.firstStep, this.#streamedUntil);
    const [start, duration] = [from, circuit.step - from].map((step) => timeOfStep(circuit, step));
    const times = timesOf(circuit, this.stepTape);
    return {
      neurons: this.neuronTape.copyAs(Uint32Array),
      times,
      variables: {},
      scalars: { size, start, duration },
    };
  }

  checkpoint(): Stateful {
    const { stepTape, neuronTape, slice: { group, range } } = this;
    return RecordingStream.around(this.#stream, {
      identity: () => ({ kind: "spikes", ...watched(group, range, this.recorded) }),
      state: () => ({
        "first step": this.firstStep,
        steps: stepTape.copyAs(Uint32Array),
        neurons: neuronTape.copyAs(Uint32Array),
        streamed: this.#streamed,
        ...this.#stream?.hasFailed && { "streamed until": this.#streamedUntil },
      }),
      stage: (saved) => {
        const firstStep = saved.integer("first step", 0, saved.step);
        const steps = saved.array("steps", ["u32"]);
        const neurons = saved.array("neurons", ["u32"], steps.length);
        const streamed = saved.array("streamed", ["u32"], this.#streamed.length);
        const streamedUntil = saved.has("streamed until")
          ? saved.integer("streamed until", 0, saved.step)
          : steps[0] ?? saved.step;
        return () => {
          this.firstStep = firstStep;
          this.#streamedUntil = this.#stream ? streamedUntil : 0;
          stepTape.replace(steps);
          neuronTape.replace(neurons as Uint32Array);
          this.#streamed.set(streamed);
        };
      },
    });
  }
}
