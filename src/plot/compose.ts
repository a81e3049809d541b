// Figures made of figures: side by side, on top of each other, and one after another.

import { checkInteger, checkOptions, describeValue } from "../../kernels/checks.ts";
import { Quantity } from "../units/internal.ts";
import { contentOf, type Figure, figureOf } from "./figure.ts";
import { MAX_SIDE } from "./options.ts";
import { type Axis, type Box, extentOf, type Layer, type Sheet } from "./panel.ts";

const HEADING_HEIGHT = 30;
const MAX_FRAMES = 2000;

/** Options of {@linkcode panels}. */
export interface PanelsOptions {
  /** Figures in a row. With the default of 1 they stand in a column. */
  columns?: number;
  /** Text above them all. */
  title?: string;
  /** The width in pixels, to which they are stretched. By default each keeps its own. */
  width?: number;
  /** The height in pixels, to which they are stretched. */
  height?: number;
}

/** Options of {@linkcode animation}. */
export interface AnimationOptions {
  /** From 0.1 to 50. The default is 10. */
  framesPerSecond?: number;
}

function stills(owner: string, figures: Iterable<Figure>): Sheet[] {
  const sheets: Sheet[] = [];
  for (const figure of Symbol.iterator in Object(figures) ? figures : []) {
    const { frames } = contentOf(figure);
    if (frames.length > 1) throw new TypeError(`${owner} takes still figures. Animate its result.`);
    if (sheets.push(frames[0]) > MAX_FRAMES) {
      throw new RangeError(`${owner} takes at most ${MAX_FRAMES} figures.`);
    }
  }
  if (sheets.length > 0) return sheets;
  throw new TypeError(`${owner} needs a list of figures, found ${describeValue(figures)}.`);
}

/** A sheet's parts, stretched into `target`. */
function placed(sheet: Sheet, target: Box): Pick<Sheet, "panels" | "headings"> {
  const [across, down] = [target.width / sheet.width, target.height / sheet.height];
  const move = <Part extends { box: Box }>(part: Part): Part => ({
    ...part,
    box: {
      left: Math.round(target.left + part.box.left * across),
      top: Math.round(target.top + part.box.top * down),
      width: Math.round(part.box.width * across),
      height: Math.round(part.box.height * down),
    },
  });
  return { panels: sheet.panels.map(move), headings: sheet.headings.map(move) };
}

/**
 * Several figures as one, row by row. A last row that is not full is stretched.
 *
 * ```ts
 * import { histogram, lines, panels } from "saltatory/plot";
 *
 * panels([lines([0, 1, 2], [1, 4, 9]), histogram([1, 2, 2, 3])], { columns: 2 });
 * ```
 */
export function panels(figures: Iterable<Figure>, options: PanelsOptions = {}): Figure {
  checkOptions("panels", options, ["columns", "title", "width", "height"]);
  const sheets = stills("panels", figures);
  const columns = checkInteger("columns", options.columns ?? 1, 1);
  const rows = Array.from({ length: Math.ceil(sheets.length / columns) }, (_, row) => {
    const members = sheets.slice(row * columns, (row + 1) * columns);
    const width = members.reduce((sum, sheet) => sum + sheet.width, 0);
    return { members, width, height: Math.max(...members.map((sheet) => sheet.height)) };
  });
  let top = options.title ? HEADING_HEIGHT : 0;
  const natural = rows.reduce((sum, row) => sum + row.height, 0);
  const widest = Math.max(...rows.map((row) => row.width));
  const width = checkInteger("The figure's width", options.width ?? widest, 160, MAX_SIDE);
  const height = checkInteger(
    "The figure's height",
    options.height ?? top + natural,
    120,
    MAX_SIDE,
  );
  const stretch = (height - top) / natural;
  const parts = rows.flatMap((row) => {
    let left = 0;
    const inRow = row.members.map((sheet) => {
      const box = {
        left,
        top,
        width: sheet.width * width / row.width,
        height: row.height * stretch,
      };
      left += box.width;
      return placed(sheet, box);
    });
    top += row.height * stretch;
    return inRow;
  });
  const box = { left: 0, top: 0, width, height: HEADING_HEIGHT };
  const own = options.title ? [{ text: options.title, box }] : [];
  return figureOf({
    width,
    height,
    panels: parts.flatMap((part) => part.panels),
    headings: [...own, ...parts.flatMap((part) => part.headings)],
  });
}

/** What turns a number along `from` into one along `to`. Bare numbers stay as they are. */
function factor(from: Axis | undefined, to: Axis | undefined): number {
  return from?.unit && to?.unit ? new Quantity(1, from.unit).toDecimal(to.unit) : 1;
}

