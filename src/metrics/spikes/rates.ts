// How often neurons spike.

import { checkOptions } from "../../../kernels/checks.ts";
import {
  allMilliseconds,
  binnedRate,
  binOf,
  listSpikes,
  milliseconds,
  type Spikes,
  type TimeWindow,
  wholeBins,
} from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type TimeLike } from "../../units/internal.ts";
import { firstInBin, requireLength, trialsOf } from "./trains.ts";

/** A part of a recording, in bins. */
export interface BinOptions extends TimeWindow {
  /** The width of a bin, which holds its start and not its end. */
  bin: TimeLike;
}

/** The mean rate of a neuron over time. */
export interface BinnedRates {
  /** The start of each bin. */
  readonly times: Quantity<Tensor>;
  /** The rate in each bin. */
  readonly rates: Quantity<Tensor>;
}

/** Options of {@linkcode psth}. */
export interface PsthOptions extends BinOptions {
  /** The times of the stimuli. `start` and `end` then count from each, and `end` is needed. */
  events?: Quantity<Tensor> | readonly TimeLike[];
}

function binnedRates(rates: Float64Array, start: number, width: number): BinnedRates {
  const times = rates.map((_, bin) => Number((start + bin * width).toPrecision(15)));
  return {
    times: new Quantity(new Tensor(times), "ms"),
    rates: new Quantity(new Tensor(rates), "Hz"),
  };
}

/**
 * Each neuron's spikes for each second. A neuron that was not recorded has NaN.
 *
 * ```ts
 * import { firingRates } from "saltatory/metrics";
 * import { quantity } from "saltatory/units";
 *
 * const spikes = { indices: [0, 1, 0], times: quantity([2, 3, 9], "ms"), duration: "100 ms" } as const;
 * `${firingRates(spikes)}`; // "[20, 10] Hz"
 * ```
 */
export function firingRates(spikes: Spikes, window: TimeWindow = {}): Quantity<Tensor> {
  checkOptions("firingRates", window, ["start", "end"]);
  const list = listSpikes(spikes, window);
  const length = requireLength(list);
  const counts = new Float64Array(list.size).fill(list.recorded ? NaN : 0);
  for (const neuron of Array.from(list.recorded ?? [])) counts[neuron] = 0;
  for (const neuron of list.neurons) counts[neuron]++;
  return new Quantity(new Tensor(counts.map((count) => 1000 * count / length)), "Hz");
}

/** The mean rate of the recorded neurons in each bin. A shorter last bin counts its own time. */
export function populationRate(spikes: Spikes, options: BinOptions): BinnedRates {
  checkOptions("populationRate", options, ["bin", "start", "end"]);
  const [list, width] = [listSpikes(spikes, options), milliseconds(options.bin, "bin")];
  return binnedRates(binnedRate(list, width), list.start, width);
}

/**
 * The peri-stimulus time histogram: a neuron's mean rate over trials, in whole bins. A trial is a
 * recording, counted from its own start, or with `events` the time around each event. A bin is
 * averaged over the trials that were recorded for all of it.
 *
 * ```ts
 * import { psth } from "saltatory/metrics";
 * import { quantity } from "saltatory/units";
 *
 * const spikes = { indices: [0, 0], times: quantity([12, 53], "ms"), duration: "80 ms" } as const;
 * psth(spikes, { events: ["10 ms", "50 ms"], start: "-5 ms", end: "10 ms", bin: "5 ms" }).rates;
 * // [0, 200, 0] Hz
 * ```
 */
export function psth(spikes: Spikes | readonly Spikes[], options: PsthOptions): BinnedRates {
  checkOptions("psth", options, ["bin", "start", "end", "events"]);
  const lists = trialsOf(spikes, {});
  const events = options.events && allMilliseconds(options.events, "events");
  if (events && options.end === undefined) throw new TypeError(`psth needs an "end" with events.`);
  const width = milliseconds(options.bin, "bin");
  const start = options.start === undefined ? 0 : milliseconds(options.start, "start");
  const end = options.end === undefined
    ? lists.reduce((longest, list) => Math.max(longest, list.end - list.start), 0)
    : milliseconds(options.end, "end");
  const counts = new Float64Array(wholeBins(requireLength({ start, end }), width));
  const watched = new Float64Array(counts.length);
  for (const list of lists) {
    const times = list.times.toSorted();
    for (const event of events ?? [list.start]) {
      const origin = event + start;
      const first = Math.max(0, -binOf(origin - list.start, width));
      const after = Math.min(counts.length, binOf(list.end - origin, width));
      for (let bin = first; bin < after; bin++) watched[bin] += list.recorded?.length ?? list.size;
      for (let at = firstInBin(times, origin, width, first); at < times.length; at++) {
        const bin = binOf(times[at] - origin, width);
        if (bin >= after) break;
        counts[bin]++;
      }
    }
  }
  return binnedRates(
    counts.map((count, bin) => 1000 * count / (watched[bin] * width)),
    start,
    width,
  );
}
