// Matrices as colours.

import { checkInteger, checkOptions, describeValue } from "../../../kernels/checks.ts";
import { ShapeError, showShape, Tensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import { type Figure, figureOf } from "../figure.ts";
import {
  type AxisRequest,
  axisRequest,
  type ColorOptions,
  colorsOf,
  type Data,
  FIGURE_OPTIONS,
  type FigureOptions,
  makeAxis,
  numbersOf,
  sheetOf,
  vectorOf,
} from "../options.ts";
import { extentOf } from "../panel.ts";

/** A larger weight matrix is drawn in blocks. */
const MAX_BLOCKS = 400;

/** Options of {@linkcode heatMap}. */
export interface HeatMapOptions extends FigureOptions {
  /** The middle of each column, in rising order, or its name. By default its number. */
  columns?: Data | readonly string[];
  /** The same for each row. Places rise upwards; names and numbers run down from the top. */
  rows?: Data | readonly string[];
  /** The scale of colours, or just its label. */
  scale?: string | ColorOptions;
}

/** Synapses as a list. */
export interface WeightedEdges {
  /** Each one's source. */
  readonly sources: ArrayLike<number>;
  /** Each one's target. */
  readonly targets: ArrayLike<number>;
  /** Each one's weight, or one for all. The default is 1. */
  readonly weights?: Data;
}

/** Options of {@linkcode weightMatrix}. */
export interface WeightMatrixOptions extends FigureOptions {
  /** The numbers of sources and targets in a list of synapses. By default as many as appear. */
  shape?: readonly [number, number];
  /** The scale of colours, or just its label. */
  scale?: string | ColorOptions;
}

function cellAxis(
  what: string,
  given: Data | readonly string[] | undefined,
  count: number,
  request: AxisRequest,
) {
  const names = Array.isArray(given) && typeof given[0] === "string"
    ? given as string[]
    : undefined;
  const counted = given === undefined || names !== undefined;
  const places = counted
    ? Float64Array.from({ length: names?.length ?? count }, (_, at) => at)
    : given as Data;
  const { data, unit } = vectorOf(what, places, request.unit, count);
  if (!data.every((place, at) => Number.isFinite(place) && !(place <= data[at - 1]))) {
    throw new RangeError(`${what} must be finite and rise.`);
  }
  const [to, from] = request.log ? [Math.log, Math.exp] : [Number, Number];
  const place = (at: number) => to(data[Math.max(0, Math.min(count - 1, at))]);
  const edges = new Float64Array(count + 1).map((_, at) => (place(at - 1) + place(at)) / 2);
  edges[0] = count === 1 ? place(0) - 0.5 : 2 * place(0) - edges[1];
  edges[count] = count === 1 ? place(0) + 0.5 : 2 * place(count - 1) - edges[count - 1];
  const shown = edges.map((edge) => from(edge));
  const reversed = counted && what === "rows";
  return {
    edges: shown,
    axis: makeAxis({ tight: true, whole: counted, names, reversed, ...request }, unit, [shown]),
  };
}

/**
 * A matrix as colours. NaN is left blank. Cells that share a pixel show their mean.
 *
 * ```ts
 * import { heatMap } from "saltatory/plot";
 *
 * heatMap([[1, 2, 3], [4, 5, 6]], { columns: [10, 20, 30], x: "input", scale: "gain" });
 * ```
 */
export function heatMap(matrix: Data, options: HeatMapOptions = {}): Figure {
  checkOptions("heatMap", options, [...FIGURE_OPTIONS, "columns", "rows", "scale"]);
  const { data, shape, scale } = colorsOf(matrix, options.scale);
  if (shape.length !== 2 || data.length === 0) {
    throw new ShapeError(
      `A heat map needs a matrix with cells, found the shape ${showShape(shape)}.`,
    );
  }
  const across = cellAxis("columns", options.columns, shape[1], axisRequest("x", options.x));
  const up = cellAxis("rows", options.rows, shape[0], axisRequest("y", options.y));
  const layers = [{ kind: "cells", x: across.edges, y: up.edges, values: data }] as const;
  return figureOf(sheetOf({ x: across.axis, y: up.axis, color: scale, layers }, options, 560, 440));
}

/** The mean weight of all pairs in each block, or NaN where the block has no synapse. */
function blocksOf({ sources, targets, weights = 1 }: WeightedEdges, shape?: readonly number[]) {
  const { data, unit, shape: given } = numbersOf(weights);
  if (targets?.length !== sources.length || (given.length > 0 && data.length !== sources.length)) {
    throw new RangeError(
      `There are ${sources.length} sources, ${targets?.length} targets and ${data.length} weights.`,
    );
  }
  const [rows, columns] = [sources, targets].map((ends, axis) => {
    const [least, greatest] = extentOf([ends]);
    const size = checkInteger(
      `shape[${axis}]`,
      shape?.[axis] ?? Math.max(0, greatest) + 1,
      Math.max(0, greatest) + 1,
    );
    if (least < 0) throw new RangeError(`A neuron's index is at least 0, found ${least}.`);
    const step = Math.ceil(size / MAX_BLOCKS);
    const count = Math.ceil(size / step);
    return {
      step,
      count,
      edges: new Float64Array(count + 1).map((_, at) => Math.min(at * step, size) - 0.5),
    };
  });
  const means = new Float64Array(rows.count * columns.count).fill(NaN);
  for (let at = 0; at < sources.length; at++) {
    const [row, column] = [
      Math.floor(sources[at] / rows.step),
      Math.floor(targets[at] / columns.step),
    ];
    const pairs = (rows.edges[row + 1] - rows.edges[row]) *
      (columns.edges[column + 1] - columns.edges[column]);
    const cell = row * columns.count + column;
    means[cell] = (means[cell] || 0) + data[given.length > 0 ? at : 0] / pairs;
  }
  const values = new Quantity(new Tensor(means, [rows.count, columns.count]), unit);
  return {
    values: unit ? values : values.mantissa,
    x: columns.edges,
    y: rows.edges,
    pooled: rows.step * columns.step > 1,
  };
}

/**
 * Weights with a row for each source and a column for each target, from a matrix or a list of
 * synapses. Positive ones are red, negative ones blue, and absent ones blank.
 *
 * ```ts
 * import { weightMatrix } from "saltatory/plot";
 *
 * weightMatrix({ sources: [0, 1, 2], targets: [1, 2, 0], weights: [0.5, 1, -2] });
 * ```
 */
export function weightMatrix(
  weights: Data | WeightedEdges,
  options: WeightMatrixOptions = {},
): Figure {
  checkOptions("weightMatrix", options, [...FIGURE_OPTIONS, "shape", "scale"]);
  const { shape, scale: given, ...rest } = options;
  const own = typeof given === "string" ? { label: given } : given;
  const scale = { label: "weight", ...own?.log ? {} : { center: 0 }, ...own };
  const [x, y] = [
    axisRequest("x", rest.x, { label: "target" }),
    axisRequest("y", rest.y, { label: "source" }),
  ];
  if (describeValue(weights) !== "an object" && !("sources" in Object(weights))) {
    return heatMap(weights as Data, { ...rest, x, y, scale });
  }
  if (!("sources" in Object(weights))) {
    throw new TypeError("weightMatrix takes a matrix, or { sources, targets, weights }.");
  }
  const blocks = blocksOf(weights as WeightedEdges, shape);
  const colors = colorsOf(
    blocks.values,
    blocks.pooled && !own?.label ? { ...scale, label: "mean weight of all pairs" } : scale,
  );
  return figureOf(sheetOf(
    {
      x: makeAxis({ ...x, tight: true, whole: true }, undefined, [blocks.x]),
      y: makeAxis({ ...y, tight: true, whole: true, reversed: true }, undefined, [blocks.y]),
      color: colors.scale,
      layers: [{ kind: "cells", x: blocks.x, y: blocks.y, values: colors.data }],
    },
    rest,
    560,
    440,
  ));
}
