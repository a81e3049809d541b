// A spike recorder's events, in the form that figures and statistics take.

import { checkOptions, describeValue } from "../../../kernels/checks.ts";
import type { Spikes } from "../../io/mod.ts";
import { asTensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import type { Events } from "../devices/event_log.ts";

/**
 * The spikes of `neurons` among a recorder's events, for `raster` and the spike statistics. A
 * neuron's index is its position in `neurons`. The recording ends at its last spike, unless
 * `duration` gives its length in ms.
 *
 * ```ts
 * import { firingRates } from "saltatory/metrics";
 * import { Nest, toSpikes } from "saltatory/nest";
 *
 * const nest = new Nest();
 * const cells = nest.Create("iaf_psc_alpha", 2, { I_e: 400 });
 * const recorder = nest.Create("spike_recorder");
 * nest.Connect(cells, recorder);
 * await nest.Simulate(100);
 * firingRates(toSpikes(recorder.events, cells, { duration: 100 })); // [30, 30] Hz
 * await nest.dispose();
 * ```
 */
export function toSpikes(
  events: Events,
  neurons: { tolist(): number[] },
  options: { duration?: number } = {},
): Spikes {
  checkOptions("toSpikes", options, ["duration"]);
  if (events?.senders === undefined || typeof neurons?.tolist !== "function") {
    throw new TypeError(
      `toSpikes takes a recorder's events and a collection of nodes, found ` +
        `${describeValue(events)} and ${describeValue(neurons)}.`,
    );
  }
  if (events.offsets) throw new RangeError("toSpikes needs times in ms. Turn off time_in_steps.");
  const positions = new Map(neurons.tolist().map((id, at) => [id, at]));
  const times = events.times.filter((_, at) => positions.has(events.senders[at]));
  return {
    indices: events.senders.filter((id) => positions.has(id)).map((id) => positions.get(id)!),
    times: new Quantity(asTensor(times), "ms"),
    size: positions.size,
    duration: options.duration === undefined ? undefined : `${options.duration} ms`,
  };
}
