// Each kind of layer as marks of Observable Plot.

import * as Plot from "@observablehq/plot";
import { type Box, domainOf, type Layer, type Panel } from "../panel.ts";
import { Bitmap } from "./bitmap.ts";
import { colorMap, layerColors, rgbOf } from "./colors.ts";

/** A panel with more points than this shows them as an image. */
const MAX_ELEMENTS = 4000;
const SVG = "http://www.w3.org/2000/svg";

/** A mark that paints pixels. */
function painted(area: Box, paint: (bitmap: Bitmap) => void): Plot.RenderFunction {
  return (_index, scales, _values, _dimensions, context) => {
    const bitmap = new Bitmap(area, scales.x!, scales.y!);
    paint(bitmap);
    const image = context.document.createElementNS(SVG, "image");
    for (const [name, value] of Object.entries(bitmap.attributes())) {
      image.setAttribute(name, `${value}`);
    }
    return image;
  };
}

/** The points that decide a line's look: of a run within one column, its ends and extremes. */
function outline({ x, y }: Layer, { x: axis }: Panel, area: Box): number[] {
  const warp = axis.log ? Math.log : Number;
  const [least, greatest] = domainOf(axis).map((end) => warp(end));
  const columns = 2 * area.width;
  const columnOf = (at: number) =>
    Number.isFinite(y[at])
      ? Math.max(
        -1,
        Math.min(columns + 1, Math.floor((warp(x[at]) - least) / (greatest - least) * columns)),
      )
      : NaN;
  const isDense = x.length > 2 * columns;
  const kept: number[] = [];
  for (let first = 0, last = 0; first < x.length; first = ++last) {
    const column = columnOf(first);
    let [lowest, highest] = [first, first];
    while (isDense && last + 1 < x.length && Object.is(columnOf(last + 1), column)) {
      if (y[++last] < y[lowest]) lowest = last;
      if (y[last] > y[highest]) highest = last;
    }
    kept.push(...new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), last]));
  }
  return kept;
}

/** The marks of a panel whose plotting area is `area`. */
export function marksOf(panel: Panel, area: Box): Plot.Markish[] {
  const colors = layerColors(panel.layers);
  const colorOf = panel.color && colorMap(panel.color);
  const isCrowded = MAX_ELEMENTS <
    panel.layers.reduce(
      (sum, { kind, x }) => sum + (kind === "dots" || kind === "ticks" ? x.length : 0),
      0,
    );
  const bothBars = panel.layers.filter(({ kind }) => kind === "bars").length > 1;
  const [spanX, spanY] = [panel.x, panel.y].map(domainOf).map(([least, greatest]) =>
    greatest - least
  );
  const shown = (values: Float64Array, log?: boolean) => (at: number) =>
    log && values[at] <= 0 ? NaN : values[at];

  return panel.layers.map((layer, index): Plot.Markish => {
    const color = colors[index];
    if (color !== "none") rgbOf(color);
    const all = () => Array.from(layer.x, (_, at) => at);
    const place = { x: shown(layer.x, panel.x.log), y: shown(layer.y, panel.y.log), clip: true };
    switch (layer.kind) {
      case "line":
        return Plot.line(outline(layer, panel, area), {
          ...place,
          stroke: color,
          strokeWidth: panel.layers.length > 12 || layer.steps ? 1 : 1.5,
          strokeDasharray: layer.dashed ? "5 4" : undefined,
          curve: layer.steps ? "step-after" : "linear",
          marker: layer.markers ? "circle" : undefined,
        });
      case "bars":
        return Plot.rect(all(), {
          x1: place.x,
          x2: (at: number) => layer.x2[at],
          y1: panel.y.log ? domainOf(panel.y)[0] / 10 : 0,
          y2: place.y,
          fill: color,
          fillOpacity: bothBars ? 0.7 : 1,
          insetRight: layer.x.length * 6 < area.width ? 1 : 0,
          shapeRendering: "crispEdges",
          clip: true,
        });
      case "arrows":
        return Plot.vector(all().filter((at) => layer.dx[at] !== 0 || layer.dy[at] !== 0), {
          ...place,
          rotate: (at: number) =>
            Math.atan2(layer.dx[at] * area.width / spanX, layer.dy[at] * area.height / spanY) *
            180 / Math.PI,
          length: 12,
          stroke: color,
          strokeWidth: 1,
        });
      case "ticks": {
        if (isCrowded) {
          return painted(area, (bitmap) => bitmap.ticks(layer.x, layer.y, rgbOf(color)));
        }
        const half = Math.max(0.4, spanY / area.height);
        const [y1, y2] = [-half, half].map((shift) => (at: number) => layer.y[at] + shift);
        return Plot.ruleX(all(), {
          x: place.x,
          y1,
          y2,
          stroke: color,
          strokeWidth: 1.3,
          clip: true,
        });
      }
      case "dots": {
        const { values, radius } = layer;
        const own = values ? undefined : rgbOf(color);
        const colorAt = (at: number) => own ?? colorOf!(values![at]);
        if (isCrowded) {
          return painted(area, (bitmap) => bitmap.dots(layer.x, layer.y, radius, colorAt));
        }
        const fill = values ? { value: (at: number) => `rgb(${colorAt(at)})`, scale: null } : color;
        return Plot.dot(all().filter(colorAt), { ...place, r: radius, fill, fillOpacity: 0.8 });
      }
      case "cells":
        return painted(area, (bitmap) => bitmap.cells(layer.x, layer.y, layer.values, colorOf!));
    }
  });
}
