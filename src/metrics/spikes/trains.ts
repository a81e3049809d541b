// Spikes arranged by neuron and by trial.

import {
  binOf,
  listSpikes,
  type SpikeList,
  type Spikes,
  type TimeWindow,
  wholeBins,
} from "../../io/internal.ts";

/** Each neuron's spike times, in order. */
export function trainsOf({ neurons, times, size }: SpikeList): Float64Array[] {
  const ends = new Uint32Array(size + 1);
  for (const neuron of neurons) ends[neuron + 1]++;
  for (let neuron = 0; neuron < size; neuron++) ends[neuron + 1] += ends[neuron];
  const [grouped, next] = [new Float64Array(times.length), ends.slice()];
  neurons.forEach((neuron, at) => grouped[next[neuron]++] = times[at]);
  return Array.from(
    { length: size },
    (_, neuron) => grouped.subarray(ends[neuron], ends[neuron + 1]).sort(),
  );
}

/** One recording or several, all with the same number of neurons. */
export function trialsOf(spikes: Spikes | readonly Spikes[], window: TimeWindow): SpikeList[] {
  const lists = [spikes].flat().map((trial) => listSpikes(trial, window));
  if (lists.length === 0) throw new RangeError("There is no trial.");
  const size = lists.reduce((most, list) => Math.max(most, list.size), 0);
  return lists.map((list) => ({ ...list, size }));
}

/** The length of a window in ms, which must not be zero. */
export function requireLength({ start, end }: { start: number; end: number }): number {
  if (end > start) return end - start;
  throw new RangeError(
    `The time from ${start} ms to ${end} ms is empty. Give a duration or an end.`,
  );
}

/** The number of whole bins in a recording, of which a variance needs two. */
export function binsForVariance(list: SpikeList, width: number): number {
  const bins = wholeBins(list.end - list.start, width);
  if (bins >= 2) return bins;
  throw new RangeError(
    `A variance needs two bins, and ${list.end - list.start} ms hold ${bins} of ${width} ms.`,
  );
}

/** The position of the first of the sorted `times` that falls into `bin` or a later one. */
export function firstInBin(
  times: Float64Array,
  origin: number,
  width: number,
  bin: number,
): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (binOf(times[middle] - origin, width) < bin) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The mean and variance of a train's counts in `bins` bins, without a count for each empty bin. */
export function countMoments(
  train: Float64Array,
  origin: number,
  width: number,
  bins: number,
): { mean: number; variance: number } {
  let [sum, squares] = [0, 0];
  for (let at = firstInBin(train, origin, width, 0); at < train.length;) {
    const [first, bin] = [at, binOf(train[at] - origin, width)];
    if (bin >= bins) break;
    while (at < train.length && binOf(train[at] - origin, width) === bin) at++;
    sum += at - first;
    squares += (at - first) * (at - first);
  }
  return { mean: sum / bins, variance: (bins * squares - sum * sum) / (bins * bins) };
}

/** The mean, and the mean squared distance from it. */
export function moments(values: Float64Array): { mean: number; variance: number } {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) * (value - mean), 0);
  return { mean, variance: squares / values.length };
}
