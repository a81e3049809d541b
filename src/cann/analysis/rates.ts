// Firing rates over time and over a stimulus.

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { type Figure, lines } from "../../plot/mod.ts";
import { asTensor, ShapeError } from "../../tensor/internal.ts";
import {
  arange,
  max,
  min,
  ones,
  segmentSum,
  take,
  type Tensor,
  type TensorLike,
} from "../../tensor/mod.ts";
import type { TimeLike } from "../../units/internal.ts";
import { quantity } from "../../units/mod.ts";
import { checkFinite, matrixOf, positiveSeconds } from "../arguments.ts";
import { figureOptions, type PlotConfig, PlotConfigs } from "./plot_config.ts";

/** Options of {@linkcode tuningCurve}. */
export interface TuningOptions {
  /** The number of equal bins over the range of the stimulus: 30. */
  readonly bins?: number;
  /** The neurons to take. By default all. */
  readonly neurons?: readonly number[];
}

/** Mean rates as a function of a stimulus. */
export interface TuningCurve {
  /** The middle of each bin. */
  readonly stimulus: Tensor;
  /** Bins by neurons. A bin without samples holds NaN. */
  readonly rates: Tensor;
  /** The neuron of each column. */
  readonly neurons: readonly number[];
}

function stepsByNeurons(rates: TensorLike): Tensor {
  const all = asTensor(rates);
  return matrixOf(
    "The rates",
    all.ndim > 2 ? all.reshape([all.shape[0], -1]) : all,
    "steps by neurons",
  );
}

/** The mean of steps by neurons over time (`"neuron"`), or over the neurons (`"population"`). */
export function averageFiringRate(rates: TensorLike): Record<"neuron" | "population", Tensor> {
  const matrix = stepsByNeurons(rates);
  return { neuron: matrix.mean({ axis: 0 }), population: matrix.mean({ axis: 1 }) };
}

/** The population's mean rate over time, from steps by neurons that are `dt` apart. */
export function firingRatePlot(rates: TensorLike, dt: TimeLike, config: PlotConfig = {}): Figure {
  const { population } = averageFiringRate(rates);
  const times = quantity(arange(population.size).mul(1000 * positiveSeconds("dt", dt)), "ms");
  return lines(times, population, figureOptions(PlotConfigs.firingRatePlot(config)));
}

/** Each neuron's mean rate in bins of a stimulus that has one value for each step. */
export function tuningCurve(
  stimulus: TensorLike,
  rates: TensorLike,
  options: TuningOptions = {},
): TuningCurve {
  checkOptions("tuningCurve", options, ["bins", "neurons"]);
  const values = checkFinite("The stimulus", asTensor(stimulus));
  const matrix = stepsByNeurons(rates);
  const [steps, size] = matrix.shape;
  if (values.size !== steps) {
    throw new ShapeError(`The stimulus has ${values.size} values, and the rates ${steps} rows.`);
  }
  const bins = checkInteger("bins", options.bins ?? 30, 1, 100_000);
  const neurons = Array.from(
    options.neurons ?? arange(size).data,
    (at) => checkInteger("A neuron", at, 0, size - 1),
  );
  const least = min(values).item();
  const width = (max(values).item() - least) / bins || 1;
  const binOf = Int32Array.from(
    values.data,
    (x) => Math.min(bins - 1, Math.floor((x - least) / width)),
  );
  const total = (rows: Tensor) => segmentSum(rows, binOf, bins);
  return {
    stimulus: arange(bins).add(0.5).mul(width).add(least),
    rates: total(take(matrix, neurons, { axis: 1 }).astype("f64")).div(total(ones([steps, 1]))),
    neurons,
  };
}

/** A line for each neuron of a {@linkcode tuningCurve}. */
export function tuningCurvePlot(curve: TuningCurve, config: PlotConfig = {}): Figure {
  return lines(curve.stimulus, curve.rates, {
    ...figureOptions(PlotConfigs.tuningCurvePlot(config)),
    names: curve.neurons.map((neuron) => `neuron ${neuron}`),
  });
}
