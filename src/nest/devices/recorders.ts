// Recorders.

import { Correlation } from "./correlation.ts";
import { EventLog } from "./event_log.ts";
import type { DeviceModel, DeviceStatus } from "./device_model.ts";

const LOGGING = { n_events: [0, "count"], time_in_steps: false } as const;

function badCount({ n_events }: DeviceStatus<typeof LOGGING>): string | false {
  return n_events !== 0 && "n_events can only be set to 0, which clears the events";
}

/** Records the spikes of the nodes that are connected to it. */
export const spike_recorder: DeviceModel<typeof LOGGING> = {
  parameters: LOGGING,
  readOnly: ["events"],
  check: badCount,
  records: "spikes",
  record: (clock) => new EventLog(clock, () => []),
};

/** The parameters of a multimeter. */
export const SAMPLING = {
  n_events: [0, "count"],
  time_in_steps: false,
  interval: [1, "ms"],
  offset: [0, "ms"],
  record_from: { names: [] },
} as const;

/** Samples the nodes that it is connected to. */
export const multimeter: DeviceModel<typeof SAMPLING> = {
  parameters: SAMPLING,
  readOnly: ["events"],
  check(status, { given, clock, isConnected }) {
    const { interval, offset } = status;
    const fixed = ["interval", "offset", "record_from"].find((name) => given.has(name));
    return badCount(status) ||
      (isConnected && fixed && `${fixed} cannot be changed once it is connected`) ||
      (given.has("interval") && clock.offGrid("interval", interval)) ||
      clock.offGrid("offset", offset) ||
      (!(interval > 0 && interval < Infinity) && `interval must be above 0, found ${interval}`) ||
      (!(offset >= 0 && offset < Infinity) && `offset must not be negative, found ${offset}`);
  },
  records: "samples",
  record: (clock) => new EventLog(clock, (status) => status.record_from as string[]),
};

/** A multimeter that records `V_m`. */
export const voltmeter: DeviceModel<typeof SAMPLING> = {
  ...multimeter,
  defaults: () => ({ record_from: ["V_m"] }),
};

const WEIGHING = {
  n_events: [0, "count"],
  time_in_steps: false,
  senders: { nodes: [] },
  targets: { nodes: [] },
} as const;

/** Records the weight of each spike that passes the synapses of a model. */
export const weight_recorder: DeviceModel<typeof WEIGHING> = {
  parameters: WEIGHING,
  readOnly: ["events"],
  check: badCount,
  records: "weights",
  record: (clock) => new EventLog(clock, () => ["targets", "weights", "receptors", "ports"]),
};

const CORRELATING = {
  delta_tau: [0.5, "ms"],
  tau_max: [5, "ms"],
  Tstart: [0, "ms"],
  Tstop: [Infinity, "ms"],
  n_events: [[0, 0], "count"],
} as const;

/** Counts pairs of spikes at its receptor types 0 and 1 by the time between them. */
export const correlation_detector: DeviceModel<typeof CORRELATING> = {
  parameters: CORRELATING,
  defaults: (clock) => ({ delta_tau: clock.ms(5), tau_max: clock.ms(50) }),
  readOnly: ["histogram", "count_histogram", "histogram_correction"],
  check: ({ delta_tau, tau_max, n_events }, { clock }) =>
    clock.offGrid("delta_tau", delta_tau) || clock.offGrid("tau_max", tau_max) ||
    (!(delta_tau > 0 && tau_max >= 0 && clock.steps(tau_max) % clock.steps(delta_tau) === 0) &&
      `tau_max (${tau_max}) must be a multiple of delta_tau (${delta_tau}), which is above 0`) ||
    (String(n_events) !== "0,0" && "n_events can only be set to [0, 0]"),
  records: "pairs",
  record: (clock) => new Correlation(clock),
};
