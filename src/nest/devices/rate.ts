// A generator of rates.

import { CURRENT_LEAD, type DeviceModel, whileActive } from "./device_model.ts";
import { steady } from "./signals.ts";
import { staircase } from "./waveforms.ts";

const STEPS = {
  amplitude_times: [[], "ms"],
  amplitude_values: [[], "1"],
  allow_offgrid_times: false,
} as const;

const AMPLITUDES = staircase("amplitude_times", "amplitude_values");

const recorded: NonNullable<DeviceModel["recorded"]> = (status, clock) =>
  whileActive(status, clock, CURRENT_LEAD, AMPLITUDES.signal(status, clock));

/** A rate that changes at given times. It is connected with `rate_connection_delayed`. */
export const step_rate_generator: DeviceModel<typeof STEPS> = {
  parameters: STEPS,
  check: AMPLITUDES.check,
  adjust: AMPLITUDES.adjust,
  emits: "rate",
  recordable: "rate",
  recorded,
  /** The rate, and the first and the last step in which it is active. */
  signals(status, clock) {
    const [after, upTo] = [status.start, status.stop].map((time) =>
      clock.steps(status.origin + time)
    );
    const first = after < upTo ? after + 1 - CURRENT_LEAD : Infinity;
    return [recorded(status, clock), steady(first), steady(upTo - CURRENT_LEAD)];
  },
};
