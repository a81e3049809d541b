// The fixed-point leaky integrate-and-fire neuron: its parameters, and its rule.

import { checkChoice, checkInteger } from "../../kernels/internal.ts";

/**
 * The order of a step. `refractory-first`: a refractory neuron rests, and any other is tested
 * against the threshold. `threshold-first`: the test comes first, and the refractory period that it
 * starts cancels the spike, so that none emerges unless that period is 0.
 */
export type LifOrder = "refractory-first" | "threshold-first";

/** A neuron's parameters. Voltages are whole numbers: in Q8.8, 256 stands for 1. */
export interface LifOptions {
  /** The bits of every value, from 2 to 16. The default is 16. */
  width?: number;
  /** The bits after the binary point, fewer than `width`. The default is 8. */
  fraction?: number;
  /** Where the voltage starts, and leaks to. The default is 0. */
  rest?: number;
  /** The voltage after a spike. The default is 0. */
  reset?: number;
  /** The default stands for 1, which is 256 in Q8.8. */
  threshold?: number;
  /** The steps of rest after a spike, up to 65535. The default is 2. */
  refractory?: number;
  /** The default is "refractory-first". */
  order?: LifOrder;
}

/** The names in {@link LifOptions}. */
export const LIF_OPTIONS = [
  "width",
  "fraction",
  "rest",
  "reset",
  "threshold",
  "refractory",
  "order",
] as const;

/** Parameters that are complete and checked. */
export type LifParameters = Readonly<Required<LifOptions>>;

/** What a neuron carries from step to step. */
export interface LifState {
  voltage: number;
  /** The steps of rest that are left. */
  waiting: number;
}

/** What drives a neuron. With a `stride` of 0, the first current and noise last throughout. */
export interface LifInput {
  leak: number;
  gain: number;
  readonly currents: Int16Array;
  readonly noises: Int16Array;
  readonly currentStride: 0 | 1;
  readonly noiseStride: 0 | 1;
}

/** Returns `value` if it is a signed integer of `width` bits. */
export function checkSigned(what: string, value: unknown, width: number): number {
  const half = 1 << (width - 1);
  return checkInteger(what, value, -half, half - 1);
}

/** Fills in the defaults, and checks the ranges. */
export function lifParameters(options: LifOptions): LifParameters {
  const { width = 16, fraction = 8, rest = 0, reset = 0, refractory = 2 } = options;
  checkInteger("width", width, 2, 16);
  checkInteger("fraction", fraction, 0, width - 1);
  const { threshold = 1 << fraction, order = "refractory-first" } = options;
  return {
    width,
    fraction,
    rest: checkSigned("rest", rest, width),
    reset: checkSigned("reset", reset, width),
    threshold: checkSigned("threshold", threshold, width),
    refractory: checkInteger("refractory", refractory, 0, 0xffff),
    order: checkChoice("order", order, ["refractory-first", "threshold-first"]),
  };
}

/** Takes the steps from `start` to `end`. `spikes` must be zero there. Sums wrap, and shifts floor. */
export function advanceLif(
  parameters: LifParameters,
  state: LifState,
  input: LifInput,
  spikes: Uint8Array,
  voltages: Int16Array,
  start: number,
  end: number,
): void {
  const [rest, reset] = [parameters.rest | 0, parameters.reset | 0];
  const [threshold, refractory] = [parameters.threshold | 0, parameters.refractory | 0];
  const [fraction, spare] = [parameters.fraction | 0, 32 - parameters.width];
  const restsFirst = parameters.order === "refractory-first";
  const { leak, gain, currents, noises, currentStride, noiseStride } = input;
  let voltage = state.voltage | 0;
  let waiting = state.waiting | 0;
  for (let step = start; step < end; step++) {
    if (waiting > 0 && restsFirst) {
      waiting--;
      voltages[step] = voltage = rest;
      continue;
    }
    const drive = Math.imul(currents[step & -currentStride], gain) >> fraction;
    const leaked = Math.imul(((rest - voltage) << spare) >> spare, leak) >> fraction;
    voltage = ((voltage + drive + noises[step & -noiseStride] + leaked) << spare) >> spare;
    if (voltage >= threshold) {
      voltage = reset;
      waiting = refractory;
      if (restsFirst || waiting === 0) spikes[step] = 1;
    }
    if (!restsFirst && waiting > 0) {
      waiting--;
      voltage = rest;
    }
    voltages[step] = voltage;
  }
  state.voltage = voltage;
  state.waiting = waiting;
}
