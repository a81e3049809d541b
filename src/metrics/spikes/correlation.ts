// How neurons spike together.

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import {
  binOf,
  listSpikes,
  milliseconds,
  type Spikes,
  type TimeWindow,
  wholeBins,
} from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type TimeLike } from "../../units/internal.ts";
import type { BinOptions } from "./rates.ts";
import { binsForVariance, countMoments, firstInBin, trainsOf } from "./trains.ts";

/** Options of {@linkcode crossCorrelogram}. */
export interface CorrelogramOptions extends TimeWindow {
  /** The width of a bin. Bins are centred on its multiples. */
  bin: TimeLike;
  /** The greatest lag, to each side. */
  maxLag: TimeLike;
}

/** Pairs of spikes by the time between them. */
export interface Correlogram {
  /** The middle of each bin. A positive lag has the second neuron spike later. */
  readonly lags: Quantity<Tensor>;
  /** The number of pairs in each bin. */
  readonly counts: Tensor;
}

/**
 * How often the neuron `second` spikes at each lag after `first`. For one neuron with itself, a
 * spike is not paired with itself.
 */
export function crossCorrelogram(
  spikes: Spikes,
  first: number,
  second: number,
  options: CorrelogramOptions,
): Correlogram {
  checkOptions("crossCorrelogram", options, ["bin", "maxLag", "start", "end"]);
  const { neurons, times, size } = listSpikes(spikes, options);
  const [references, others] = [first, second].map((neuron) => {
    checkInteger("A neuron", neuron, 0, size - 1);
    return times.filter((_, at) => neurons[at] === neuron).sort();
  });
  const [width, maxLag] = [
    milliseconds(options.bin, "bin"),
    milliseconds(options.maxLag, "maxLag"),
  ];
  if (maxLag < 0) throw new RangeError(`maxLag must be at least 0, found ${maxLag} ms.`);
  const side = wholeBins(maxLag, width);
  const counts = new Float64Array(2 * side + 1);
  for (const reference of references) {
    const origin = reference - (side + 0.5) * width;
    for (let at = firstInBin(others, origin, width, 0); at < others.length; at++) {
      const bin = binOf(others[at] - origin, width);
      if (bin >= counts.length) break;
      counts[bin]++;
    }
  }
  if (first === second) counts[side] -= references.length;
  const lags = counts.map((_, bin) => Number(((bin - side) * width).toPrecision(15)));
  return { lags: new Quantity(new Tensor(lags), "ms"), counts: new Tensor(counts) };
}

/**
 * Golomb's χ of the spike counts in whole bins: the root of the variance of their mean over the
 * mean of their variances. It is 1 if all neurons spike together, and about 1/√N if they are
 * independent. Without spikes it is NaN.
 */
export function synchrony(spikes: Spikes, options: BinOptions): number {
  checkOptions("synchrony", options, ["bin", "start", "end"]);
  const [list, width] = [listSpikes(spikes, options), milliseconds(options.bin, "bin")];
  const bins = binsForVariance(list, width);
  const varianceOf = (train: Float64Array) => countMoments(train, list.start, width, bins).variance;
  const separate = trainsOf(list).reduce((sum, train) => sum + varianceOf(train), 0);
  return Math.sqrt(
    varianceOf(list.times.toSorted()) / ((list.recorded?.length ?? list.size) * separate),
  );
}
