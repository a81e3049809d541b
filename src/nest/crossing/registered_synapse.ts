// A model from `defineSynapse`, described as one of NEST's.

import {
  carriesValues,
  type DeclaredVariable,
  type SynapseModel,
  synapseVariables,
  type Variable,
} from "../../equations/internal.ts";
import { NEST_UNITS, Quantity, scalarIn, SI, unitIn } from "../../units/internal.ts";
import { positive } from "../schema/complaints.ts";
import { type Declarations, fieldUnitOf, type Status } from "../schema/declarations.ts";
import type { NestSynapse } from "../synapses/synapse_model.ts";

/** What a connection has under these names is NEST's own. */
const TAKEN =
  "source target receptor receptor_type synapse_model weight_recorder volume_transmitter";

function declarationsOf(variables: readonly DeclaredVariable[], weight: string): Declarations {
  return Object.fromEntries(variables.map((variable) => {
    const unit = variable.isWeight
      ? "weight"
      : variable.type === "boolean"
      ? "count"
      : fieldUnitOf(variable);
    return [variable.name === weight ? "weight" : variable.name, [variable.initial, unit]];
  }));
}

/** The description of a user's model. Its variables count in NEST's units, and `w` is its weight. */
export function registeredSynapse(model: SynapseModel): NestSynapse {
  const variables = synapseVariables(model, NEST_UNITS);
  const { history = {}, check } = model.definition;
  if (carriesValues(model)) {
    throw new TypeError(
      "RegisterSynapse takes synapses that carry spikes, but this one has a (summed) or " +
        "(continuous) variable. Use it in a Network.",
    );
  }
  const names = variables.map(({ name }) => name);
  const taken = names.find((name) => TAKEN.split(" ").includes(name));
  if (taken) {
    throw new RangeError(`RegisterSynapse needs another name for "${taken}", which is NEST's.`);
  }
  const weight = names.includes("weight") ? "weight" : "w";
  const fieldOf = (name: string): string => name === weight ? "weight" : name;
  const timeConstants = Object.values(history).map(({ tau }) => String(tau).trim())
    .filter((name) => names.includes(name));
  const shared = variables.filter(({ flags }) => flags.has("shared")).map(({ name }) =>
    fieldOf(name)
  );
  const states = variables.filter(({ role }) => role !== "parameter");
  const inSI = (status: Status, { name, dimension }: Variable): [string, number] => {
    const value = new Quantity(status[fieldOf(name)] as number, unitIn(NEST_UNITS, dimension));
    return [name, scalarIn(SI, value, dimension, name)];
  };
  return {
    parameters: declarationsOf(variables.filter(({ role }) => role === "parameter"), weight),
    states: declarationsOf(states, weight),
    common: [...shared, ...timeConstants],
    registered: { model, weight },
    check(status, program) {
      const valueOf = ({ name }: Variable) => status[fieldOf(name)] as number;
      const endless = states.find((each) => !Number.isFinite(valueOf(each)));
      if (endless) return `${fieldOf(endless.name)} must be finite`;
      const odd = variables.find((each) =>
        each.type === "boolean" && ![0, 1].includes(valueOf(each))
      );
      if (odd) return `${odd.name} must be 0 or 1`;
      const complaint = positive(status as Record<string, number>, ...timeConstants);
      // What a weight is in SI depends on its target, so defaults are checked when they are used.
      if (complaint || check === undefined || program === undefined) return complaint;
      const values = names.map((name) => inSI(status, program.variables.get(name)!));
      return check(Object.fromEntries(values), { given: new Set(names) });
    },
  };
}
