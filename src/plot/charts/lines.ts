// Values along an axis, joined by lines.

import { checkOptions, describeValue } from "../../../kernels/checks.ts";
import { ShapeError, showShape, type Tensor } from "../../tensor/internal.ts";
import type { Quantity, Unit, UnitLike } from "../../units/internal.ts";
import { panels } from "../compose.ts";
import { type Figure, figureOf } from "../figure.ts";
import {
  axisRequest,
  checkColor,
  type Data,
  FIGURE_OPTIONS,
  type FigureOptions,
  makeAxis,
  numbersOf,
  sheetOf,
  vectorOf,
} from "../options.ts";
import type { Layer } from "../panel.ts";

/** One curve, a matrix with a column for each curve, or curves by name. */
export type Series = Data | Readonly<Record<string, Data>>;

/** Options of {@linkcode lines}. */
export interface LinesOptions extends FigureOptions {
  /** The legend's entries for the columns of a matrix. */
  names?: readonly string[];
  /** A CSS colour for every curve. By default each has its own. */
  color?: string;
  /** Breaks the lines into dashes. */
  dashed?: boolean;
  /** Holds each value until the next. */
  steps?: boolean;
  /** Marks each point. */
  markers?: boolean;
}

/** Samples of variables over time. A state recorder is one of these. */
export interface Samples {
  /** The names of the variables. */
  readonly variables: readonly string[];
  /** The neuron or synapse of each column. */
  readonly indices: ArrayLike<number>;
  /** The time of each sample. */
  readonly times: Quantity<Tensor>;
  /** One variable, with a row for each sample. */
  get(name: string): Quantity<Tensor>;
}

/** Options of {@linkcode traces}. */
export interface TracesOptions extends LinesOptions {
  /** The variables to show, each in a panel. By default all. */
  variables?: readonly string[];
}

/** The curves of `series`, each of `length` values, all in the unit of the first. */
export function curvesOf(
  series: Series,
  length: number,
  wanted: UnitLike | undefined,
  names?: readonly string[],
): { unit?: Unit; curves: { name?: string; y: Float64Array }[] } {
  const isNamed = describeValue(series) === "an object";
  const entries: [string | undefined, Data][] = isNamed
    ? Object.entries(series)
    : [[undefined, series as Data]];
  let unit: Unit | undefined;
  const curves = entries.flatMap(([key, values]) => {
    const numbers = numbersOf(values, unit ?? wanted);
    const [rows, count = 1] = numbers.shape;
    unit = numbers.unit;
    if (rows !== length || numbers.shape.length > 2) {
      throw new ShapeError(
        `${key ?? "y"} must have ${length} values, or as many rows with a column for each curve, ` +
          `found the shape ${showShape(numbers.shape)}.`,
      );
    }
    if (names !== undefined && !isNamed && names.length !== count) {
      throw new RangeError(`There are ${count} curves and ${names.length} names.`);
    }
    return Array.from({ length: count }, (_, column) => ({
      name: key === undefined ? names?.[column] : count === 1 ? key : `${key} ${column}`,
      y: count === 1
        ? numbers.data
        : new Float64Array(length).map((_, row) => numbers.data[row * count + column]),
    }));
  });
  return { unit, curves };
}

/**
 * Curves over `x`. A value that is not finite leaves a gap.
 *
 * ```ts
 * import { lines } from "saltatory/plot";
 * import { quantity } from "saltatory/units";
 *
 * const current = quantity([0, 100, 200], "pA");
 * lines(current, { fast: quantity([0, 30, 55], "Hz"), slow: quantity([0, 10, 18], "Hz") });
 * ```
 */
export function lines(x: Data, y: Series, options: LinesOptions = {}): Figure {
  checkOptions("lines", options, [
    ...FIGURE_OPTIONS,
    "names",
    "color",
    "dashed",
    "steps",
    "markers",
  ]);
  const { dashed, steps, markers } = options;
  const across = axisRequest("x", options.x, { tight: !markers });
  const up = axisRequest("y", options.y);
  const places = vectorOf("x", x, across.unit);
  const { unit, curves } = curvesOf(y, places.data.length, up.unit, options.names);
  const color = checkColor(options.color);
  const layers = curves.map((curve): Layer => ({
    kind: "line",
    x: places.data,
    ...curve,
    color,
    dashed,
    steps,
    markers,
  }));
  return figureOf(sheetOf({
    x: makeAxis(across, places.unit, [places.data]),
    y: makeAxis(up, unit, curves.map((curve) => curve.y)),
    layers,
  }, options));
}

/** What a state recorder holds: a panel for each variable, with a line for each neuron. */
export function traces(samples: Samples, options: TracesOptions = {}): Figure {
  if (typeof samples?.get !== "function") {
    throw new TypeError(
      `traces takes a state recorder, found ${describeValue(samples)}. lines takes arrays.`,
    );
  }
  checkOptions("traces", options, [
    ...FIGURE_OPTIONS,
    "variables",
    "names",
    "color",
    "dashed",
    "steps",
    "markers",
  ]);
  const { variables = samples.variables, title, height, ...rest } = options;
  const { indices, times } = samples;
  const names = indices.length > 1 ? Array.from(indices, String) : undefined;
  const each = variables.map((name) => {
    const y = typeof rest.y === "string" ? rest.y : { label: name, ...rest.y };
    return lines(times, samples.get(name), {
      names,
      ...rest,
      y,
      height: variables.length > 1 ? 220 : 320,
    });
  });
  return panels(each, { title, height });
}
