// The models of one kernel, by name. Each is set up when it is first named.

import { describeValue, nearestName } from "../../../kernels/internal.ts";
import { SynapseType } from "../connections/synapse_type.ts";
import type { DeviceModel } from "../devices/device_model.ts";
import type { NestNeuron } from "../neurons/neuron_model.ts";
import { parrot_neuron, volume_transmitter } from "../neurons/relays.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import type { Directory } from "../nodes/directory.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import { Pool } from "../nodes/pool.ts";
import { NEST_MODELS } from "../schema/nest_names.ts";
import type { NestSynapse } from "../synapses/synapse_model.ts";
import * as devices from "../devices/catalogue.ts";
import * as neurons from "../neurons/catalogue.ts";
import * as synapses from "../synapses/catalogue.ts";

/**
 * The built-in models that run as neurons.
 * @internal
 */
export type NeuronCatalogue = typeof neurons & {
  parrot_neuron: typeof parrot_neuron;
  volume_transmitter: typeof volume_transmitter;
};

const NEURONS = { ...neurons, parrot_neuron, volume_transmitter } as unknown as Record<
  string,
  NestNeuron
>;
const DEVICES = { ...devices } as unknown as Record<string, DeviceModel>;
const SYNAPSES = { ...synapses } as unknown as Record<string, NestSynapse>;

/** A model of nodes or of connections. */
export type Model = Pool | SynapseType;

/** The name of the built-in model that a copy goes back to. A registered one has none. */
export function originOf(model: NestNeuron | DeviceModel | NestSynapse): string {
  const all = Object.entries({ ...NEURONS, ...DEVICES, ...SYNAPSES });
  return all.find(([, each]) => each === model)?.[0] ?? "registered";
}

/** The built-in models, and those that the user has added. */
export class Models {
  /** The pools that have been set up, in that order. */
  readonly pools: Pool[] = [];
  /** Whether a model has been added, or its defaults changed. */
  areChanged = false;
  readonly #known = new Map<string, Model>();

  constructor(readonly nodes: Directory) {}

  /** The names of all models of one kind, sorted. */
  names(kind: "nodes" | "synapses"): string[] {
    const builtIn = Object.keys(kind === "nodes" ? { ...NEURONS, ...DEVICES } : SYNAPSES);
    const known = [...this.#known.values()].filter((each) =>
      each instanceof Pool === (kind === "nodes")
    );
    return [...new Set([...builtIn, ...known.map(({ name }) => name)])].sort();
  }

  /** Any model. */
  get(name: string): Model {
    const model = this.#known.get(name) ?? this.#builtIn(name);
    if (model !== undefined) return model;
    if (NEST_MODELS.includes(String(name).replace(/_(hpc|lbl)$/, ""))) {
      throw new RangeError(`NEST's model "${name}" is not implemented.`);
    }
    const nearest = nearestName(String(name), [...this.names("nodes"), ...this.names("synapses")]);
    const hint = nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
    throw new RangeError(`Unknown model ${describeValue(name)}.${hint}`);
  }

  pool(name: string): Pool {
    const model = this.get(name);
    if (model instanceof Pool) return model;
    throw new TypeError(`"${name}" is a synapse model. Pass it to Connect as synapse_model.`);
  }

  synapse(name: string): SynapseType {
    const model = this.get(name);
    if (model instanceof SynapseType) return model;
    throw new TypeError(`"${name}" is a model of nodes, not of synapses.`);
  }

  /** Adds a model under a name that must be free. `make` may throw, and nothing is added then. */
  add(name: string, make: () => Model): void {
    if (typeof name !== "string" || name === "") {
      throw new TypeError(`A model's name must be a string, found ${describeValue(name)}.`);
    }
    if (this.#known.has(name) || NEST_MODELS.includes(name)) {
      throw new RangeError(`There already is a model named "${name}".`);
    }
    this.#keep(make());
    this.areChanged = true;
  }

  #keep(model: Model): Model {
    this.#known.set(model.name, model);
    if (model instanceof Pool) this.pools.push(model);
    return model;
  }

  #builtIn(name: string): Model | undefined {
    const { nodes, nodes: { context } } = this;
    if (Object.hasOwn(DEVICES, name)) {
      return this.#keep(new DevicePool(context, name, DEVICES[name]));
    }
    if (Object.hasOwn(SYNAPSES, name)) {
      return this.#keep(new SynapseType(nodes, name, SYNAPSES[name]));
    }
    if (!Object.hasOwn(NEURONS, name)) return undefined;
    return this.#keep(new NeuronPool(context, name, NEURONS[name], name === "volume_transmitter"));
  }
}
