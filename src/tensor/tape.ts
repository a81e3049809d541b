// Records operations while a gradient is being taken. Outside of that it does nothing.
//
// A tensor carries only a serial number, and the tape owns the graph. So a tensor that outlives
// its gradient keeps nothing alive, and is a constant to every later tape.

import { isFloat } from "./dtype.ts";
import { serialOf, setSerial, type Tensor } from "./tensor.ts";
import type { View } from "./views.ts";

/** A gradient that is zero outside `view`. It spares each slice of a tensor a full-size copy. */
export interface PartialGradient {
  view: View;
  values: Tensor;
}

/**
 * The gradient of each input that is `needed`. One may have the broadcast shape and the output's
 * dtype: it is summed and converted to fit.
 */
export type InputGradients = readonly (Tensor | PartialGradient | undefined | false)[];

/** Takes the gradient of an operation's output to those of its inputs. */
export type Backward = (gradient: Tensor, needed: readonly boolean[]) => InputGradients;

/** {@linkcode Backward} for several outputs. An output that nothing used has no gradient. */
export type BackwardMany = (
  gradients: readonly (Tensor | undefined)[],
  needed: readonly boolean[],
) => InputGradients;

/** One recorded operation. Its outputs have consecutive serial numbers. */
export interface Step {
  serial: number;
  outputs: number;
  inputs: readonly Tensor[];
  backward: BackwardMany;
}

/** The operations that depend on a function's arguments, oldest first. */
export interface Tape {
  firstSerial: number;
  steps: Step[];
}

// Tapes are open only during a synchronous call, outermost first.
let open: Tape[] = [];
let nextSerial = 1;

/** Whether any gradient is being taken. */
export function isRecording(): boolean {
  return open.length > 0;
}

/** Whether `tensor` depends on the arguments of a gradient that is being taken. */
export function isTracked(tensor: Tensor): boolean {
  return open.length > 0 && serialOf(tensor) >= open[0].firstSerial;
}

/** Notes that the new tensors `outputs` were computed together from `inputs`. */
export function recordMany(
  outputs: readonly Tensor[],
  inputs: readonly Tensor[],
  backward: BackwardMany,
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
export function record(output: Tensor, inputs: readonly Tensor[], backward: Backward): Tensor {
  if (open.length === 0 || !isFloat(output.dtype)) return output;
  recordMany([output], inputs, (gradients, needed) => backward(gradients[0]!, needed));
  return output;
}

/** Runs `body` on a new tape. `watch` starts tracking a new tensor that stands for `source`. */
export function withTape<Result>(
  body: (tape: Tape, watch: (alias: Tensor, source: Tensor) => Tensor) => Result,
): Result {
  const tape: Tape = { firstSerial: nextSerial, steps: [] };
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
export function withoutRecording<Result>(body: () => Result): Result {
  const paused = open;
  open = [];
  try {
    return body();
  } finally {
    open = paused;
  }
}