/** `first`, reaching as far as each of `axes` does. */
function covering<Kind extends Axis>(first: Kind, axes: (Axis | undefined)[]): Kind {
  const spans = axes.map((axis) => axis?.extent.map((end) => end * factor(axis, first)) ?? []);
  return { ...first, extent: extentOf(spans) };
}

type Panel = Sheet["panels"][number];

/** The layers of `panel`, in the units of `target`. */
function converted(panel: Panel, target: Panel): Layer[] {
  const [across, up] = [factor(panel.x, target.x), factor(panel.y, target.y)];
  const factors = {
    x: across,
    x2: across,
    dx: across,
    y: up,
    dy: up,
    values: factor(panel.color, target.color),
  };
  return panel.layers.map((layer) => {
    const scaled: Record<string, unknown> = { ...layer };
    for (const [key, by] of Object.entries(factors)) {
      if (by !== 1) scaled[key] &&= (scaled[key] as Float64Array).map((value) => value * by);
    }
    return scaled as unknown as Layer;
  });
}

/**
 * Figures drawn on the same axes, which take their labels, units and size from the first.
 *
 * ```ts
 * import { lines, overlay, scatter } from "saltatory/plot";
 *
 * overlay([scatter([1, 2], [2.1, 3.9]), lines([0, 3], { fit: [0, 6] }, { dashed: true })]);
 * ```
 */
export function overlay(figures: Iterable<Figure>): Figure {
  const [base, ...others] = stills("overlay", figures);
  if (others.some((sheet) => sheet.panels.length > 1)) {
    throw new TypeError("Only the first figure of an overlay may have several panels.");
  }
  const all = [base, ...others].map((sheet) => sheet.panels[0]);
  const color = all.find((panel) => panel.color)?.color;
  const target = { ...all[0], color: color && covering(color, all.map((panel) => panel.color)) };
  const merged = {
    ...target,
    x: covering(target.x, all.map((panel) => panel.x)),
    y: covering(target.y, all.map((panel) => panel.y)),
    layers: all.flatMap((panel) => converted(panel, target)),
  };
  return figureOf({ ...base, panels: [merged, ...base.panels.slice(1)] });
}

/**
 * Figures shown one after another, in a loop. Axes and colour scales stand still: each covers all
 * frames, unless a frame gives it a range.
 *
 * ```ts
 * import { animation, lines } from "saltatory/plot";
 *
 * animation([1, 2, 3].map((gain) => lines([0, 1], [0, gain], { title: `gain ${gain}` })));
 * ```
 */
export function animation(figures: Iterable<Figure>, options: AnimationOptions = {}): Figure {
  checkOptions("animation", options, ["framesPerSecond"]);
  const { framesPerSecond = 10 } = options;
  if (!(typeof framesPerSecond === "number" && framesPerSecond >= 0.1 && framesPerSecond <= 50)) {
    throw new RangeError(
      `framesPerSecond must be from 0.1 to 50, found ${describeValue(framesPerSecond)}.`,
    );
  }
  const sheets = stills("animation", figures);
  const outline = (sheet: Sheet) =>
    `${sheet.width} × ${sheet.height} in ${sheet.panels.length} panels`;
  const odd = sheets.findIndex((sheet) => outline(sheet) !== outline(sheets[0]));
  if (odd >= 0) {
    throw new RangeError(
      `Frame 0 is ${outline(sheets[0])}, and frame ${odd} is ${outline(sheets[odd])}.`,
    );
  }
  const shared = sheets[0].panels.map((first, at) => {
    const along = (name: "x" | "y" | "color") => sheets.map((sheet) => sheet.panels[at][name]);
    const color = first.color && covering(first.color, along("color"));
    return { ...first, x: covering(first.x, along("x")), y: covering(first.y, along("y")), color };
  });
  const steady = <Kind extends Axis>(own: Kind, common: Axis = own): Kind => ({
    ...own,
    unit: common.unit,
    extent: common.extent,
    range: own.range?.map((end) => end * factor(own, common)),
  });
  const frames = sheets.map((sheet) => ({
    ...sheet,
    panels: sheet.panels.map((panel, at) => ({
      ...panel,
      x: steady(panel.x, shared[at].x),
      y: steady(panel.y, shared[at].y),
      color: panel.color && steady(panel.color, shared[at].color),
      layers: converted(panel, shared[at]),
    })),
  }));
  return figureOf({ frames, framesPerSecond });
}
