// Records operations while a gradient is being taken. Outside of that it does nothing.
//
// A tensor carries only a serial number, and the tape owns the graph. So a tensor that outlives
// its gradient keeps nothing alive, and is a constant to every later tape.

import { isFloat } from "./dtype.ts";
import type { Elements } from "./elements.ts";
import type { View } from "./strides.ts";

/** A gradient that is zero outside `view`. It spares each slice of a tensor a full-size copy. */
export interface PartialGradient<Value> {
  view: View;
  values: Value;
}

/**
 * The gradient of each input that is `needed`. One may have the broadcast shape and the output's
 * dtype: it is summed and converted to fit.
 */
export type InputGradients<Value> = readonly (Value | PartialGradient<Value> | undefined | false)[];

/** Takes the gradient of an operation's output to those of its inputs. */
export type Backward<Value> = (
  gradient: Value,
  needed: readonly boolean[],
) => InputGradients<Value>;

/** {@linkcode Backward} for several outputs. An output that nothing used has no gradient. */
export type BackwardMany<Value> = (
  gradients: readonly (Value | undefined)[],
  needed: readonly boolean[],
) => InputGradients<Value>;

/** One recorded operation. Its outputs have consecutive serial numbers. */
export interface Step<Value> {
  serial: number;
  outputs: number;
  inputs: readonly Value[];
  backward: BackwardMany<Value>;
}

/** The operations that depend on a function's arguments, oldest first. */
export interface Tape<Value> {
  firstSerial: number;
  steps: Step<Value>[];
}

/** The functions that record operations on one type of tensor, given where it keeps its number. */
export function createRecorder<Value extends Elements>(
  serialOf: (tensor: Value) => number,
  setSerial: (tensor: Value, serial: number) => void,
) {
  // Tapes are open only during a synchronous call, outermost first.
  let open: Tape<Value>[] = [];
  let nextSerial = 1;

  /** Whether any gradient is being taken. */
  function isRecording(): boolean {
    return open.length > 0;
  }

  /** Whether `tensor` depends on the arguments of a gradient that is being taken. */
  function isTracked(tensor: Value): boolean {
    return open.length > 0 && serialOf(tensor) >= open[0].firstSerial;
  }

  /** Notes that the new tensors `outputs` were computed together from `inputs`. */
  function recordMany(
    outputs: readonly Value[],
    inputs: readonly Value[],
    backward: BackwardMany<Value>,
  ): void {
    if (open.length === 0) return;
    let newest = 0;
    for (const input of inputs) newest = Math.max(newest, serialOf(input));
    if (newest < open[0].firstSerial) return;
    const step = { serial: nextSerial, outputs: outputs.length, inputs, backward };
    for (const output of outputs) {
      if (isFloat(output.dtype)) setSerial(output, nextSerial);
      nextSerial++;
    }
    for (const tape of open) if (newest >= tape.firstSerial) tape.steps.push(step);
  }

  /** Notes that the new tensor `output` was computed from `inputs`, and returns it. */
  function record(output: Value, inputs: readonly Value[], backward: Backward<Value>): Value {
    if (open.length === 0 || !isFloat(output.dtype)) return output;
    recordMany([output], inputs, (gradients, needed) => backward(gradients[0]!, needed));
    return output;
  }

  /** Runs `body` on a new tape. `watch` starts tracking a new tensor that stands for `source`. */
  function withTape<Result>(
    body: (tape: Tape<Value>, watch: (alias: Value, source: Value) => Value) => Result,
  ): Result {
    const tape: Tape<Value> = { firstSerial: nextSerial, steps: [] };
    open.push(tape);
    try {
      return body(tape, (alias, source) => {
        // The outer tapes see the alias as a copy of its source.
        open.pop();
        record(alias, [source], (gradient) => [gradient]);
        open.push(tape);
        if (serialOf(alias) === 0) setSerial(alias, nextSerial++);
        return alias;
      });
    } finally {
      open.pop();
    }
  }

  /** Runs `body` unseen by every open tape. */
  function withoutRecording<Result>(body: () => Result): Result {
    const paused = open;
    open = [];
    try {
      return body();
    } finally {
      open = paused;
    }
  }

  return { isRecording, isTracked, record, recordMany, withTape, withoutRecording };
}
