// Reads and sets the defaults of a model.

import type { StatusRecord } from "./collections/node_collection.ts";
import { Nodes } from "./collections/nodes.ts";
import type { Bundle } from "./connections/bundle.ts";
import { SynapseType } from "./connections/synapse_type.ts";
import type { Kernel } from "./kernel/kernel.ts";
import type { Model } from "./kernel/models.ts";
import { DevicePool } from "./nodes/device_pool.ts";
import { NeuronPool } from "./nodes/neuron_pool.ts";
import type { Status } from "./schema/declarations.ts";
import type { Values } from "./schema/schema.ts";

/** Why a registered synapse model cannot take these defaults, if it cannot. */
function objectionTo(
  given: Values,
  { model: { registered }, defaults }: SynapseType,
  bundles: readonly Bundle[],
): string | false | undefined {
  if (registered === undefined) return undefined;
  if ("weight_recorder" in given && registered.model.definition.delay !== "dendritic") {
    return 'a weight_recorder needs a model with delay: "dendritic"';
  }
  const pinned = bundles.flatMap(({ synapses }) => [...synapses.pinned])
    .find(([name]) => name in given && given[name] !== defaults[name]);
  return pinned && `${pinned[0]} cannot change any more, as ${pinned[1]}`;
}

function setSynapseDefaults(kernel: Kernel, type: SynapseType, given: Values): void {
  const { nodes, clock, circuit, connections } = kernel;
  const bundles = connections.bundles.filter((bundle) => bundle.type === type);
  const next = { ...type.defaults, ...given };
  type.schema.accept(objectionTo(given, type, bundles) || type.model.check?.(next as Status));
  if ("delay" in given) {
    type.requireOwn("delay");
    const [, [steps]] = type.delaySteps(next.delay as number);
    next.delay = clock.ms(steps);
  }
  const devices = ["weight_recorder", "volume_transmitter"].filter((name) => name in given);
  for (const name of devices) {
    const ids = given[name] as number[];
    const pool = ids.length === 1 && nodes.poolOf(nodes.checkId(ids[0]));
    const fits = name === "weight_recorder"
      ? pool instanceof DevicePool && pool.model.records === "weights"
      : pool instanceof NeuronPool && pool.isDevice;
    type.schema.accept(!fits && `${name} must be one node of that model`);
  }
  type.defaults = next;
  if (devices.length > 0) circuit.revision++;
  for (const bundle of bundles) bundle.takeCommon();
}

/** Sets all of some defaults, or none. */
export function setDefaults(kernel: Kernel, model: Model, params: unknown): void {
  const given = model.schema.values(params);
  if (model instanceof SynapseType) setSynapseDefaults(kernel, model, given);
  else model.setDefaults(given);
}

/** A model's defaults, as `GetDefaults` shows them. */
export function shownDefaults(kernel: Kernel, model: Model): StatusRecord {
  if (!(model instanceof SynapseType)) return kernel.nodes.describe(model);
  const nodes = (id?: number) => id === undefined ? null : new Nodes(kernel, Uint32Array.of(id));
  return {
    ...model.defaults,
    synapse_model: model.name,
    has_delay: model.model.hasDelay ?? true,
    requires_symmetric: false,
    num_connections: kernel.connections.count(model),
    weight_recorder: nodes(model.recorder),
    ...model.isModulated && { volume_transmitter: nodes(model.transmitter) },
  };
}
