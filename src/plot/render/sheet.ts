// Lays out a sheet's panels, with their titles, legends and colour bars, as one SVG.

import * as Plot from "@observablehq/plot";
import type { Box, ColorScale, Panel, Sheet } from "../panel.ts";
import { type Ruler, rulerOf } from "./axes.ts";
import { colorDomain, layerColors } from "./colors.ts";
import { marksOf } from "./marks.ts";
import { textElement, textWidth } from "./markup.ts";

/** The first is the font that comes with the package. */
export const FONTS = "DejaVu Sans, Verdana, sans-serif";
const FONT_SIZE = 11;
const LINE = 18;
const BAR_WIDTH = 12;
/** A longer legend would say nothing, as colours repeat. */
const MAX_LEGEND_ENTRIES = 10;
const LABEL = 'text-anchor="middle" font-size="12"';

type Placed = Sheet["panels"][number];

/** The page's own document in a browser, and otherwise a stand-in. */
const document = (globalThis as { document?: unknown }).document ??
  new (await import("linkedom")).DOMParser().parseFromString("<html></html>", "text/html");

function widest(ruler: Ruler): number {
  return Math.max(0, ...ruler.ticks.map((tick) => textWidth(ruler.format(tick), FONT_SIZE)));
}

/** What Plot draws, without its own `<svg>` and style sheet, which would hold for a whole page. */
function plotted(box: Box, area: Box, x: Ruler, y: Ruler, marks: Plot.Markish[]): string {
  const svg = Plot.plot({
    document: document as Plot.PlotOptions["document"],
    width: box.width,
    height: box.height,
    marginLeft: area.left,
    marginTop: area.top,
    marginRight: box.width - area.left - area.width,
    marginBottom: box.height - area.top - area.height,
    x: x.scale,
    y: y.scale,
    marks: [...marks, Plot.frame({ stroke: "#6b7280" })],
  }) as unknown as { children: Iterable<{ localName: string; outerHTML: string }> };
  const parts = [...svg.children].filter((child) => child.localName !== "style");
  return `<g text-anchor="middle">${parts.map((child) => child.outerHTML).join("")}</g>`;
}

function tickOptions({ ticks, format }: Ruler) {
  // On a logarithmic axis, Plot would leave out some labels of a `tickFormat`.
  return { ticks, text: format, tickSize: 4, label: null };
}

function uprightLabel(text: string, x: number, area: Box): string {
  const y = area.top + area.height / 2;
  return textElement(text, x, y, `${LABEL} transform="rotate(-90 ${x} ${y})"`);
}

function barRuler(scale: ColorScale, height: number): Ruler {
  return rulerOf({ ...scale, range: colorDomain(scale) }, height, 45);
}

function colorBar(scale: ColorScale, box: Box, beside: Box): string {
  const area = { ...beside, left: beside.left + beside.width + 10, width: BAR_WIDTH };
  const ruler = barRuler(scale, area.height);
  const [low, high] = colorDomain(scale);
  const at = (share: number) =>
    scale.log ? low * (high / low) ** share : low + (high - low) * share;
  const y = new Float64Array(257).map((_, edge) => at(edge / 256));
  const values = new Float64Array(256).map((_, cell) => at((cell + 0.5) / 256));
  const across = { extent: [0, 1], tight: true } as const;
  const layers = [{ kind: "cells", x: Float64Array.of(0, 1), y, values }] as const;
  const marks = marksOf({ x: across, y: scale, color: scale, layers }, area);
  const axis = Plot.axisY({ ...tickOptions(ruler), anchor: "right" });
  return plotted(box, area, rulerOf(across, 1, 1), ruler, [...marks, axis]) +
    uprightLabel(ruler.label, area.left + BAR_WIDTH + widest(ruler) + 22, area);
}

