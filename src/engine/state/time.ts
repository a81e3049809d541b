// Times that users give, and the whole steps that the engine counts.

import { STEP_ALLOWANCE } from "../../equations/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import {
  type Dimension,
  Quantity,
  scalarIn,
  standardUnit,
  unitIn,
  type UnitSystem,
} from "../../units/internal.ts";
import type { Substrate } from "./substrate.ts";

/** The dimension of time. */
export const TIME: Dimension = standardUnit("s").dim;

/** The last step that a network can reach: 59 hours at 0.1 ms. Delays must still fit above it. */
export const MAX_STEP = 0x7ff00000;

/** How far from a whole number of steps a time may be and still count as one, as in Brian2. */
const GRID_TOLERANCE = 1e-4;

/** A time as a number in a system of units. It must be finite and not negative. */
export function timeIn(system: UnitSystem, value: unknown, what: string): number {
  const time = scalarIn(system, value, TIME, what);
  if (time >= 0 && time < Infinity) return time;
  throw new RangeError(`${what} must be a finite time of at least 0, found ${value}.`);
}

/** The steps that cover a duration. */
export function stepsCovering({ settings }: Substrate, duration: unknown, what: string): number {
  return Math.max(
    0,
    Math.ceil(timeIn(settings.system, duration, what) / settings.dt - GRID_TOLERANCE),
  );
}

/** Runs the steps that cover `duration`, less what earlier runs went beyond theirs. */
export async function runFor(
  circuit: Substrate,
  duration: unknown,
  run: (steps: number) => Promise<void>,
): Promise<void> {
  const { system, dt } = circuit.settings;
  const owed = timeIn(system, duration, "The duration") / dt - circuit.surplus;
  const steps = Math.max(0, Math.ceil(owed - GRID_TOLERANCE));
  await run(steps);
  circuit.surplus = steps - owed > GRID_TOLERANCE ? steps - owed : 0;
}

/** The step of `lastspike` before a neuron's first spike: Brian2's −10⁴ s, or the earliest i32. */
export function longAgo({ system, dt }: Pick<Substrate["settings"], "system" | "dt">): number {
  return -Math.min(Math.round(timeIn(system, "1e4 s", "A time") / dt), 2 ** 31);
}

/** The step that a time falls into. */
export function stepContaining({ settings }: Substrate, time: number): number {
  return Math.floor(time / settings.dt + STEP_ALLOWANCE);
}

/** The steps in an interval, which must be a positive multiple of the time step. */
export function stepsIn(circuit: Substrate, interval: unknown, what: string): number {
  const { system, dt } = circuit.settings;
  const exact = timeIn(system, interval, what) / dt;
  const steps = Math.round(exact);
  if (steps >= 1 && steps <= MAX_STEP && Math.abs(exact - steps) <= GRID_TOLERANCE) return steps;
  throw new RangeError(
    `${what} must be a positive multiple of dt (${describeTime(circuit, dt)}), found ${interval}.`,
  );
}

/** A time of the circuit, for messages. */
export function describeTime({ settings }: Substrate, time: number): string {
  return String(new Quantity(time, unitIn(settings.system, TIME)).inUnit("ms"));
}

function stepsPerMillisecond({ settings }: Substrate): number {
  const dt = new Quantity(settings.dt, unitIn(settings.system, TIME)).toDecimal("ms");
  return Number((1 / dt).toPrecision(15));
}

/** The time at which a step starts. Dividing makes step 3 of 0.1 ms exactly 0.3 ms. */
export function timeOfStep(circuit: Substrate, step: number): Quantity<number> {
  return new Quantity(step / stepsPerMillisecond(circuit), "ms");
}

/** {@link timeOfStep} for many steps. `times` takes the result, and may be `steps` itself. */
export function timesOfSteps(
  circuit: Substrate,
  steps: ArrayLike<number>,
  times: Float64Array = new Float64Array(steps.length),
): Quantity<Tensor> {
  const rate = stepsPerMillisecond(circuit);
  for (let k = 0; k < times.length; k++) times[k] = steps[k] / rate;
  return new Quantity(new Tensor(times, [times.length]), "ms");
}
