// Records variables of neurons or synapses over time.

import type { ir } from "../../../kernels/mod.ts";
import { checkOptions, describeValue, suggestName } from "../../../kernels/internal.ts";
import type { Indices } from "../../connect/internal.ts";
import {
  checkIndices,
  type Probe,
  type Range,
  sizeOf,
  type Stateful,
  stepsIn,
  type Store,
} from "../../engine/internal.ts";
import type { Path } from "../../io/internal.ts";
import type { Tensor } from "../../tensor/internal.ts";
import { deferredQuantity, type Quantity, type TimeLike, unitIn } from "../../units/internal.ts";
import type { RecordingFileOptions, Rows } from "../files/rows.ts";
import { ChunkedTape } from "./chunked_tape.ts";
import { type Savable, saveRows, type StreamOption, timesOf, watched } from "./recording.ts";
import { StepTape } from "./step_tape.ts";
import { RecordingStream } from "./stream.ts";

/** The options of `recordState`. */
export interface StateRecorderOptions extends StreamOption {
  /** The time between samples, a multiple of the time step. The default is one step. */
  readonly every?: TimeLike;
  /** The neurons or synapses to record, in the order of their columns. The default is all. */
  readonly indices?: Indices;
}

/** Samples of variables, each taken at the start of its step. It outlives its network. */
export interface StateRecorder extends Savable {
  /** The names of what it records. */
  readonly variables: readonly string[];
  /** The neuron or synapse of each column. */
  readonly indices: Uint32Array;
  /** The time of each sample. */
  readonly times: Quantity<Tensor>;
  /** One variable, with a row for each sample and a column for each neuron or synapse. */
  get(name: string): Quantity<Tensor>;
  /** Forgets what it has. */
  clear(): void;
}

function checkNames(given: unknown): string[] {
  const names = typeof given === "string" ? [given] : given;
  if (Array.isArray(names) && names.length > 0) return [...new Set(names)];
  throw new TypeError(
    `recordState needs the name of a variable or an array of them, found ${describeValue(given)}.`,
  );
}

/** The one implementation of {@link StateRecorder}. */
export class StateLog implements StateRecorder, Probe {
  readonly variables: readonly string[];
  readonly elements: Uint32Array;
  readonly formulas: readonly ir.Expr[];
  readonly every: number;
  readonly stepTape: StepTape = new StepTape();
  readonly valueTapes: readonly ChunkedTape<Float32Array | Float64Array>[];
  readonly #stream?: RecordingStream;

  constructor(
    readonly store: Store,
    readonly range: Range,
    variables: unknown,
    options: StateRecorderOptions,
  ) {
    const { circuit } = store;
    circuit.requireIdle("record a state");
    checkOptions("recordState", options, ["every", "indices", "file"]);
    const { every, indices } = options;
    this.variables = Object.freeze(checkNames(variables));
    this.formulas = this.variables.map((name) => store.formula(name).value);
    this.every = every === undefined ? 1 : stepsIn(circuit, every, "The time between samples");
    this.elements = indices === undefined
      ? new Uint32Array(sizeOf(range)).map((_, index) => range.start + index)
      : checkIndices(indices, sizeOf(range), store.noun).map((index) => range.start + index);
    const kind = circuit.settings.precision === "f32" ? Float32Array : Float64Array;
    this.valueTapes = this.variables.map(() => new ChunkedTape<Float32Array | Float64Array>(kind));
    this.#stream = RecordingStream.open(circuit, options, {
      waiting: () =>
        this.valueTapes.reduce((sum, { length }) => sum + length, this.stepTape.length),
      rows: () => this.#rows(),
      drop: (rows) => {
        this.stepTape.drop(rows);
        for (const tape of this.valueTapes) tape.drop(rows * this.elements.length);
      },
    });
  }

  append(step: number, rows: readonly (Float32Array | Float64Array)[], samples: number): void {
    rows.forEach((row, k) => {
      // A variable may move to f64 after its recorder was made.
      if (row instanceof Float64Array) this.valueTapes[k].become(Float64Array);
      this.valueTapes[k].append(row);
    });
    for (let sample = 0; sample < samples; sample++) {
      this.stepTape.add(step + sample * this.every, 1);
    }
  }

  get indices(): Uint32Array {
    return this.elements.map((element) => element - this.range.start);
  }

  get times(): Quantity<Tensor> {
    this.#stream?.refuseReading();
    return timesOf(this.store.circuit, this.stepTape);
  }

  get(name: string): Quantity<Tensor> {
    this.#stream?.refuseReading();
    return this.#values(name);
  }

  #values(name: string): Quantity<Tensor> {
    const tape = this.valueTapes[this.variables.indexOf(name)]?.snapshot();
    if (tape === undefined) {
      const hint = suggestName(String(name), this.variables);
      throw new ReferenceError(`${describeValue(name)} was not recorded.${hint}`);
    }
    const shape = [this.stepTape.length, this.elements.length];
    const dtype = tape.kind === Float32Array ? "f32" : "f64";
    const unit = unitIn(this.store.circuit.settings.system, this.store.formula(name).dimension);
    return deferredQuantity({ shape, dtype, copy: tape.copy.bind(tape) }, unit);
  }

  clear(): void {
    for (const tape of [this.stepTape, ...this.valueTapes]) tape.clear();
    this.#stream?.rewind();
  }

  async save(path: Path, options?: RecordingFileOptions): Promise<void> {
    this.#stream?.refuseReading();
    await saveRows(this.#rows(), path, options);
  }

  #rows(): Rows {
    return {
      times: timesOf(this.store.circuit, this.stepTape),
      variables: Object.fromEntries(this.variables.map((name) => [name, this.#values(name)])),
      indices: this.indices,
    };
  }

  checkpoint(): Stateful {
    const { stepTape, valueTapes, variables, store, elements } = this;
    return RecordingStream.around(this.#stream, {
      identity: () => ({
        kind: "state",
        ...watched(store, this.range, elements),
        "list of variables": variables.join(", "),
        interval: this.every,
      }),
      state: () => ({
        steps: stepTape.copyAs(Uint32Array),
        ...Object.fromEntries(
          variables.map((name, at) => [`values ${name}`, valueTapes[at].copy()]),
        ),
      }),
      stage: (saved) => {
        const steps = saved.array("steps", ["u32"]);
        const values = variables.map((name) =>
          saved.array(`values ${name}`, ["f32", "f64"], steps.length * elements.length)
        );
        return () => {
          stepTape.replace(steps);
          valueTapes.forEach((tape, at) => {
            tape.become(values[at] instanceof Float64Array ? Float64Array : Float32Array);
            tape.replace(values[at] as Float32Array | Float64Array);
          });
        };
      },
    });
  }
}
