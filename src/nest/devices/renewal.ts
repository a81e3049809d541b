// Generators of renewal processes, and of their superpositions (Deger, Helias, Boucsein and Rotter
// 2012), which count how many of their processes are in each phase.

import { notNegative } from "../schema/complaints.ts";
import { type DeviceModel, windowOf } from "./device_model.ts";
import { badRate, badSinusoid, SINUSOIDAL } from "./poisson.ts";
import { sineOf } from "./waveforms.ts";

/** The most phases that the state of one train may have. */
const MAX_PHASES = 1 << 20;

function outside(name: string, value: number, min: number, max: number): string | undefined {
  if (value >= min && value <= max) return undefined;
  const range = max === Infinity ? `at least ${min}` : `from ${min} to ${max}`;
  return `${name} must be ${range}, found ${value}`;
}

const GAMMA_SUM = { rate: [0, "Hz"], gamma_shape: [1, "count"], n_proc: [1, "count"] } as const;

/** The sum of `n_proc` gamma processes, each of which passes `gamma_shape` phases between spikes. */
export const gamma_sup_generator: DeviceModel<typeof GAMMA_SUM> = {
  parameters: GAMMA_SUM,
  check: (status) =>
    badRate(status) ?? outside("gamma_shape", status.gamma_shape, 1, MAX_PHASES) ??
      outside("n_proc", status.n_proc, 1, Infinity),
  individual: true,
  initialState({ gamma_shape, n_proc }) {
    const phases = new Array(gamma_shape).fill(Math.floor(n_proc / gamma_shape));
    phases[gamma_shape - 1] += n_proc % gamma_shape;
    return phases;
  },
  trains(status, clock) {
    const isActive = windowOf(status, clock);
    const chance = Math.min(1, status.rate * status.gamma_shape * clock.resolution / 1000);
    return ({ from, to, trains, random, state, spike }) => {
      for (const train of trains) {
        const phases = state(train);
        for (let step = from; step < to; step++) {
          if (!isActive(step)) continue;
          const stream = random(train, step);
          let moving = 0;
          for (let phase = 0; phase < phases.length; phase++) {
            const leaving = stream.binomial(phases[phase], chance);
            phases[phase] += moving - leaving;
            moving = leaving;
          }
          phases[0] += moving;
          spike(step, train, moving);
        }
      }
    };
  },
};

const DEAD_TIME_SUM = {
  rate: [0, "Hz"],
  dead_time: [0, "ms"],
  n_proc: [1, "count"],
  frequency: [0, "Hz"],
  relative_amplitude: 0,
} as const;

/** A train's state: the processes that can spike, the next slot to wake, and a slot for each step. */
const DEAD = { awake: 0, next: 1, slots: 2 };

/** The sum of `n_proc` Poisson processes with a dead time. */
export const ppd_sup_generator: DeviceModel<typeof DEAD_TIME_SUM> = {
  parameters: DEAD_TIME_SUM,
  check: (status, { clock }) =>
    badRate(status) ?? outside("dead_time", status.dead_time, 0, clock.ms(MAX_PHASES)) ??
      outside("n_proc", status.n_proc, 1, Infinity) ??
      outside("relative_amplitude", status.relative_amplitude, 0, 1) ??
      (1000 / status.rate <= status.dead_time && "dead_time must be shorter than 1/rate"),
  individual: true,
  initialState({ rate, dead_time, n_proc }, { resolution }) {
    const slots = Math.floor(dead_time / resolution);
    const inEach = Math.floor(rate / 1000 * n_proc * resolution);
    return [n_proc - inEach * slots, 0, ...new Array(slots).fill(inEach)];
  },
  trains(status, clock) {
    const { rate, dead_time, frequency, relative_amplitude } = status;
    const isActive = windowOf(status, clock);
    const hazard = clock.resolution / (1000 / rate - dead_time);
    const sine = sineOf(frequency, 0, clock);
    return ({ from, to, trains, random, state, spike }) => {
      const states = trains.map(state);
      for (let step = from; step < to; step++) {
        if (!isActive(step)) continue;
        const chance = Math.min(1, hazard * (1 + relative_amplitude * sine(step - 1)));
        states.forEach((own, k) => {
          const count = random(trains[k], step).binomial(own[DEAD.awake], chance);
          spike(step, trains[k], count);
          if (own.length === DEAD.slots) return;
          const slot = DEAD.slots + own[DEAD.next];
          own[DEAD.awake] += own[slot] - count;
          own[slot] = count;
          own[DEAD.next] = (own[DEAD.next] + 1) % (own.length - DEAD.slots);
        });
      }
    };
  },
};

const SINUSOIDAL_GAMMA: typeof SINUSOIDAL & { readonly order: 1 } = { ...SINUSOIDAL, order: 1 };

const sinusoidalRate: NonNullable<DeviceModel<typeof SINUSOIDAL_GAMMA>["recorded"]> = (
  { rate, amplitude, frequency, phase },
  clock,
) => {
  const sine = sineOf(frequency, phase, clock);
  return (step) => rate + amplitude * sine(step);
};

/** A gamma process at a sinusoidal rate: a spike comes when the rate's integral uses up a draw. */
export const sinusoidal_gamma_generator: DeviceModel<typeof SINUSOIDAL_GAMMA> = {
  parameters: SINUSOIDAL_GAMMA,
  check: (status) =>
    badRate(status) ?? badSinusoid(status) ?? notNegative(status, "amplitude") ??
      outside("order", status.order, 1, Infinity) ??
      (status.amplitude > status.rate && "amplitude must not exceed rate"),
  individual: true,
  recordable: "rate",
  recorded: sinusoidalRate,
  initialState: () => [0],
  trains(status, clock) {
    const { order } = status;
    const isActive = windowOf(status, clock);
    const rateAt = sinusoidalRate(status, clock);
    return ({ from, to, trains, random, state, spike }) => {
      const states = trains.map(state);
      for (let step = from; step < to; step++) {
        const used = order * rateAt(step) * clock.resolution / 1000;
        states.forEach((left, k) => {
          if (left[0] <= 0) left[0] = random(trains[k], step).gamma(order);
          if ((left[0] -= used) > 0) return;
          if (isActive(step)) spike(step, trains[k], 1);
          // A spike that is overdue comes with the hazard of the distribution's tail.
          else left[0] = random(trains[k], step).exponential();
        });
      }
    };
  },
};
