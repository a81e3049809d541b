// How regularly neurons spike. Variances divide by n, as NumPy's and Elephant's do.

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { listSpikes, milliseconds, type Spikes, type TimeWindow } from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type TimeLike } from "../../units/internal.ts";
import { binsForVariance, countMoments, moments, trainsOf, trialsOf } from "./trains.ts";

/** Options of {@linkcode interspikeIntervals}. */
export interface IntervalOptions extends TimeWindow {
  /** The one neuron to look at. */
  neuron?: number;
}

/** Options of {@linkcode fanoFactor}. */
export interface FanoOptions extends TimeWindow {
  /** For one recording: the length of the windows in which spikes are counted. */
  bin?: TimeLike;
}

function intervalsOf(train: Float64Array): Float64Array {
  return train.slice(1).map((time, at) => time - train[at]);
}

/** The times between the successive spikes of each neuron, one neuron after another. */
export function interspikeIntervals(
  spikes: Spikes,
  options: IntervalOptions = {},
): Quantity<Tensor> {
  checkOptions("interspikeIntervals", options, ["neuron", "start", "end"]);
  const { neuron } = options;
  const all = trainsOf(listSpikes(spikes, options));
  const trains = neuron === undefined
    ? all
    : [all[checkInteger("neuron", neuron, 0, all.length - 1)]];
  const intervals = trains.flatMap((train) => Array.from(intervalsOf(train)));
  return new Quantity(new Tensor(Float64Array.from(intervals)), "ms");
}

/**
 * For each neuron, the standard deviation of its intervals over their mean: 0 for a clock, and 1
 * for a Poisson process. A neuron with fewer than three spikes has NaN.
 */
export function coefficientOfVariation(spikes: Spikes, window: TimeWindow = {}): Tensor {
  checkOptions("coefficientOfVariation", window, ["start", "end"]);
  return new Tensor(Float64Array.from(trainsOf(listSpikes(spikes, window)), (train) => {
    const { mean, variance } = moments(intervalsOf(train));
    return train.length < 3 ? NaN : Math.sqrt(variance) / mean;
  }));
}

/**
 * For each neuron, the variance of its spike count over the mean: across trials, or across the whole
 * bins of one recording. A silent neuron has NaN.
 */
export function fanoFactor(spikes: Spikes | readonly Spikes[], options: FanoOptions = {}): Tensor {
  checkOptions("fanoFactor", options, ["bin", "start", "end"]);
  const lists = trialsOf(spikes, options);
  if ((lists.length === 1) === (options.bin === undefined)) {
    throw new TypeError(`fanoFactor takes several trials, or one recording and a "bin".`);
  }
  const trials = lists.map(trainsOf);
  const width = options.bin === undefined ? undefined : milliseconds(options.bin, "bin");
  const bins = width === undefined ? 0 : binsForVariance(lists[0], width);
  return new Tensor(Float64Array.from(trials[0], (train, neuron) => {
    const { mean, variance } = width === undefined
      ? moments(Float64Array.from(trials, (trains) => trains[neuron].length))
      : countMoments(train, lists[0].start, width, bins);
    return variance / mean;
  }));
}
