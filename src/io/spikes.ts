// Spikes as plain data: what recorders and files give, and what figures and statistics take.

import { checkInteger, describeValue } from "../../kernels/checks.ts";
import { asTensor, type Tensor } from "../tensor/internal.ts";
import {
  magnitudeIn,
  NEST_UNITS,
  parseUnit,
  type Quantity,
  scalarIn,
  type TimeLike,
} from "../units/internal.ts";

const TIME = parseUnit("ms").dim;
const MAX_NEURONS = 2 ** 28;
const MAX_BINS = 1e8;
/** 0.3 / 0.1 is 2.9999999999999996, and a spike at 0.3 ms still belongs to the fourth bin. */
const ROUNDING = 1e-7;

/** Who spiked when, in any order. A spike recorder is one of these. */
export interface Spikes {
  /** Each spike's neuron. */
  readonly indices: ArrayLike<number>;
  /** Each spike's time. */
  readonly times: Quantity<Tensor>;
  /** The number of neurons. By default it ends with the last that spiked. */
  readonly size?: number;
  /** The neurons that were watched, if not all were. */
  readonly recorded?: ArrayLike<number>;
  /** When the recording began. By default at 0. */
  readonly start?: TimeLike;
  /** How long it went on. By default up to the last spike. */
  readonly duration?: TimeLike;
}

/** A part of a recording. */
export interface TimeWindow {
  /** Its first moment. By default that of the recording. */
  start?: TimeLike;
  /** The moment after its last. By default the end of the recording. */
  end?: TimeLike;
}

/** Checked spikes, with times in ms. */
export interface SpikeList {
  readonly neurons: Uint32Array;
  readonly times: Float64Array;
  readonly size: number;
  readonly recorded?: ArrayLike<number>;
  readonly start: number;
  readonly end: number;
}

/** A finite time in ms. */
export function milliseconds(time: TimeLike, what: string): number {
  const value = scalarIn(NEST_UNITS, time, TIME, what);
  if (Number.isFinite(value)) return value;
  throw new RangeError(`${what} must be finite, found ${value} ms.`);
}

/** Finite times in ms. */
export function allMilliseconds(times: unknown, what: string): Float64Array {
  const { data } = asTensor(magnitudeIn(NEST_UNITS, times, TIME, what));
  for (let at = 0; at < data.length; at++) {
    if (!Number.isFinite(data[at])) throw new RangeError(`${what}[${at}] is ${data[at]}.`);
  }
  return data instanceof Float64Array ? data : Float64Array.from(data);
}

/** The spikes within a window, or all of them. */
export function listSpikes(spikes: Spikes, window: TimeWindow = {}): SpikeList {
  const indices = spikes?.indices;
  if (typeof indices?.length !== "number") {
    throw new TypeError(
      `Expected a spike recorder, or { indices, times }, found ${describeValue(spikes)}. ` +
        "For a recorder of Nest, use toSpikes.",
    );
  }
  const all = allMilliseconds(spikes.times, "times");
  if (all.length !== indices.length) {
    throw new RangeError(`There are ${indices.length} indices and ${all.length} times.`);
  }
  const limit = checkInteger("size", spikes.size ?? MAX_NEURONS, 0, MAX_NEURONS);
  const given = (time: TimeLike | undefined, what: string, otherwise: number) =>
    time === undefined ? otherwise : milliseconds(time, what);
  const [from, to] = [given(window.start, "start", -Infinity), given(window.end, "end", Infinity)];
  const [neurons, times] = [new Uint32Array(all.length), new Float64Array(all.length)];
  let [count, highest, first, last] = [0, -1, 0, 0];
  for (let at = 0; at < all.length; at++) {
    const neuron = indices[at];
    if (neuron >>> 0 !== neuron || neuron >= limit) {
      checkInteger(`indices[${at}]`, neuron, 0, limit - 1);
    }
    highest = Math.max(highest, neuron);
    first = Math.min(first, all[at]);
    last = Math.max(last, all[at]);
    if (all[at] < from - ROUNDING || all[at] >= to - ROUNDING) continue;
    neurons[count] = neuron;
    times[count++] = all[at];
  }
  const began = given(spikes.start, "start", first);
  const ended = began + given(spikes.duration, "duration", last - began);
  const [start, end] = [from > -Infinity ? from : began, to < Infinity ? to : ended];
  if (end < start) {
    throw new RangeError(`The window ends at ${end} ms, before its start at ${start} ms.`);
  }
  return {
    neurons: neurons.subarray(0, count),
    times: times.subarray(0, count),
    size: spikes.size ?? highest + 1,
    recorded: spikes.recorded,
    start,
    end,
  };
}

/** The number of bins of `width` that `length` holds whole. */
export function wholeBins(length: number, width: number): number {
  if (!(width > 0)) throw new RangeError(`bin must be more than 0, found ${width} ms.`);
  const count = Math.floor(length / width + ROUNDING);
  if (count <= MAX_BINS) return count;
  throw new RangeError(`Bins of ${width} ms would be ${count}, and the limit is ${MAX_BINS}.`);
}

/** The bin that holds the time `offset` after the first bin's start. */
export function binOf(offset: number, width: number): number {
  return Math.floor(offset / width + ROUNDING);
}

/** The mean rate of a neuron, in Hz, in bins of `width` ms. A shorter last bin counts its own time. */
export function binnedRate(list: SpikeList, width: number): Float64Array {
  const length = list.end - list.start;
  const whole = wholeBins(length, width);
  const rates = new Float64Array(whole + Number(length / width - whole > ROUNDING));
  for (const time of list.times) {
    // A recording holds the spike at its last moment.
    if (time > list.end + ROUNDING) continue;
    rates[Math.min(binOf(time - list.start, width), rates.length - 1)]++;
  }
  const neurons = Math.max(1, list.recorded?.length ?? list.size);
  return rates.map((count, bin) =>
    1000 * count / (neurons * (bin < whole ? width : length - bin * width))
  );
}
