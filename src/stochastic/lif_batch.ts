// Many steps of fixed-point neurons in one call.

import { checkInteger, checkOptions, describeValue } from "../../kernels/internal.ts";
import { constantInput, type LifDrive, restingState } from "./lif.ts";
import {
  advanceLif,
  checkSigned,
  LIF_OPTIONS,
  type LifInput,
  type LifOptions,
  type LifParameters,
  lifParameters,
} from "./lif_rule.ts";

/** Options of {@link batchLifRunVarying} and {@link batchLifRunMulti}. */
export interface LifBatchOptions extends LifOptions, Pick<LifDrive, "leakK" | "gainK"> {
  /** One for each step, or in {@link batchLifRunMulti} for each neuron. */
  currents: ArrayLike<number>;
  /** One value for all, or one for each current. The default is 0. */
  noise?: number | ArrayLike<number>;
}

/** The outcome of every step. */
export interface LifTrace {
  /** 1 where the neuron fired. */
  readonly spikes: Uint8Array;
  /** The voltages after any reset. */
  readonly voltages: Int16Array;
  /** [steps], or [neurons, steps]. */
  readonly shape: readonly number[];
}

/** Options of {@link batchLifRun}. `iT` is SC-NeuroCore's name for `current`. */
export type LifRunOptions =
  & LifOptions
  & Omit<LifDrive, "current">
  & ({ current: number; iT?: undefined } | { iT: number; current?: undefined });

const MAX_STEPS = 0x7fffffff;
const KNOWN = [...LIF_OPTIONS, "leakK", "gainK", "noise"];

function signedArray(what: string, values: ArrayLike<number>, width: number): Int16Array {
  if (values instanceof Int16Array && width === 16) return values;
  if (typeof values !== "object" || !Number.isInteger(values?.length)) {
    throw new TypeError(`${what} must be an array, found ${describeValue(values)}.`);
  }
  const checked = new Int16Array(values.length);
  const spare = 32 - width;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const fits = typeof value === "number" && (value << spare) >> spare === value;
    checked[index] = fits ? value : checkSigned(`${what}[${index}]`, value, width);
  }
  return checked;
}

function inputOf(options: LifBatchOptions, { width }: LifParameters): LifInput {
  const { noise = 0 } = options;
  const currents = signedArray("currents", options.currents, width);
  const shared = typeof noise === "number";
  const noises = signedArray("noise", shared ? [noise] : noise, width);
  if (!shared && noises.length !== currents.length) {
    throw new RangeError(`There are ${currents.length} currents, but ${noises.length} of noise.`);
  }
  const leak = checkSigned("leakK", options.leakK, width);
  const gain = checkSigned("gainK", options.gainK, width);
  return { leak, gain, currents, noises, currentStride: 1, noiseStride: shared ? 0 : 1 };
}

function emptyTrace(...shape: number[]): LifTrace {
  const size = shape.reduce((product, length) => product * length);
  checkInteger("The number of steps of all neurons", size, 0, MAX_STEPS);
  return { spikes: new Uint8Array(size), voltages: new Int16Array(size), shape };
}

/**
 * Under a constant drive the state must recur, and then the trace repeats. The recurrence is found
 * by Brent's method, and the rest is copied.
 */
function runConstant(
  parameters: LifParameters,
  input: LifInput,
  spikes: Uint8Array,
  voltages: Int16Array,
): void {
  const state = restingState(parameters);
  let [mark, marked] = [0, { ...state }];
  let done = 0;
  while (done < spikes.length) {
    advanceLif(parameters, state, input, spikes, voltages, done, ++done);
    if (state.voltage === marked.voltage && state.waiting === marked.waiting) break;
    if (done > 2 * mark) [mark, marked] = [done, { ...state }];
  }
  for (; done < spikes.length; done += done - mark) {
    spikes.copyWithin(done, mark, done);
    voltages.copyWithin(done, mark, done);
  }
}

/** Runs one neuron from rest under a constant drive. */
export function batchLifRun(steps: number, options: LifRunOptions): LifTrace {
  checkOptions("batchLifRun", options, [...KNOWN, "current", "iT"]);
  const { current: named, iT, ...shared } = options;
  if (named !== undefined && iT !== undefined) {
    throw new TypeError("batchLifRun takes current or iT, and not both.");
  }
  const current = checkSigned("current", (named ?? iT)!, lifParameters(options).width);
  return { ...batchLifRunMulti(1, steps, { ...shared, currents: [current] }), shape: [steps] };
}

/** Runs one neuron from rest, a step for each current. */
export function batchLifRunVarying(options: LifBatchOptions): LifTrace {
  checkOptions("batchLifRunVarying", options, [...KNOWN, "currents"]);
  const parameters = lifParameters(options);
  const input = inputOf(options, parameters);
  const trace = emptyTrace(input.currents.length);
  const { spikes, voltages } = trace;
  advanceLif(parameters, restingState(parameters), input, spikes, voltages, 0, spikes.length);
  return trace;
}

/** Runs independent neurons from rest, each under its own constant current. */
export function batchLifRunMulti(
  neurons: number,
  steps: number,
  options: LifBatchOptions,
): LifTrace {
  checkOptions("batchLifRunMulti", options, [...KNOWN, "currents"]);
  checkInteger("The number of neurons", neurons);
  checkInteger("The number of steps", steps);
  const parameters = lifParameters(options);
  const all = inputOf(options, parameters);
  if (all.currents.length !== neurons) {
    throw new RangeError(`There are ${neurons} neurons, but ${all.currents.length} currents.`);
  }
  const trace = emptyTrace(neurons, steps);
  const own = constantInput(all.leak, all.gain);
  for (let neuron = 0; neuron < neurons; neuron++) {
    own.currents[0] = all.currents[neuron];
    own.noises[0] = all.noises[neuron * all.noiseStride];
    const row = [neuron * steps, (neuron + 1) * steps];
    runConstant(parameters, own, trace.spikes.subarray(...row), trace.voltages.subarray(...row));
  }
  return trace;
}
