// Puts a recorder's events in order of time and then of sender. Each bundle adds its own in order,
// batch by batch, so whole runs of one stamp are sorted, and single events only within a stamp.

import type { StepTape } from "../../devices/internal.ts";

function isInOrder(stamps: StepTape, senders: Float64Array): boolean {
  let [latest, isSorted] = [-1, true];
  stamps.forEachRun((stamp, start, end) => {
    isSorted &&= stamp > latest;
    for (let at = start + 1; isSorted && at < end; at++) isSorted = senders[at - 1] <= senders[at];
    latest = stamp;
  });
  return isSorted;
}

/** Runs of events with one stamp. Run `k` has those from `starts[k]` to `starts[k + 1]`. */
interface Runs {
  readonly runStamps: readonly number[];
  readonly starts: readonly number[];
  /** The numbers of the runs, in order of their stamps. */
  readonly runs: readonly number[];
}

function runsOf(stamps: StepTape): Runs {
  const [runStamps, starts]: number[][] = [[], []];
  stamps.forEachRun((stamp, start) => {
    runStamps.push(stamp);
    starts.push(start);
  });
  starts.push(stamps.length);
  const runs = [...runStamps.keys()].sort((a, b) => runStamps[a] - runStamps[b]);
  return { runStamps, starts, runs };
}

/** The positions of the events, in order. Equal events keep the order in which they came. */
function orderOf({ runStamps, starts, runs }: Runs, senders: Float64Array): Uint32Array {
  const order = new Uint32Array(senders.length);
  const bySender = (a: number, b: number): number => senders[a] - senders[b] || a - b;
  let [first, filled, isSorted] = [0, 0, true];
  runs.forEach((run, k) => {
    for (let at = starts[run]; at < starts[run + 1]; at++) {
      if (filled > first && senders[at] < senders[order[filled - 1]]) isSorted = false;
      order[filled++] = at;
    }
    if (runStamps[runs[k + 1]] === runStamps[run]) return;
    if (!isSorted) order.subarray(first, filled).sort(bySender);
    [first, isSorted] = [filled, true];
  });
  return order;
}

/** Sorts the events' senders and further columns in place, and gives the sorted stamps. */
export function sortEvents(
  stamps: StepTape,
  senders: Float64Array,
  columns: readonly Float64Array[],
): Float64Array {
  if (isInOrder(stamps, senders)) return stamps.copyAs(Float64Array);
  const all = runsOf(stamps);
  const order = orderOf(all, senders);
  // Before it takes the stamps, this array serves as the copy that each column is gathered from.
  const spare = new Float64Array(order.length);
  for (const column of [senders, ...columns]) {
    spare.set(column);
    for (let at = 0; at < order.length; at++) column[at] = spare[order[at]];
  }
  let filled = 0;
  for (const run of all.runs) {
    spare.fill(all.runStamps[run], filled, filled += all.starts[run + 1] - all.starts[run]);
  }
  return spare;
}
