// Hands the weights that have passed a bundle's synapses to a weight recorder.

import { SENT_NOTE, type SentWatcher } from "../../engine/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import { windowOf } from "../devices/device_model.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import type { EventLog } from "../devices/event_log.ts";

/** What enters a bundle's sent weights into a recorder, in an order that no partition changes. */
export function weightWatcher(bundle: Bundle, recorder: number): SentWatcher {
  const { synapses, type: { nodes }, pre: { context: { clock } } } = bundle;
  return (taken, lostHere, room) => {
    const { share } = synapses;
    const indices = new Uint32Array(taken.length / SENT_NOTE.length)
      .map((_, note) => taken[note * SENT_NOTE.length + SENT_NOTE.synapse]);
    const ofAllRanks = <Items extends Uint32Array | Float64Array>(items: Items): Items =>
      share?.joined(items) ?? items;
    const entries = ofAllRanks(taken);
    const positions = ofAllRanks(share?.positionsOf(indices) ?? indices);
    const sourceIds = ofAllRanks(indices.map((index) => bundle.sourceId(synapses.sourceOf(index))));
    const targetIds = ofAllRanks(indices.map(bundle.reader("target")));
    const lost = ofAllRanks(Float64Array.of(lostHere)).reduce((sum, count) => sum + count);
    const notes = [...positions.keys()].sort((a, b) => positions[a] - positions[b] || a - b);
    const pool = nodes.poolOf(recorder) as DevicePool;
    const status = pool.statuses[nodes.indexOf(recorder)];
    const log = pool.recordings[nodes.indexOf(recorder)] as EventLog;
    const isActive = windowOf(status, clock);
    const [senders, targets] = [status.senders, status.targets].map((ids) =>
      new Set(ids as number[])
    );
    for (const note of notes) {
      const [step, , weight] = entries.subarray(
        note * SENT_NOTE.length,
        (note + 1) * SENT_NOTE.length,
      );
      const [sender, target, synapse] = [sourceIds[note], targetIds[note], positions[note]];
      const isWanted = (senders.size === 0 || senders.has(sender)) &&
        (targets.size === 0 || targets.has(target));
      if (!isWanted || !isActive(step + 1)) continue;
      log.add(step + 1, sender);
      [target, weight, bundle.receptor, synapse].forEach((value, k) => log.column(k).push(value));
    }
    if (lost === 0) return;
    throw new RangeError(
      `The weight recorder missed ${lost} events: more than ${room} came in one batch of steps.`,
    );
  };
}
