// Generators whose targets all get the same spikes.

import { firstAtLeast, type Signal } from "../../engine/internal.ts";
import type { Clock } from "../schema/clock.ts";
import { notNegative } from "../schema/complaints.ts";
import { CURRENT_LEAD, type DeviceModel, type DeviceStatus, windowOf } from "./device_model.ts";
import { lateOption, offGrid } from "./waveforms.ts";

const LISTED = {
  spike_times: [[], "ms"],
  spike_multiplicities: [[], "count"],
  allow_offgrid_times: false,
  shift_now_spikes: false,
} as const;

/** The most spikes that one entry of a list may stand for. */
const MAX_MULTIPLICITY = 1e6;

/** The step of each listed spike, and how many it stands for: none outside the window. */
function listedSpikes(
  status: DeviceStatus<typeof LISTED>,
  clock: Clock,
): { steps: number[]; counts: number[] } {
  const isActive = windowOf(status, clock);
  const steps = status.spike_times.map((time) => clock.steps(status.origin + time) - 1);
  const counts = steps.map((step, k) =>
    isActive(step + 1) ? status.spike_multiplicities[k] ?? 1 : 0
  );
  return { steps, counts };
}

function unmatched(status: DeviceStatus<typeof LISTED>, name: string): string | false {
  const { length } = status[name] as number[];
  return length > 0 && length !== status.spike_times.length &&
    `${name} must be empty or as long as spike_times`;
}

/** Spikes at listed times, which NEST delivers as it does a neuron's. */
export const spike_train_injector: DeviceModel<typeof LISTED> = {
  parameters: LISTED,
  unsupported: { precise_times: false },
  isLikeNeuron: true,
  check(status, change) {
    const { spike_times: times, spike_multiplicities: counts, shift_now_spikes } = status;
    return lateOption("allow_offgrid_times", "spike_times", status, change) ||
      lateOption("shift_now_spikes", "spike_times", status, change) ||
      (times.some((time, k) => time < times[k - 1]) && "spike_times must be sorted") ||
      (times.includes(0) && !shift_now_spikes && "a spike time cannot be 0") ||
      offGrid("spike_times", status, change.clock) || unmatched(status, "spike_multiplicities") ||
      (counts.some((count) => count < 0 || count > MAX_MULTIPLICITY) &&
        `spike_multiplicities must be from 0 to ${MAX_MULTIPLICITY}`);
  },
  adjust: ({ spike_times, shift_now_spikes, origin }, { given, clock, now }) => ({
    spike_times: !given.has("spike_times") ? spike_times : spike_times.map((time) => {
      const isNow = shift_now_spikes && clock.steps(origin + time) === now;
      return clock.ms(clock.steps(time) + Number(isNow));
    }),
  }),
  trains(status, clock) {
    const { steps, counts } = listedSpikes(status, clock);
    return ({ from, to, trains: [train], spike }) => {
      for (let k = firstAtLeast(steps, from, 0, steps.length); steps[k] < to; k++) {
        spike(steps[k], train, counts[k]);
      }
    };
  },
};

const WEIGHTED: typeof LISTED & { readonly spike_weights: readonly [readonly [], "1"] } = {
  ...LISTED,
  spike_weights: [[], "1"],
};

/** Spikes at listed times. Its signals are each step's positive and negative factors, summed. */
export const spike_generator: DeviceModel<typeof WEIGHTED> = {
  ...spike_train_injector,
  parameters: WEIGHTED,
  isLikeNeuron: false,
  isStaticOnly: true,
  check: (status, change) =>
    spike_train_injector.check!(status, change) || unmatched(status, "spike_weights"),
  signals(status, clock) {
    const { steps, counts } = listedSpikes(status, clock);
    return [Math.max, Math.min].map((part): Signal => {
      const sums = new Map<number, number>();
      steps.forEach((step, k) => {
        sums.set(step, (sums.get(step) ?? 0) + counts[k] * part(status.spike_weights[k] ?? 1, 0));
      });
      return (step) => sums.get(step) ?? 0;
    });
  },
};

const PULSES = { pulse_times: [[], "ms"], activity: [0, "count"], sdev: [0, "ms"] } as const;

/** A pulse has no spikes beyond so many deviations. */
const PULSE_REACH = 10;

/** Around each of `pulse_times`, `activity` spikes at normally distributed times. */
export const pulsepacket_generator: DeviceModel<typeof PULSES> = {
  parameters: PULSES,
  check: (status) => notNegative(status, "activity", "sdev"),
  adjust: ({ pulse_times }) => ({ pulse_times: [...pulse_times].sort((a, b) => a - b) }),
  trains(status, clock) {
    const { pulse_times: centres, activity, sdev } = status;
    const isActive = windowOf(status, clock);
    const reach = PULSE_REACH * sdev + clock.resolution;
    return ({ from, to, trains: [train], random, spike }) => {
      const first = firstAtLeast(centres, clock.ms(from) - reach, 0, centres.length);
      for (let pulse = first; centres[pulse] < clock.ms(to) + reach; pulse++) {
        const stream = random(train, pulse);
        for (let k = 0; k < activity; k++) {
          const step = clock.steps(stream.normal(centres[pulse], sdev));
          if (step >= from && step < to && isActive(step + CURRENT_LEAD)) spike(step, train, 1);
        }
      }
    };
  },
};
