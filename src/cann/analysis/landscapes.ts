// A network's activity over its feature space, which the CANN literature calls an energy landscape.

import { type Figure, heatMap, lines, overlay } from "../../plot/mod.ts";
import { asTensor, isRecord, ShapeError, showShape } from "../../tensor/internal.ts";
import type { Tensor, TensorLike } from "../../tensor/mod.ts";
import { animateRows, figureOptions, type PlotConfig, PlotConfigs } from "./plot_config.ts";

/** Curves by name, each as its positions and its values. */
export type LandscapeData = Readonly<Record<string, readonly [TensorLike, TensorLike]>>;

/** Settings of a landscape in two dimensions. */
export interface SheetConfig extends PlotConfig {
  /** The position of each column, and of each row, such as a model's `x`. */
  readonly positions?: TensorLike;
}

function curvesOf(dataSets: LandscapeData, axes: 1 | 2): [string, Tensor, Tensor][] {
  const entries = isRecord(dataSets) ? Object.entries(dataSets) : [];
  if (
    entries.length === 0 || entries.some(([, pair]) => !Array.isArray(pair) || pair.length !== 2)
  ) {
    throw new TypeError("Expected curves by name, as in { u: [positions, values] }.");
  }
  return entries.map(([name, pair]) => {
    const [x, y] = pair.map((each) => asTensor(each));
    if (y.ndim === axes && y.shape.at(-1) === x.size) return [name, x, y];
    throw new ShapeError(
      `"${name}" has ${x.size} positions, so its values need the shape ` +
        `(${axes === 2 ? "steps, " : ""}${x.size}). Found ${showShape(y.shape)}.`,
    );
  });
}

/** Activity over a ring, at one time. */
export function energyLandscape1DStatic(dataSets: LandscapeData, config: PlotConfig = {}): Figure {
  const options = figureOptions(PlotConfigs.energyLandscape1DStatic(config));
  return overlay(curvesOf(dataSets, 1).map(([name, x, y]) => lines(x, { [name]: y }, options)));
}

/** Activity over a ring as time goes by. Values have a row for each step. */
export function energyLandscape1DAnimation(
  dataSets: LandscapeData,
  config: PlotConfig = {},
): Figure {
  const curves = curvesOf(dataSets, 2);
  const steps = curves.map(([, , y]) => y.shape[0]);
  if (new Set(steps).size > 1) {
    throw new ShapeError(`The curves need the same number of steps, found ${steps.join(", ")}.`);
  }
  return animateRows(
    steps[0],
    PlotConfigs.energyLandscape1DAnimation(config),
    (row, _, settings) =>
      energyLandscape1DStatic(
        Object.fromEntries(curves.map(([name, x, y]) => [name, [x, y.slice(row)]])),
        settings,
      ),
  );
}

/** Activity over a sheet, at one time. */
export function energyLandscape2DStatic(values: TensorLike, config: SheetConfig = {}): Figure {
  const { positions, ...rest } = config;
  const settings = PlotConfigs.energyLandscape2DStatic(rest);
  const scale = { label: settings.clabel, scheme: settings.scheme };
  return heatMap(values, {
    ...figureOptions(settings),
    columns: positions,
    rows: positions,
    scale,
  });
}

/** Activity over a sheet as time goes by, from steps by rows by columns. */
export function energyLandscape2DAnimation(values: TensorLike, config: SheetConfig = {}): Figure {
  const { positions, ...rest } = config;
  const sheets = asTensor(values);
  if (sheets.ndim !== 3) {
    throw new ShapeError(`Expected steps by rows by columns, found ${showShape(sheets.shape)}.`);
  }
  return animateRows(
    sheets.shape[0],
    PlotConfigs.energyLandscape2DAnimation(rest),
    (row, _, settings) => energyLandscape2DStatic(sheets.slice(row), { ...settings, positions }),
  );
}
