// Hands the spikes of a bundle's sources to the recorders that are its targets.

import {
  type SpikeList,
  type SpikeObserver,
  spikeReaderOf,
  STATELESS,
  translateSpikes,
} from "../../engine/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import type { Correlation } from "../devices/correlation.ts";
import { boundsOf } from "../devices/device_model.ts";
import type { EventLog } from "../devices/event_log.ts";
import type { DevicePool } from "../nodes/device_pool.ts";

/** The id of the source of each row, or −1 where the row is empty. */
function sendersOf(bundle: Bundle): Int32Array {
  const starts = bundle.synapses.circuit.heap.view(bundle.synapses.rowStarts);
  const senders = new Int32Array(starts.length - 1);
  for (let row = 0; row < senders.length; row++) {
    senders[row] = starts[row] < starts[row + 1] ? bundle.sourceId(row) : -1;
  }
  return senders;
}

/** Whether a bundle ends on one spike recorder, with at most one connection from each source. */
function isPlain({ synapses, post }: Bundle): boolean {
  const { heap } = synapses.circuit;
  const [starts, targets] = [heap.view(synapses.rowStarts), heap.view(synapses.targets)];
  return (post as DevicePool).model.records === "spikes" &&
    starts.every((start, row) => row === 0 || start - starts[row - 1] <= 1) &&
    targets.every((target) => target === targets[0]);
}

/** Takes a list of spikes. The stamp of a spike is its step plus 1. */
type Sink = (list: SpikeList) => void;

/** Copies whole lists into the one recorder of a plain bundle. */
function bulkSink(bundle: Bundle): Sink {
  const { circuit: { heap }, post, targets } = bundle.synapses;
  const pool = bundle.post as DevicePool;
  const [recorder, senders] = [post.range.start + heap.view(targets)[0], sendersOf(bundle)];
  return (list) => {
    const log = pool.recordings[recorder] as EventLog;
    const { after, upTo } = boundsOf(pool.statuses[recorder], pool.context.clock);
    const { firstStep, counts, neurons } = translateSpikes(list, senders);
    let [start, end] = [0, 0];
    for (let at = 0; at < counts.length && firstStep + at < upTo; at++) {
      end += counts[at];
      if (firstStep + at < after) start = end;
      else log.stamps.add(firstStep + at + 1, counts[at]);
    }
    log.senders.append(neurons, start, end);
  };
}

/** Follows each spike along its connections. */
function fanningSink(bundle: Bundle): Sink {
  const { synapses, receptor } = bundle;
  const { circuit: { heap }, post: { range } } = synapses;
  const pool = bundle.post as DevicePool;
  const senders = sendersOf(bundle);
  const recordings = pool.recordings.slice(range.start, range.end);
  const [afters, upTos] = [0, 1].map(() => new Float64Array(recordings.length));
  let edits = -1;
  return ({ firstStep, counts, neurons }) => {
    for (let target = 0; edits !== pool.edits && target < recordings.length; target++) {
      const { after, upTo } = boundsOf(pool.statuses[range.start + target], pool.context.clock);
      [afters[target], upTos[target]] = [after, upTo];
    }
    edits = pool.edits;
    const [starts, targets] = [heap.view(synapses.rowStarts), heap.view(synapses.targets)];
    const weightOf = pool.model.records === "pairs" ? bundle.reader("weight") : undefined;
    for (let step = 0, at = 0; step < counts.length; step++) {
      const stamp = firstStep + step + 1;
      for (const end = at + counts[step]; at < end; at++) {
        const row = neurons[at];
        for (let synapse = starts[row]; synapse < starts[row + 1]; synapse++) {
          const target = targets[synapse];
          if (!(afters[target] < stamp && stamp <= upTos[target])) continue;
          if (weightOf === undefined) (recordings[target] as EventLog).add(stamp, senders[row]);
          else {
            const { spikes } = recordings[target] as Correlation;
            spikes[receptor].push({ stamp, weight: weightOf(synapse) });
          }
        }
      }
    }
  };
}

/** The observer of a bundle that ends on spike recorders or correlation detectors. */
export function spikeObserver(bundle: Bundle): SpikeObserver {
  const { circuit: { heap }, pre } = bundle.synapses;
  const sink = isPlain(bundle) ? bulkSink(bundle) : fanningSink(bundle);
  return {
    checkpoint: () => STATELESS,
    collect: (from, to) => spikeReaderOf(heap).read(pre.group.spikes, from, to, pre.range, sink),
  };
}
