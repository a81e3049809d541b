/// <reference lib="dom" />
// The picture that every view draws on. It holds all that an exported image needs.

import { scaleLinear, scaleLog } from "d3-scale";
import { valuesOf } from "../../sweep/results.ts";
import type { Scene } from "./scene.ts";
import { DEFINING } from "./selection.ts";
import { extentOf } from "./surface.ts";

export const [WIDTH, HEIGHT] = [1040, 660];
/** The edges of the plot. */
export const [LEFT, RIGHT, TOP, BOTTOM] = [78, 920, 92, 582];
export const [INK, MUTED] = ["#111827", "#6b7280"];
/** Keeps text legible on any colour. */
export const HALO = {
  stroke: "white",
  "stroke-width": 3,
  "stroke-linejoin": "round",
  "paint-order": "stroke",
};

type Attributes = Readonly<Record<string, string | number>>;

/** From values to places in the picture. */
export interface Axis {
  (value: number): number;
  invert(place: number): number;
}

/** Adds an element. Its text is never parsed. */
export function add(
  parent: Element | null,
  tag: string,
  attributes: Attributes,
  text = "",
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  // XML cannot hold these, so an exported image would not open.
  element.textContent = text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
  parent?.append(element);
  return element;
}

/** The text, cut to a number of characters. */
export const cut = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

/** The path through some places. */
export const pathOf = (places: readonly (readonly number[])[]): string =>
  `M${places.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;

/** Round values from `low` to `high`, about evenly spaced in their logarithms, and at most `most`. */
export function roundValues(low: number, high: number, most: number): number[] {
  const within = (value: number) => value >= low * 0.999999 && value <= high * 1.000001;
  if (high / low < 6) return scaleLinear().domain([low, high]).ticks(most * 0.6).filter(within);
  const first = Math.floor(Math.log10(low));
  const powers = Array.from(
    { length: Math.ceil(Math.log10(high)) - first + 1 },
    (_, at) => first + at,
  );
  const [fine, coarse, decades] = [[1, 2, 5], [1, 3], [1]].map((digits) =>
    powers.flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`))).filter(within)
  );
  return [fine, coarse].find(({ length }) => length <= most) ??
    decades.filter((_, at) => at % Math.ceil(decades.length / most) === 0);
}

/** A titled picture with a plot in it. */
export class Sheet {
  readonly svg = add(null, "svg", {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    width: WIDTH,
    height: HEIGHT,
    "font-family": "system-ui, sans-serif",
    "font-size": 12,
    fill: INK,
  }) as SVGSVGElement;
  /** What is drawn here is cut off at the plot's edges. */
  readonly plot: SVGElement;
  readonly #logarithmic: boolean;
  readonly #grid: SVGElement;
  #legendEnd = LEFT;

  constructor({ rows, field, filters, logarithmic }: Scene, title: string) {
    const { svg } = this;
    const frame = { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP };
    const settings = [...new Set([...DEFINING, ...filters.keys()])].flatMap((column) => {
      const values = valuesOf(rows, column);
      return values.length === 1 && column !== field ? `${column} ${values[0]}` : [];
    }).join(" · ");
    const machine = ["gpu", "cpu", "runtime"].flatMap((column) => valuesOf(rows, column))
      .filter((name) => name !== "none").join("  ·  ");
    add(svg, "rect", { width: WIDTH, height: HEIGHT, fill: "white" });
    add(svg, "text", { x: LEFT, y: 30, "font-size": 18, "font-weight": 600 }, cut(title, 85));
    add(svg, "text", { x: LEFT, y: 50, fill: MUTED }, cut(settings, 145));
    add(svg, "text", { x: LEFT, y: HEIGHT - 12, fill: MUTED, "font-size": 11 }, cut(machine, 155));
    add(add(svg, "clipPath", { id: "frame" }), "rect", frame);
    this.#grid = add(svg, "g", { stroke: "#e5e7eb" });
    this.plot = add(svg, "g", { "clip-path": "url(#frame)" });
    add(svg, "rect", { ...frame, fill: "none", stroke: "#9ca3af" });
    this.#logarithmic = logarithmic;
  }

  /** Draws an axis that holds `values`. */
  axis(
    side: "x" | "y",
    label: string,
    values: readonly number[],
    show: (tick: number) => string,
  ): Axis {
    const [least, most] = extentOf(values);
    const margin = most === least ? 2 : (most / least) ** 0.035;
    const scale = this.#logarithmic
      ? scaleLog().domain([least / margin, most * margin])
      : scaleLinear().domain([0, most * 1.04]);
    scale.range(side === "x" ? [LEFT, RIGHT] : [BOTTOM, TOP]);
    const [low, high] = scale.domain();
    const ticks: number[] = this.#logarithmic ? roundValues(low, high, 13) : scale.ticks(8);
    for (const at of ticks.map(scale) as number[]) {
      add(this.#grid, "path", {
        d: side === "x" ? `M${at},${TOP}V${BOTTOM + 5}` : `M${LEFT - 5},${at}H${RIGHT}`,
      });
    }
    this.label(side, label, ticks.map((tick) => [scale(tick), show(tick)]));
    return scale;
  }

  /** Writes an axis's name, and its ticks at their places. */
  label(side: "x" | "y", label: string, ticks: readonly (readonly [number, string])[]): void {
    for (const [at, text] of ticks) {
      const place = side === "x"
        ? { x: at, y: BOTTOM + 19, "text-anchor": "middle" }
        : { x: LEFT - 9, y: at + 4, "text-anchor": "end" };
      add(this.svg, "text", place, text);
    }
    const transform = side === "x"
      ? `translate(${(LEFT + RIGHT) / 2},${BOTTOM + 42})`
      : `translate(18,${(TOP + BOTTOM) / 2}) rotate(-90)`;
    add(this.svg, "text", { transform, "text-anchor": "middle", "font-size": 13 }, label);
  }

  /** Adds a line to the legend above the plot. */
  legend(name: string, stroke: Attributes): void {
    const [x, y, text] = [this.#legendEnd, TOP - 16, cut(name, 48)];
    add(this.svg, "path", { d: `M${x},${y}h24`, ...stroke });
    add(this.svg, "text", { x: x + 29, y: y + 4, "font-size": 11.5 }, text);
    const ruler = document.createElement("canvas").getContext("2d")!;
    ruler.font = "11.5px system-ui, sans-serif";
    this.#legendEnd += 44 + ruler.measureText(text).width;
  }
}

/** Whether a place is in the plot. */
export const isInPlot = (x: number, y: number): boolean =>
  x >= LEFT && x <= RIGHT && y >= TOP && y <= BOTTOM;

/** The item that is nearest to a place, if it is within `reach`. */
export function nearest<Item>(
  items: readonly Item[],
  placeOf: (item: Item) => readonly [number, number],
  [x, y]: readonly [number, number],
  reach: number,
): Item | undefined {
  let found;
  for (const item of items) {
    const place = placeOf(item);
    const distance = Math.hypot(place[0] - x, place[1] - y);
    if (distance <= reach) [found, reach] = [item, distance];
  }
  return found;
}