/** The legend's entries, in lines of at most `width` pixels. */
function legend(
  panel: Panel,
  left: number,
  top: number,
  width: number,
): { svg: string; height: number } {
  const colors = layerColors(panel.layers);
  const entries = panel.layers.flatMap((layer, at) =>
    layer.name === undefined ? [] : [{ layer, color: colors[at] }]
  );
  if (entries.length === 0 || entries.length > MAX_LEGEND_ENTRIES) return { svg: "", height: 0 };
  let [x, y] = [left, top + LINE / 2];
  const parts = entries.map(({ layer, color }) => {
    const length = 30 + textWidth(`${layer.name}`, FONT_SIZE);
    if (x > left && x + length > left + width + 10) [x, y] = [left, y + LINE];
    const dashes = layer.kind === "line" && layer.dashed ? ' stroke-dasharray="5 4"' : "";
    const swatch = layer.kind === "line"
      ? `<path d="M${x} ${y}h14" stroke="${color}" stroke-width="2"${dashes}/>`
      : `<rect x="${x + 4}" y="${y - 5}" width="10" height="10" fill="${color}"/>`;
    const text = textElement(layer.name!, x + 19, y + 4);
    x += length;
    return swatch + text;
  });
  return { svg: parts.join(""), height: y + LINE / 2 - top };
}

function sideMargins({ y, color, box }: Placed): [number, number] {
  const up = rulerOf(y, box.height - 60, 45);
  const bar = color && barRuler(color, box.height - 60);
  return [
    Math.max(52, Math.ceil(widest(up) + (up.label ? 34 : 16))),
    bar ? Math.ceil(BAR_WIDTH + widest(bar) + (bar.label ? 42 : 26)) : 22,
  ];
}

function drawPanel(panel: Placed, [left, right]: number[]): string {
  const { box, title } = panel;
  const width = Math.max(10, box.width - left - right);
  const below = title ? 28 : 6;
  const key = legend(panel, left, below, width);
  const top = below + key.height + 2;
  const x = rulerOf(panel.x, width, 80);
  const slants = panel.x.names !== undefined && (widest(x) + 4) * x.ticks.length > width;
  const ticksHeight = slants ? Math.ceil(20 + 0.7 * widest(x)) : 26;
  const bottom = panel.x.bare ? 6 : ticksHeight + (x.label ? LINE : 0);
  const area = { left, top, width, height: Math.max(10, box.height - top - bottom) };
  const y = rulerOf(panel.y, box.height - 60, 45);
  const axisX = Plot.axisX({
    ...tickOptions(x),
    tickRotate: slants ? -45 : 0,
    ...panel.x.bare && { text: null },
  });
  return [
    `<g transform="translate(${box.left} ${box.top})">`,
    plotted(box, area, x, y, [...marksOf(panel, area), axisX, Plot.axisY(tickOptions(y))]),
    title ? textElement(title, left, 21, 'font-size="13"') : "",
    key.svg,
    x.label && !panel.x.bare ? textElement(x.label, left + width / 2, box.height - 9, LABEL) : "",
    y.label ? uprightLabel(y.label, 17, area) : "",
    panel.color ? colorBar(panel.color, box, area) : "",
    "</g>",
  ].join("");
}

/** The elements of a sheet. */
export function drawSheet({ panels, headings }: Sheet): string {
  const margins = panels.map(sideMargins);
  const drawn = panels.map((panel) => {
    // Panels above one another share their margins, so that their axes line up.
    const inLine = margins.filter((_, at) =>
      panels[at].box.left === panel.box.left && panels[at].box.width === panel.box.width
    );
    return drawPanel(panel, [0, 1].map((side) => Math.max(...inLine.map((pair) => pair[side]))));
  });
  const titles = headings.map(({ text, box }) =>
    textElement(text, box.left + box.width / 2, box.top + 22, 'text-anchor="middle" font-size="15"')
  );
  return [...drawn, ...titles].join("");
}

/** A document of the size of `sheet` around `elements`. */
export function svgDocument({ width, height }: Sheet, elements: string): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}" font-family="${FONTS}" font-size="${FONT_SIZE}" ` +
    `color="#111827" fill="currentColor"><rect width="100%" height="100%" fill="white"/>${elements}</svg>\n`;
}
