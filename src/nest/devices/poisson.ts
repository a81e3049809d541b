// Generators of Poisson spikes.

import type { Clock } from "../schema/clock.ts";
import { notNegative } from "../schema/complaints.ts";
import type { FieldDeclarations } from "../schema/schema.ts";
import { CURRENT_LEAD, type DeviceModel, whileActive, windowOf } from "./device_model.ts";
import { steady, stepped } from "./signals.ts";
import { sineOf, staircase } from "./waveforms.ts";

/** The highest rate in Hz. A step of 1 ms then has a million spikes. */
const MAX_RATE = 1e9;

/** The complaint about a rate that is negative or too high. */
export function badRate(status: { readonly rate: number }): string | undefined {
  if (status.rate <= MAX_RATE) return notNegative(status, "rate");
  return `rate must be at most ${MAX_RATE} Hz, found ${status.rate}`;
}

/** The mean number of spikes in a step, at a rate in Hz. */
export function meanCount(rate: number, clock: Clock): number {
  return Math.max(0, Math.min(rate, MAX_RATE)) * clock.resolution / 1000;
}

/**
 * A generator with a rate in Hz for each step. Its signal is the mean count, from which kernels
 * draw for neurons. Recorders get trains from the host.
 */
function poissonProcess<Declared extends FieldDeclarations>(
  model: DeviceModel<Declared>,
  lead: number,
  rateOf: NonNullable<DeviceModel<Declared>["recorded"]>,
): DeviceModel<Declared> {
  const meanOf: typeof rateOf = (status, clock) => {
    const rate = rateOf(status, clock);
    return whileActive(
      status,
      clock,
      lead,
      stepped((step) => meanCount(rate(step), clock), rate.until),
    );
  };
  return {
    ...model,
    emits: "poisson",
    individual: true,
    recorded: model.recordable ? rateOf : undefined,
    signals: (status, clock) => [meanOf(status, clock)],
    trains(status, clock) {
      const meanAt = meanOf(status, clock);
      return ({ from, to, trains, random, spike }) => {
        for (let step = from; step < to; step++) {
          const mean = meanAt(step);
          if (mean === 0) continue;
          for (const train of trains) spike(step, train, random(train, step).poisson(mean));
        }
      };
    },
  };
}

const STEADY = { rate: [0, "Hz"] } as const;

/** Poisson spikes at a constant rate, a train of its own for each target. */
export const poisson_generator: DeviceModel<typeof STEADY> = poissonProcess(
  { parameters: STEADY, check: badRate },
  0,
  ({ rate }) => steady(rate),
);

const STEPPED = {
  rate_times: [[], "ms"],
  rate_values: [[], "Hz"],
  allow_offgrid_times: false,
} as const;

const RATES = staircase("rate_times", "rate_values");

/** Poisson spikes at a rate that changes at given times. */
export const inhomogeneous_poisson_generator: DeviceModel<typeof STEPPED> = poissonProcess<
  typeof STEPPED
>(
  {
    parameters: STEPPED,
    check: (status, change) =>
      RATES.check(status, change) ||
      (change.given.has("rate_times") && status.rate_times[0] <= change.clock.ms(change.now) &&
        "rate_times must lie in the future"),
    adjust: RATES.adjust,
  },
  0,
  RATES.signal,
);

/** The parameters of a sinusoidal rate. `phase` is in degrees. */
export const SINUSOIDAL = {
  rate: [0, "Hz"],
  amplitude: [0, "Hz"],
  frequency: [0, "Hz"],
  phase: 0,
  individual_spike_trains: true,
} as const;

/** The complaint about an infinite parameter of a sinusoid, which would make its rate NaN. */
export function badSinusoid(
  status: Readonly<Record<"rate" | "amplitude" | "frequency" | "phase", number>>,
): string | undefined {
  const names = ["rate", "amplitude", "frequency", "phase"] as const;
  const name = names.find((each) => !Number.isFinite(status[each]));
  return name && `${name} must be finite, found ${status[name]}`;
}

/** Poisson spikes at a sinusoidal rate, which is cut off at 0. */
export const sinusoidal_poisson_generator: DeviceModel<typeof SINUSOIDAL> = poissonProcess(
  {
    parameters: SINUSOIDAL,
    check: badSinusoid,
    unsupported: { y_0: 0, y_1: 0 },
    recordable: "rate",
  },
  // NEST opens this generator's window as it does a current's.
  CURRENT_LEAD,
  ({ rate, amplitude, frequency, phase }, clock) => {
    const sine = sineOf(frequency, phase, clock);
    return (step) => Math.max(0, rate + amplitude * sine(step));
  },
);

const MULTIPLE = { rate: [0, "Hz"], p_copy: 1 } as const;

/** Kuhn, Aertsen and Rotter (2003): each target copies the spikes of one parent train by chance. */
export const mip_generator: DeviceModel<typeof MULTIPLE> = {
  parameters: MULTIPLE,
  check: (status) =>
    badRate(status) ??
      (!(status.p_copy >= 0 && status.p_copy <= 1) && "p_copy must be from 0 to 1"),
  individual: true,
  trains(status, clock) {
    const isActive = windowOf(status, clock);
    const mean = meanCount(status.rate, clock);
    return ({ from, to, trains, random, spike }) => {
      for (let step = from; step < to; step++) {
        const parents = isActive(step) ? random(-1, step).poisson(mean) : 0;
        if (parents === 0) continue;
        for (const train of trains) {
          spike(step, train, random(train, step).binomial(parents, status.p_copy));
        }
      }
    };
  },
};
