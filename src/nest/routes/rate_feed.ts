// The way of a generator's rate to its targets, with the timing that NEST 3.10 gives it.
//
// NEST hands a generator's slice to the targets at once, but files it as if that were a slice
// later. So the rate arrives one `min_delay` early. What thereby falls into a slice that the target
// has already run, as it has if its id is the lower one, waits for the ring of inputs to come
// round: for `min_delay` + `max_delay`.

import { ir } from "../../../kernels/mod.ts";
import { FEED_SYMBOLS, firstAtLeast, type Signals, type TermFeed } from "../../engine/internal.ts";
import type { Assignment } from "../../equations/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import { steady } from "../devices/signals.ts";
import type { DevicePool } from "../nodes/device_pool.ts";

/** The generators' signals, and for each how many nodes of the targets' pool have a lower id. */
function signalsOf({ pre, post: { ids } }: Bundle): Signals {
  const { signals } = pre as DevicePool;
  return {
    group: signals.group,
    get edits() {
      return signals.edits;
    },
    of(node) {
      const earlier = firstAtLeast(ids, pre.ids[node], 0, ids.length);
      return [...signals.of(node), steady(earlier)];
    },
  };
}

/** What a bundle from rate generators carries. `terms` read the rate as the synapse's `rate`. */
export function rateFeed(bundle: Bundle, terms: readonly Assignment[]): TermFeed {
  const { synapses, pre: { context: { slices: { minDelay, maxDelay } } } } = bundle;
  const { signals: [rate, first, last, earlier], step, delay, target } = FEED_SYMBOLS;
  const rounded = ir.convert("f64", ir.convert(synapses.circuit.settings.precision, rate));
  const withRate = ir.substituter(new Map([[synapses.variable("rate").symbol, rounded]]));
  const lag = ir.convert("i32", ir.rem(ir.convert("u32", step), minDelay));
  const sliceStart = ir.convert("f64", ir.sub(step, lag));
  const early = ir.sub(delay, minDelay);
  const hasRun = ir.less(ir.convert("f64", target), earlier);
  const isMissed = ir.and(ir.less(ir.add(lag, early), minDelay), hasRun);
  return {
    kind: "terms",
    terms: terms.map(({ target, value }) => ({ target, value: withRate(value) })),
    signals: signalsOf(bundle),
    // A slice is sent whole or not at all, and a gain function can tell zeros from silence.
    when: ir.and(ir.lessEqual(sliceStart, last), ir.less(first, ir.add(sliceStart, minDelay))),
    travel: {
      steps: ir.select(isMissed, ir.add(early, minDelay + maxDelay), early),
      longest: synapses.delays.max + maxDelay,
    },
  };
}
