// Generators that have something for each target in every step: currents, noise and Poisson counts.

import type { AmountFeed } from "../../engine/internal.ts";
import { meanCount } from "../devices/poisson.ts";
import type { Port } from "../neurons/neuron_model.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import type { Bundle } from "../connections/bundle.ts";
import { sinkOf, storedSigns } from "./sending.ts";

/** Up to so many steady rates get code of their own, which compares with a table. */
const TABLED_RATES = 8;

/** The mean counts that a bundle's generators have now, if they are few. */
function steadyMeans({ pre, synapses: { pre: { range } } }: Bundle): number[] {
  const rates = (pre as DevicePool).statuses.slice(range.start, range.end)
    .flatMap(({ rate, amplitude }) => rate && !amplitude ? [rate as number] : []);
  const means = [...new Set(rates)].map((rate) => meanCount(rate, pre.context.clock));
  return means.length <= TABLED_RATES ? means : [];
}

function feedOf(bundle: Bundle, port: Port): AmountFeed {
  const { synapses } = bundle;
  const { signals, model: { emits } } = bundle.pre as DevicePool;
  const shared = { signals, weight: "weight", sink: sinkOf(port) };
  if (emits === "poisson") {
    return { ...shared, kind: "poisson", lag: 0, usual: steadyMeans(bundle) };
  }
  // A current that arrives at the end of a step flows during the next.
  const current = { ...shared, lag: 1 };
  if (emits !== "noise") return { ...current, kind: "level" };
  return { ...current, kind: "noise", drawn: synapses.allocate("f64", synapses.size) };
}

/** Sets a bundle from such generators to neurons to work. The result brings it up to date. */
export function attachFeed(bundle: Bundle, port: Port): () => void {
  const { synapses } = bundle;
  synapses.feed = feedOf(bundle, port);
  return () => synapses.sending = { signs: storedSigns(bundle), waits: bundle.isFromNeurons };
}
