// Which nodes may be connected to which, and what then carries their signals.

import { sendsWeights } from "../../equations/internal.ts";
import type { Route } from "../connections/bundle.ts";
import type { SynapseType } from "../connections/synapse_type.ts";
import { inertProgram } from "../devices/inert.ts";
import type { Port } from "../neurons/neuron_model.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import type { Pool } from "../nodes/pool.ts";
import { attachMeters } from "../recording/meters.ts";
import { spikeObserver } from "../recording/spikes.ts";
import { attachFeed } from "./feed.ts";
import { rateRoute } from "./rate.ts";
import { attachSpikes, sinkOf } from "./sending.ts";

/** Some nodes of a pool. */
export interface Side {
  readonly pool: Pool;
  readonly indices: Iterable<number>;
}

type Refuse = (reason: string) => never;

function fewestPorts({ pool, indices }: Side): number {
  if (!(pool instanceof NeuronPool && pool.hasLists)) return 0;
  let fewest = Infinity;
  for (const index of indices) fewest = Math.min(fewest, pool.portsOf(index));
  return fewest;
}

function meterRoute(meters: Side, post: Side, refuse: Refuse): Route {
  const { pool } = post;
  const known = pool instanceof NeuronPool
    ? pool.model.recordables(fewestPorts(post))
    : [(pool as DevicePool).model.recordable ?? []].flat();
  if (known.length === 0) refuse("the target has nothing to record");
  if (pool instanceof DevicePool && !pool.model.recorded) refuse("recording it is not implemented");
  for (const meter of new Set(meters.indices)) {
    const names = meters.pool.status(meter).record_from as string[];
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined) refuse(`it has no "${unknown}" to record, only ${known.join(", ")}`);
  }
  return { unit: "1", attach: attachMeters };
}

function recorderRoute(
  { model }: DevicePool,
  fromTrains: boolean,
  receptor: number,
  refuse: Refuse,
): Route {
  if (model.records === "samples") refuse("a meter is connected the other way round, to its nodes");
  if (model.records !== "spikes" && model.records !== "pairs") refuse("the target takes no spikes");
  if (receptor > Number(model.records === "pairs")) refuse(`it has no receptor type ${receptor}`);
  return {
    unit: "1",
    fromTrains,
    attach: (bundle) => void bundle.pre.context.circuit.observers.push(spikeObserver(bundle)),
  };
}

function spikeRoute(pre: Pool, post: NeuronPool, port: Port | null, type: SynapseType): Route {
  const shared = { unit: port?.unit ?? "weight", refusesNegative: port !== null && !port.negative };
  if (pre instanceof DevicePool && pre.model.emits === "poisson" && pre.trains!.areIndividual) {
    return { ...shared, attach: (bundle) => port ? attachFeed(bundle, port) : undefined };
  }
  const source = pre instanceof NeuronPool ? pre.program : inertProgram();
  const program = type.programBetween(source, post.program, port ? sinkOf(port) : undefined);
  return { ...shared, fromTrains: pre instanceof DevicePool, program, attach: attachSpikes };
}

/** The route from some nodes to a receptor type of others. It refuses what NEST refuses. */
export function routeOf(source: Side, target: Side, type: SynapseType, receptor: number): Route {
  const [pre, post] = [source.pool, target.pool];
  const refuse: Refuse = (reason) => {
    throw new TypeError(`Cannot connect ${pre.name} to ${post.name} with ${type.name}: ${reason}.`);
  };
  const noReceptor = (): never =>
    refuse(`the target has no receptor type ${receptor} for this input`);
  if (receptor < 0) noReceptor();
  if (type.model.carries === "rates") return rateRoute(pre, post, receptor, type.model);
  const device = pre instanceof DevicePool ? pre.model : undefined;
  const spikes = device
    ? device.trains !== undefined
    : !(pre as NeuronPool).isDevice && (pre as NeuronPool).program.threshold !== undefined;
  const isShared = spikes && !(pre instanceof DevicePool && pre.trains!.areIndividual);
  if (!type.isStatic && (!isShared || (device?.isStaticOnly && !type.model.registered))) {
    refuse(`this source needs a static synapse${spikes ? ", or a parrot_neuron after it" : ""}`);
  }
  if (device?.records === "samples") {
    return receptor === 0 ? meterRoute(source, target, refuse) : noReceptor();
  }
  if (device?.emits === "rate" || "gain" in (pre as NeuronPool).model) {
    refuse("a rate needs rate_connection_delayed or rate_connection_instantaneous");
  }
  if (!spikes && device?.emits !== "current" && device?.emits !== "noise") {
    refuse(
      device?.records ? "a recorder is the target of a connection" : "the source sends no spikes",
    );
  }
  if (post instanceof DevicePool) {
    if (!spikes) refuse("the target takes no current");
    if (!type.isStatic) refuse("recording through any but a static synapse is not implemented");
    return recorderRoute(post, device !== undefined, receptor, refuse);
  }
  const { model, isDevice } = post as NeuronPool;
  if (!spikes) {
    const input = (model.currents ?? refuse("the target takes no current"))[receptor] ??
      noReceptor();
    const port = { positive: input, negative: input, unit: "1" };
    return {
      unit: "1",
      attach(bundle) {
        (post as NeuronPool).useCurrent(input);
        return attachFeed(bundle, port);
      },
    };
  }
  if (isDevice && device && !device.isLikeNeuron) refuse("put a parrot_neuron between the two");
  if (isDevice && type.readsTargetSpikes) refuse("the target keeps no history of spikes");
  if (type.isModulated && type.transmitter === undefined) {
    refuse("set the model's volume_transmitter first, with SetDefaults or CopyModel");
  }
  if (type.model.registered && !sendsWeights(type.model.registered.model)) {
    if (receptor !== 0) {
      refuse("it names the target's variables itself, and takes no receptor type");
    }
    return spikeRoute(pre, post as NeuronPool, null, type);
  }
  const port = model.port(receptor, fewestPorts(target));
  return spikeRoute(pre, post as NeuronPool, port === undefined ? noReceptor() : port, type);
}
