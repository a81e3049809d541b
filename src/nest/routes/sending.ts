// How the engine is to pass the spikes of a bundle: as NEST does.

import { type Modulator, type Sending, startArchive } from "../../engine/internal.ts";
import type { Sink } from "../../equations/internal.ts";
import { asUnit, DIMENSIONLESS } from "../../units/internal.ts";
import type { Port } from "../neurons/neuron_model.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { weightWatcher } from "../recording/weights.ts";
import { deliveryPeriod } from "../neurons/relays.ts";
import type { Bundle } from "../connections/bundle.ts";

/** NEST counts the time before a synapse's first spike from 0, which is the stamp of step −1. */
const ORIGIN = -1;

/** A port, as the place that synapses send to. Its inputs count in NEST's units. */
export function sinkOf({ positive, negative, unit }: Port): Sink {
  const dimension = ["1", "spikes"].includes(unit) ? DIMENSIONLESS : asUnit(unit).dim;
  return { positive, negative, dimension, unit: unit === "spikes" ? unit : 1 };
}

/** The signs that a bundle's stored weights have had. */
export function storedSigns({ signs: { positive, negative } }: Bundle): Sending["signs"] {
  return negative ? (positive ? "any" : "negative") : "positive";
}

function modulatorOf(
  { type: { transmitter, nodes, model } }: Bundle,
): Modulator | undefined {
  if (transmitter === undefined) return undefined;
  const [start, sliceSteps] = [nodes.indexOf(transmitter), nodes.context.slices.minDelay];
  const [interval] = nodes.read(Uint32Array.of(transmitter), "deliver_interval");
  const period = deliveryPeriod(interval as number, sliceSteps);
  return {
    group: nodes.poolOf(transmitter).group!,
    range: { start, end: start + 1 },
    period,
    // NEST's own model counts some spikes twice by this. A user's sees each event once, in order.
    sliceSteps: model.registered ? undefined : sliceSteps,
  };
}

function refresh(bundle: Bundle): void {
  const { synapses, pre, route, type, type: { model, recorder }, isFromNeurons } = bundle;
  const isWeighted = pre instanceof DevicePool && pre.trains!.isWeighted && route.unit !== "spikes";
  if (isWeighted && !synapses.program.dendritic) {
    throw new TypeError(
      `${type.name} takes no spike_weights from ${pre.name}: its delay is axonal.`,
    );
  }
  const modulator = modulatorOf(bundle);
  if (modulator?.period !== synapses.sending.modulator?.period) synapses.circuit.revision++;
  const keepsSigns = !isWeighted && !model.registered && !("weight" in model.states);
  synapses.sending = {
    signs: keepsSigns ? storedSigns(bundle) : "any",
    // A spike that waited would come after the updates of later steps.
    waits: isFromNeurons && !(modulator && model.registered),
    origin: ORIGIN,
    factors: isWeighted ? pre.signals : undefined,
    modulator,
    watcher: isFromNeurons && recorder !== undefined ? weightWatcher(bundle, recorder) : undefined,
  };
}

/** Sets a bundle from spiking nodes to neurons to work. The result brings it up to date. */
export function attachSpikes(bundle: Bundle): () => void {
  startArchive(bundle.pre.context.circuit, bundle.synapses);
  return () => refresh(bundle);
}
