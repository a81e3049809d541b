// Hands the spikes of a bundle's sources to the recorders that are its targets.

import { scanEvents, type SpikeObserver, STATELESS } from "../../engine/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import { byStatus, windowOf } from "../devices/device_model.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import { Correlation } from "../devices/correlation.ts";
import type { EventLog } from "../devices/event_log.ts";

/** The observer of a bundle that ends on spike recorders or correlation detectors. */
export function spikeObserver(bundle: Bundle): SpikeObserver {
  const { synapses, receptor } = bundle;
  const { circuit: { heap }, pre, post } = synapses;
  const { recordings, statuses, context: { clock } } = bundle.post as DevicePool;
  const windowFor = byStatus((status) => windowOf(status, clock));
  return {
    checkpoint: () => STATELESS,
    collect(from, to) {
      const [starts, targets] = [heap.view(synapses.rowStarts), heap.view(synapses.targets)];
      const windows = statuses.slice(post.range.start, post.range.end).map(windowFor);
      const weightOf = bundle.reader("weight");
      scanEvents(pre.group.spikes, from, to, pre.range, (step, source) => {
        const row = source - pre.range.start;
        for (let synapse = starts[row]; synapse < starts[row + 1]; synapse++) {
          if (!windows[targets[synapse]](step + 1)) continue;
          const recording = recordings[post.range.start + targets[synapse]];
          if (recording instanceof Correlation) {
            recording.spikes[receptor].push({ stamp: step + 1, weight: weightOf(synapse) });
          } else (recording as EventLog).add(step + 1, bundle.sourceId(row));
        }
      });
    },
  };
}
