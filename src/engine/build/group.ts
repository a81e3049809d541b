// Adds neurons to a circuit.

import { checkInteger } from "../../../kernels/internal.ts";
import { type NeuronModel, neuronProgram } from "../../equations/internal.ts";
import { valuesBefore } from "../../models/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import { Group, type SpikeOrigin } from "../state/group.ts";
import { NeuronValues } from "../values/neuron_values.ts";
import { entriesOf } from "../values/setting.ts";

/** Refuses values that a kind of neuron cannot have, beyond what its model says. */
export type GroupCheck = (group: Group) => void;

/** What a group may have besides its model and size. */
export interface GroupOptions {
  readonly initial?: unknown;
  readonly spikes?: SpikeOrigin;
  readonly check?: GroupCheck;
}

/** Checks the size of a population. One that is too large is refused for its memory instead. */
export function checkSize(size: unknown): number {
  return checkInteger("The size of a population", size, 1);
}

/** A new group of the circuit. If this fails, the circuit is as it was. */
export function addGroup(
  circuit: Circuit,
  model: NeuronModel,
  size: number,
  { initial = {}, spikes, check }: GroupOptions = {},
): Group {
  circuit.requireIdle("add a population");
  const program = neuronProgram(model, circuit.settings.system);
  const { multiplicity } = model.definition;
  const origin = multiplicity === undefined ? spikes : { multiplicity, ...spikes };
  const group = new Group(circuit, program, checkSize(size), origin);
  group.orRelease(() => {
    const given = Object.fromEntries(entriesOf(initial, "population"));
    const all = { ...valuesBefore(given, model, size), ...given };
    new NeuronValues(group, all, "population").start({ store: group, range: group.range });
    check?.(group);
  });
  circuit.groups.push(group);
  circuit.revision++;
  return group;
}
