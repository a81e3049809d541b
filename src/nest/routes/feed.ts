// Generators that have something for each target in every step: currents, noise and Poisson counts.

import { type AmountFeed, SteadyMeans } from "../../engine/internal.ts";
import { meanCount } from "../devices/poisson.ts";
import type { Port } from "../neurons/neuron_model.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import type { Bundle } from "../connections/bundle.ts";
import { sinkOf, storedSigns } from "./sending.ts";

/** The mean counts of those of a bundle's generators whose rates are steady. */
function steadyMeans({ pre, synapses: { pre: { range } } }: Bundle): Set<number> {
  const { statuses, context: { clock } } = pre as DevicePool;
  const means = new Set<number>();
  for (let node = range.start; node < range.end; node++) {
    const { rate, amplitude } = statuses[node];
    if (rate && !amplitude) means.add(meanCount(rate as number, clock));
  }
  return means;
}

function feedOf(bundle: Bundle, port: Port): AmountFeed {
  const { synapses } = bundle;
  const { signals, model: { emits } } = bundle.pre as DevicePool;
  const shared = { signals, weight: "weight", sink: sinkOf(port) };
  if (emits === "poisson") {
    return { ...shared, kind: "poisson", lag: 0, steady: new SteadyMeans(synapses) };
  }
  // A current that arrives at the end of a step flows during the next.
  const current = { ...shared, lag: 1 };
  if (emits !== "noise") return { ...current, kind: "level" };
  return { ...current, kind: "noise", drawn: synapses.allocate("f64", synapses.size) };
}

/** Sets a bundle from such generators to neurons to work. The result brings it up to date. */
export function attachFeed(bundle: Bundle, port: Port): () => void {
  const { synapses } = bundle;
  const feed = synapses.feed = feedOf(bundle, port);
  let edits: number | undefined;
  return () => {
    synapses.sending = { signs: storedSigns(bundle), waits: bundle.isFromNeurons };
    if (feed.kind !== "poisson" || edits === feed.signals.edits) return;
    feed.steady.update(steadyMeans(bundle));
    edits = feed.signals.edits;
  };
}
