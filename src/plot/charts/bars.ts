// Bars: of given heights, and of counts in bins.

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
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
import { domainOf, type Extent, type Layer } from "../panel.ts";
import { curvesOf, type Series } from "./lines.ts";

const MAX_BINS = 10_000;

/** Options of {@linkcode bars}. */
export interface BarsOptions extends FigureOptions {
  /** A CSS colour. */
  color?: string;
}

/** Options of {@linkcode histogram}. */
export interface HistogramOptions extends BarsOptions {
  /** The number of equal bins over the range of x. By default a number that gives round edges. */
  bins?: number;
  /** Scales the bars to an area of 1. */
  density?: boolean;
  /** Its entry in the legend. */
  name?: string;
}

/**
 * A bar at each place or name. Several series stand side by side.
 *
 * ```ts
 * import { bars } from "saltatory/plot";
 *
 * bars(["L2/3", "L4"], { model: [0.9, 4.4], data: [0.6, 1.2] }, { y: { unit: "Hz" } });
 * ```
 */
export function bars(
  x: Data | readonly string[],
  heights: Series,
  options: BarsOptions = {},
): Figure {
  checkOptions("bars", options, [...FIGURE_OPTIONS, "color"]);
  const names = Array.isArray(x) && typeof x[0] === "string" ? x as string[] : undefined;
  const across = axisRequest("x", options.x, { names, tight: true });
  const up = axisRequest("y", options.y);
  const places = vectorOf("x", names?.map((_, at) => at) ?? x as Data, across.unit);
  const { unit, curves } = curvesOf(heights, places.data.length, up.unit);
  const sorted = places.data.toSorted();
  const gap = sorted.reduce(
    (least, place, at) => Math.min(least, place - sorted[at - 1] || Infinity),
    Infinity,
  );
  const room = Number.isFinite(gap) ? gap : 1;
  const width = room * (names || curves.length > 1 ? 0.8 : 1) / curves.length;
  const edge = (at: number) => places.data.map((place) => place + (at - curves.length / 2) * width);
  const color = checkColor(options.color);
  return figureOf(sheetOf({
    x: makeAxis(across, places.unit, [[
      sorted[0] - room / 2,
      sorted[sorted.length - 1] + room / 2,
    ]]),
    y: makeAxis(up, unit, [[0], ...curves.map((curve) => curve.y)]),
    layers: curves.map((curve, at): Layer => ({
      kind: "bars",
      x: edge(at),
      x2: edge(at + 1),
      ...curve,
      color,
    })),
  }, options));
}

/** The least of 1, 2 or 5 times a power of ten that is at least `width`. */
export function roundWidth(width: number): number {
  const exponent = Math.floor(Math.log10(width));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((round) =>
    round >= width
  ) ?? width;
}

function binEdges(
  values: Float64Array,
  [least, greatest]: Extent,
  bins: number | undefined,
  log?: boolean,
) {
  const count = bins ?? Math.min(80, Math.max(8, Math.ceil(3 * Math.cbrt(values.length))));
  const spaced = (length: number, edge: (at: number) => number) =>
    Float64Array.from({ length: length + 1 }, (_, at) => edge(at));
  if (log) {
    return spaced(
      count,
      (at) => at === count ? greatest : least * (greatest / least) ** (at / count),
    );
  }
  if (bins) {
    return spaced(count, (at) => at === count ? greatest : least + (greatest - least) * at / count);
  }
  const round = roundWidth((greatest - least) / count);
  // Whole numbers sit in the middle of their bins.
  const shift = values.every(Number.isInteger) && round <= 1 ? 0.5 : 0;
  const width = shift ? 1 : round;
  const first = Math.floor((least + shift) / width);
  const length = Math.max(1, Math.ceil((greatest + shift) / width) - first);
  return spaced(length, (at) => +((first + at) * width - shift).toPrecision(15));
}

/**
 * How many values fall into each bin. A bin holds its lower edge, and the last also its upper one.
 *
 * ```ts
 * import { histogram } from "saltatory/plot";
 * import { quantity } from "saltatory/units";
 *
 * histogram(quantity([12, 15, 15, 31], "ms"), { x: "interval" });
 * ```
 */
export function histogram(values: Data, options: HistogramOptions = {}): Figure {
  checkOptions("histogram", options, [...FIGURE_OPTIONS, "bins", "density", "color", "name"]);
  const { density, name } = options;
  const bins = options.bins === undefined
    ? undefined
    : checkInteger("bins", options.bins, 1, MAX_BINS);
  const across = axisRequest("x", options.x, { tight: true });
  const { data, unit } = numbersOf(values, across.unit);
  const edges = binEdges(data, domainOf(makeAxis(across, unit, [data])), bins, across.log);
  const counts = new Float64Array(edges.length - 1);
  let total = 0;
  for (const value of data) {
    if (!(value >= edges[0] && value <= edges[counts.length])) continue;
    let [low, high] = [0, counts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (value >= edges[middle]) low = middle;
      else high = middle;
    }
    counts[low]++;
    total++;
  }
  const y = density
    ? counts.map((count, at) => count / total / (edges[at + 1] - edges[at]))
    : counts;
  const up = axisRequest("y", options.y, { label: density ? "density" : "count", whole: !density });
  const color = checkColor(options.color);
  return figureOf(sheetOf({
    x: makeAxis(across, unit, [edges]),
    y: makeAxis(up, density ? unit?.pow(-1) : undefined, [[0], y]),
    layers: [{ kind: "bars", x: edges.slice(0, -1), x2: edges.slice(1), y, color, name }],
  }, options));
}
