// Which values NEST takes for a neuron model.

import { isWithin, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { READ_ONLY, UNSUPPORTED_BY_NODES } from "../schema/node_fields.ts";
import { Schema, withoutDefaults } from "../schema/schema.ts";
import type { Change, NestNeuron } from "./neuron_model.ts";
import { TRACE_PARAMETERS } from "./neuron_program.ts";

/** What NEST gives every neuron, and is not implemented. */
const UNSUPPORTED = {
  ignore_and_spike: false,
  ignore_and_spike_interval: 100,
  ignore_and_spike_offset: 1,
  beta_Ca: 0.001,
  tau_Ca: 10000,
  ...withoutDefaults("Ca archiver_length clear post_trace synaptic_elements"),
};

/** A model's names. A device that runs as a neuron has none of those that all neurons share. */
export function schemaOf(name: string, model: NestNeuron, isDevice = false): Schema {
  const { parameters, states, aliases, unsupported, portStates = [], commands = {} } = model;
  const declared = { ...isDevice ? {} : TRACE_PARAMETERS, ...parameters, ...states };
  const fixed = Object.keys(model.readOnly?.(new Schema(name, declared).initial as Status) ?? {});
  return new Schema(name, declared, {
    aliases,
    unsupported: { ...UNSUPPORTED_BY_NODES, ...isDevice ? {} : UNSUPPORTED, ...unsupported },
    readOnly: [...READ_ONLY, "t_spike", ...portStates, ...fixed],
    commands: Object.keys(commands),
  });
}

/** The complaint about the first state that is infinite. */
export function endlessState({ states }: NestNeuron, status: Status): string | undefined {
  const numbers = status as Readonly<Record<string, number>>;
  const name = Object.keys(states).find((each) =>
    !isWithin(numbers, each, Number.isFinite) && Math.abs(numbers[each]) === Infinity
  );
  return name && `${name} must be finite`;
}

/** Why NEST refuses a change to these values, if it does. */
export function complaintAbout(
  { check, checkChange }: NestNeuron,
  status: Status,
  change: Change<Status>,
  isDevice = false,
): string | undefined | false {
  const traces = status as Status<typeof TRACE_PARAMETERS>;
  return (!isDevice && positive(traces, "tau_minus", "tau_minus_triplet")) ||
    check?.(status) || checkChange?.(status, change);
}
