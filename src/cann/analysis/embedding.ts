import { checkOptions } from "../../../kernels/checks.ts";
import { listSpikes, type Spikes } from "../../io/internal.ts";
import { Tensor, type TensorLike } from "../../tensor/mod.ts";
import type { Quantity, TimeLike } from "../../units/internal.ts";
import {
  checkElements,
  metresOf,
  notNegative,
  positiveSeconds,
  rowsAt,
  seconds,
  secondsOf,
  stepsCovering,
  stepsWithin,
} from "../arguments.ts";
import { checkRecording, motionOf } from "../tasks/trajectory.ts";

/** Options of {@linkcode embedSpikeTrains}. */
export interface EmbeddingOptions {
  /** The width of a bin: 10 ms. */
  readonly bin?: TimeLike;
  /** The standard deviation of the Gaussian that smooths the counts: 50 ms. */
  readonly sigma?: TimeLike;
  /** The animal's path, in metres and seconds. With it, only bins in which it moves are kept. */
  readonly trajectory?: {
    readonly position: TensorLike | Quantity;
    readonly times: TensorLike | Quantity;
  };
  /** The speed that counts as moving, in m/s: 0.025. */
  readonly minSpeed?: number;
}

/** Population activity as a cloud of points. */
export interface SpikeEmbedding {
  /** Bins by neurons, in Hz. */
  readonly rates: Tensor;
  /** The middle of each bin, in seconds. */
  readonly times: Tensor;
  /** The animal's place in each bin, if its path was given. */
  readonly position?: Tensor;
}

/** A Gaussian over whole bins, cut off at 4σ, with a sum of 1. */
function gaussian(sigma: number): Float64Array {
  const reach = Math.round(4 * sigma);
  const weights = new Float64Array(2 * reach + 1)
    .map((_, at) => at === reach ? 1 : Math.exp(-0.5 * ((at - reach) / sigma) ** 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** The bins that lie within the path and in which the animal moves, with its place in each. */
function movingBins(middles: Float64Array, { trajectory, minSpeed }: EmbeddingOptions) {
  const least = notNegative("minSpeed", minSpeed ?? 0.025);
  const times = secondsOf("The path's times", trajectory!.times);
  const recording = { times, position: metresOf("The path", trajectory!.position) };
  checkRecording(recording);
  const { speed, position, velocity } = motionOf(recording);
  const [bins, places]: number[][] = [[], []];
  let next = 1;
  middles.forEach((time, bin) => {
    while (times[next] < time) next++;
    if (time < times[0] || !(speed.data[next] > least)) return;
    bins.push(bin);
    for (const at of [2 * next, 2 * next + 1]) {
      places.push(position.data[at] - velocity.data[at] * (times[next] - time));
    }
  });
  if (bins.length > 0) {
    return { bins, position: new Tensor(Float64Array.from(places), [bins.length, 2]) };
  }
  throw new RangeError(
    `The animal never moves faster than ${least} m/s while spikes are recorded.`,
  );
}

/** Smoothed firing rates, from a spike recorder, what `readSpikes` gives, or `{ indices, times }`. */
export function embedSpikeTrains(spikes: Spikes, options: EmbeddingOptions = {}): SpikeEmbedding {
  checkOptions("embedSpikeTrains", options, ["bin", "sigma", "trajectory", "minSpeed"]);
  const bin = positiveSeconds("bin", options.bin ?? "10 ms");
  const sigma = seconds("sigma", options.sigma ?? "50 ms") / bin;
  const { neurons, times, size, start, end } = listSpikes(spikes);
  const count = Math.max(1, stepsCovering((end - start) / 1000, bin));
  checkElements("The rates", count * Math.max(size, 1));
  checkElements("The Gaussian", 8 * sigma);
  const weights = gaussian(sigma).map((weight) => weight / bin);
  const data = new Float64Array(count * size);
  times.forEach((time, spike) => {
    if (time < start || time > end) return;
    const own = Math.min(count - 1, stepsWithin((time - start) / 1000, bin));
    const first = own - (weights.length >> 1);
    for (let at = Math.max(0, first); at < Math.min(count, first + weights.length); at++) {
      data[at * size + neurons[spike]] += weights[at - first];
    }
  });
  const middles = new Float64Array(count).map((_, at) => start / 1000 + (at + 0.5) * bin);
  const all = { rates: new Tensor(data, [count, size]), times: new Tensor(middles) };
  if (options.trajectory === undefined) return all;
  const { bins, position } = movingBins(middles, options);
  return { rates: rowsAt(all.rates, bins), times: rowsAt(all.times, bins), position };
}
