// Sampled signals that equations call like functions.

import { checkOptions } from "../../kernels/checks.ts";
import { external } from "../../kernels/ir/mod.ts";
import { showShape, type Tensor } from "../tensor/internal.ts";
import {
  asQuantity,
  type Dimension,
  DIMENSIONLESS,
  magnitudeIn,
  type Operand,
  Quantity,
  scalarIn,
  SI,
  type TimeLike,
  type UnitSystem,
} from "../units/internal.ts";
import { TIME } from "./functions.ts";
import type { Callable } from "./lower.ts";
import type { SeriesTable } from "./program.ts";
import { measured } from "./term.ts";

/** A signal sampled at equal intervals from time 0. {@linkcode timeSeries} makes one. */
export interface TimeSeries {
  /** The number of samples, and then the number of indices if it has any. */
  readonly shape: readonly number[];
  /** The dimension of its values. */
  readonly dimension: Dimension;
  /** How long each sample holds. */
  readonly dt: Quantity;
}

const samples = new WeakMap<object, Quantity>();

/**
 * A signal to give among a model's `parameters`. Equations call it as `name(t)`, or as
 * `name(t, i)` if `values` has a row for each time and a column for each index. A sample holds for
 * `dt`, and the last one holds for ever. The values are copied.
 *
 * ```ts
 * import { defineNeuron, timeSeries } from "saltatory/equations";
 * import { quantity } from "saltatory/units";
 *
 * defineNeuron({
 *   equations: "dv/dt = (pulse(t) - v) / (10*ms) : volt",
 *   parameters: { pulse: timeSeries(quantity([0, 20, 0], "mV"), { dt: "50 ms" }) },
 * });
 * ```
 */
export function timeSeries(values: Operand, options: { readonly dt: TimeLike }): TimeSeries {
  checkOptions("timeSeries", options, ["dt"]);
  const interval = scalarIn(SI, options.dt, TIME, "The dt of a time series");
  if (!(interval > 0 && interval < Infinity)) {
    throw new RangeError(
      `The dt of a time series must be positive and finite, found ${options.dt}.`,
    );
  }
  const { shape, size, dim, unit, mantissa } = asQuantity(values);
  if (shape.length < 1 || shape.length > 2 || size === 0) {
    throw new RangeError(
      "A time series needs values of the shape [times] or [times, indices], " +
        `found ${showShape(shape)}.`,
    );
  }
  const data = Float64Array.from((mantissa as Tensor).data);
  const faulty = data.findIndex((value) => !Number.isFinite(value));
  if (faulty >= 0) {
    const sample = Math.floor(faulty / (shape[1] ?? 1));
    throw new RangeError(
      `A time series must be finite, found ${data[faulty]} in sample ${sample}.`,
    );
  }
  const dt = asQuantity(options.dt);
  const series = Object.freeze({ shape: Object.freeze([...shape]), dimension: dim, dt });
  samples.set(series, new Quantity(asQuantity(data).mantissa, unit));
  return series;
}

/** Whether `value` came from {@linkcode timeSeries}. */
export function isTimeSeries(value: unknown): value is TimeSeries {
  return samples.has(value as object);
}

/** The samples as bare numbers in `system`. */
export function tableOf(series: TimeSeries, system: UnitSystem): SeriesTable {
  const { data } = magnitudeIn(system, samples.get(series), series.dimension, "Samples") as Tensor;
  const interval = scalarIn(system, series.dt, TIME, "The dt of a time series");
  return { values: data as Float64Array, columns: series.shape[1] ?? 1, interval };
}

/** The function that reads `series`, as an `External` of this name. */
export function seriesCallable(name: string, { shape, dimension }: TimeSeries): Callable {
  return {
    arity: shape.length,
    lower([time, index]) {
      const args = [measured(time, TIME, `the time at which ${name} is read`)];
      if (index !== undefined) args.push(measured(index, DIMENSIONLESS, `the index of ${name}`));
      return { value: external(name, "f64", args), dimension, type: "float" };
    },
  };
}
