// Currents that are functions of time: what they are made from, as plain data.

import { checkOptions, describeValue } from "../../../kernels/internal.ts";
import type { Tensor } from "../../tensor/internal.ts";
import type { Quantity, QuantityLike, TimeLike } from "../../units/internal.ts";

/** A quantity, a dimensionless number, or an expression of the neuron such as `"i*10*pA"`. */
export type Amplitude = QuantityLike | number;

/** When a current is on: from `start`, by default 0, up to `stop`, by default for ever. */
export interface Span {
  /** The first time at which it is on. */
  readonly start?: TimeLike;
  /** The first time at which it is off again. */
  readonly stop?: TimeLike;
}

/** One amplitude for a span of time. */
export interface Pulse extends Span {
  /** The current while it is on. */
  readonly amplitude: Amplitude;
}

/** A current that is 0 at first, and takes each amplitude from its time on. */
export interface Staircase {
  /** When the current changes, in rising order. */
  readonly times: Quantity<Tensor> | readonly QuantityLike[];
  /** What it changes to. */
  readonly amplitudes: Quantity<Tensor> | readonly Amplitude[];
}

/** A straight line from one amplitude at `start` to another at `stop`. */
export interface Ramp extends Span {
  /** The current at `start`. The default is 0. */
  readonly from?: Amplitude;
  /** The current that it would reach at `stop`. */
  readonly to: Amplitude;
  /** The first time at which it is off again. */
  readonly stop: TimeLike;
}

/** offset + amplitude · sin(2π · frequency · (t − start) + phase). */
export interface Sinusoid extends Span {
  /** Half the distance from trough to peak. */
  readonly amplitude: Amplitude;
  /** The cycles in a unit of time. */
  readonly frequency: QuantityLike;
  /** The mean. The default is 0. */
  readonly offset?: Amplitude;
  /** In radians. The default is 0. */
  readonly phase?: Amplitude;
}

/** A current for `inject`. Its units are checked against the variable that it goes into. */
export type Current =
  | { readonly shape: "pulse"; readonly options: Pulse }
  | { readonly shape: "staircase"; readonly options: Staircase }
  | { readonly shape: "ramp"; readonly options: Ramp }
  | { readonly shape: "sinusoid"; readonly options: Sinusoid };

/** A current that is constant between given times. */
export function stepCurrent(options: Pulse | Staircase): Current {
  checkOptions("stepCurrent", options, ["amplitude", "start", "stop", "times", "amplitudes"]);
  if (!("times" in options || "amplitudes" in options)) return { shape: "pulse", options };
  const stray = Object.keys(options).find((key) => key !== "times" && key !== "amplitudes");
  if (stray === undefined) return { shape: "staircase", options: options as Staircase };
  throw new TypeError(`stepCurrent takes no ${describeValue(stray)} beside times and amplitudes.`);
}

/** A current that rises or falls in a straight line. */
export function rampCurrent(options: Ramp): Current {
  checkOptions("rampCurrent", options, ["from", "to", "start", "stop"]);
  return { shape: "ramp", options };
}

/** A current that follows a sine. */
export function sinusoidalCurrent(options: Sinusoid): Current {
  const known = ["amplitude", "frequency", "offset", "phase", "start", "stop"];
  checkOptions("sinusoidalCurrent", options, known);
  return { shape: "sinusoid", options };
}
