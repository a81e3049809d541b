// NEST's neurons as models for a `Network`.

import { describeValue, nearestName } from "../../../kernels/internal.ts";
import {
  defineNeuron,
  type NeuronDefinition,
  type NeuronModel,
  type ReceptorDefinition,
} from "../../equations/mod.ts";
import type { NodeParams, OtherModel } from "../collections/node_collection.ts";
import type { NestNeuron, Shape } from "../neurons/neuron_model.ts";
import {
  builtInChecks,
  definitionOf,
  parametersOf,
  TRACE_PARAMETERS,
} from "../neurons/neuron_program.ts";
import { complaintAbout, endlessState, schemaOf } from "../neurons/neuron_rules.ts";
import { parrot_neuron } from "../neurons/relays.ts";
import { type Declarations, type Status, unitOf } from "../schema/declarations.ts";
import { itemsOf } from "../schema/given.ts";
import { NEST_MODELS } from "../schema/nest_names.ts";
import type { Schema } from "../schema/schema.ts";
import { checkOf } from "./neuron_check.ts";
import * as devices from "../devices/catalogue.ts";
import * as neurons from "../neurons/catalogue.ts";
import * as synapses from "../synapses/catalogue.ts";

/** The name of a built-in neuron model. */
export type NeuronName = keyof typeof neurons | "parrot_neuron";

const MODELS = { ...neurons, parrot_neuron } as unknown as Record<string, NestNeuron>;

function modelNamed(name: string): NestNeuron {
  if (typeof name !== "string") {
    throw new TypeError(`nestNeuron expects the name of a model, found ${describeValue(name)}.`);
  }
  if (Object.hasOwn(MODELS, name)) return MODELS[name];
  if (Object.hasOwn(synapses, name)) {
    throw new TypeError(`"${name}" is a synapse model. Pass it to nestSynapse.`);
  }
  if (Object.hasOwn(devices, name) || name === "volume_transmitter") {
    throw new TypeError(
      `"${name}" is a device, not a neuron model. A Network has its own, such as spikeSource, ` +
        "poissonSource, inject, recordSpikes and recordState.",
    );
  }
  if (NEST_MODELS.includes(name)) {
    throw new RangeError(`NEST's model "${name}" is not implemented.`);
  }
  const nearest = nearestName(name, Object.keys(MODELS));
  const hint = nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
  throw new RangeError(`Unknown neuron model ${describeValue(name)}.${hint}`);
}

/** The values of a node that `Create` makes with `params`. */
function statusOf(model: NestNeuron, schema: Schema, params: unknown): Status {
  const given = Object.fromEntries(
    schema.entries(params).map(([field, value]) => {
      const items = itemsOf(value);
      const differs = field.kind === "list" ? itemsOf(items?.[0]) : items;
      if (!differs && !schema.sampler(field, value)) return [field.name, schema.one(field, value)];
      throw new TypeError(
        `${field.name} of ${schema.owner} must be one value for all neurons here. Give values ` +
          "that differ to the population.",
      );
    }),
  );
  const status = { ...schema.initial, ...given } as Status;
  const previous = schema.initial as Status;
  const change = { previous, given: new Set(Object.keys(given)), hasConnections: false };
  schema.accept(endlessState(model, status) || complaintAbout(model, status, change));
  return status;
}

/** Every current is an input, since a `Network` cannot change a population's equations. */
function shapeOf({ switches = [], currents = [] }: NestNeuron, status: Status): Shape {
  const lengths = Object.values(status).map((value) => Array.isArray(value) ? value.length : 0);
  const on = Object.keys(status).filter((name) =>
    status[name] === true || (switches.includes(name) && status[name] !== 0)
  );
  return { ports: Math.max(0, ...lengths), enabled: new Set([...on, ...currents]) };
}

/** The declarations, with the values of `status` as their defaults. */
function withDefaults(declared: Declarations, status: Status): Declarations {
  return Object.fromEntries(
    Object.entries(declared).map(([name, each]) => [name, [status[name], unitOf(each)]]),
  ) as Declarations;
}

function receptorsOf(
  model: NestNeuron,
  status: Status,
  { ports }: Shape,
): Record<string, ReceptorDefinition> {
  const names = Object.keys(model.readOnly?.(status).receptor_types ?? {});
  const receptors: Record<string, ReceptorDefinition> = {};
  for (let type = 0; type <= Math.max(ports, names.length); type++) {
    const port = model.port(type, ports);
    if (!port) continue;
    const name = type === 0 ? "spikes" : names[type - 1] ?? `spikes_${type}`;
    receptors[name] = { ...port, unit: port.unit === "1" ? undefined : port.unit };
  }
  return receptors;
}

/** Aliases and relative states are subexpressions that can be set. */
function otherNames(
  { aliases = {}, relative = {} }: NestNeuron,
  { fields }: Schema,
): { equations: string[]; settable: Record<string, string> } {
  return {
    equations: Object.entries(aliases)
      .map(([alias, name]) => `${alias} = ${name} : ${fields.get(name)!.unit}`),
    settable: Object.fromEntries([
      ...Object.entries(aliases),
      ...Object.entries(relative).map(([name, { variable }]) => [name, variable]),
    ]),
  };
}

/** Later entries may read earlier ones, so a name that is given again moves to the end. */
function initialOf(
  { states, afterSet, commands = {} }: NestNeuron,
  status: Status,
  own: NeuronDefinition["initial"],
): NeuronDefinition["initial"] {
  const commanded = Object.keys(commands).filter((name) => status[name]);
  const starts = parametersOf(withDefaults(states, status));
  const parts = [own, starts, afterSet, ...commanded.map((name) => commands[name])];
  const initial = new Map<string, unknown>();
  for (const [name, value] of parts.flatMap((part) => Object.entries(part ?? {}))) {
    initial.delete(name);
    initial.set(name, value);
  }
  return Object.fromEntries(initial) as NeuronDefinition["initial"];
}

/**
 * One of NEST's neuron models for a `Network`, with NEST's names and defaults. `params` are those of
 * `Create`, with one value for all neurons, and bare numbers count in NEST's units.
 *
 * ```ts
 * import { Network } from "saltatory";
 * import { nestNeuron } from "saltatory/nest";
 *
 * await using net = new Network();
 * const cells = net.population(nestNeuron("iaf_psc_exp", { tau_m: 20 }), 100, {
 *   V_m: "-70*mV + 10*mV*rand()",
 * });
 * net.inject(cells, { to: "I_stim", current: "376 pA" });
 * const spikes = net.recordSpikes(cells);
 * await net.run("100 ms");
 * console.log(spikes.count);
 * ```
 */
export function nestNeuron<Name extends NeuronName | OtherModel>(
  name: Name,
  params?: NodeParams<Name>,
): NeuronModel {
  const model = modelNamed(name);
  const schema = schemaOf(name, model);
  const status = statusOf(model, schema, params === undefined ? {} : params);
  const shape = shapeOf(model, status);
  const declared = withDefaults({ ...TRACE_PARAMETERS, ...model.parameters }, status);
  const definition = definitionOf(model, shape, declared);
  const { equations, settable } = otherNames(model, schema);
  const { multiplicity, drawn, commands, afterSet } = model;
  const check = checkOf(model, schema, status, shape);
  builtInChecks.set(check, name);
  return defineNeuron({
    ...definition,
    equations: [definition.equations, ...equations].join("\n"),
    initial: initialOf(model, status, definition.initial),
    receptors: receptorsOf(model, status, shape),
    multiplicity,
    settable,
    drawn,
    commands,
    afterSet,
    check,
  });
}
