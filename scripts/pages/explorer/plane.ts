/// <reference lib="dom" />
// The plane of scale and connections, and the layers that are drawn on it.

import { capacityOf } from "../../../src/bench/grid.ts";
import type { Palette } from "./palettes.ts";
import type { Scene } from "./scene.ts";
import type { Sample } from "./selection.ts";
import { add, type Axis, BOTTOM, HALO, INK, LEFT, pathOf, RIGHT, Sheet, TOP } from "./sheet.ts";
import type { Surface } from "./surface.ts";
import { showCount, showTick } from "./wording.ts";

/** How a line looks. */
export type Stroke = Readonly<
  { stroke: string; "stroke-width": number; "stroke-dasharray"?: string }
>;

const SHADES = 256;
/** A piece of a contour bends on linear axes. */
const SHARES = [0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1];
const COLUMNS = Array.from({ length: (RIGHT - LEFT) / 2 + 1 }, (_, at) => LEFT + 2 * at);

/** The red, green, blue and opacity of each shade. */
function shadesOf(palette: Palette): Uint32Array {
  const strip = new OffscreenCanvas(SHADES, 1).getContext("2d")!;
  for (let shade = 0; shade < SHADES; shade++) {
    strip.fillStyle = palette.colorAt(shade / (SHADES - 1));
    strip.fillRect(shade, 0, 1, 1);
  }
  return new Uint32Array(strip.getImageData(0, 0, SHADES, 1).data.buffer);
}

/** A sheet whose axes hold every row of the scene. */
export class Plane extends Sheet {
  readonly x: Axis;
  readonly y: Axis;
  readonly #scene: Scene;
  readonly #labels: (readonly [number, number])[] = [];

  constructor(scene: Scene, title: string) {
    super(scene, title);
    const { rows, limits } = this.#scene = scene;
    const across = `scale (× ${showCount(limits.neuronsPerScale)} neurons)`;
    this.x = this.axis("x", across, rows.map(({ scale }) => scale), showTick);
    this.y = this.axis(
      "y",
      "connections of a neuron",
      rows.map((row) => row.connections),
      showTick,
    );
  }

  readonly placeOf = ({ scale, connections }: Omit<Sample, "value">): [number, number] => [
    this.x(scale),
    this.y(connections),
  ];

  /** Colours each pixel by the surface. */
  fill(surface: Surface, palette: Palette): void {
    const [width, height] = [RIGHT - LEFT, BOTTOM - TOP];
    const image = new ImageData(width, height);
    const [pixels, shades] = [new Uint32Array(image.data.buffer), shadesOf(palette)];
    const scales = Array.from({ length: width }, (_, at) => this.x.invert(LEFT + at + 0.5));
    for (let row = 0; row < height; row++) {
      const connections = this.y.invert(TOP + row + 0.5);
      for (let column = 0; column < width; column++) {
        const value = surface.at(scales[column], connections);
        if (!(value > 0)) continue;
        pixels[row * width + column] = shades[Math.round(palette.shareOf(value) * (SHADES - 1))];
      }
    }
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d")!.putImageData(image, 0, 0);
    add(this.plot, "image", { x: LEFT, y: TOP, width, height, href: canvas.toDataURL() });
  }

  /** Draws a contour line, and says whether there was one. Its label keeps away from the others. */
  contour(surface: Surface, level: number, stroke: Stroke, label?: string): boolean {
    const pieces = surface.contour(level).map(([from, to]) =>
      SHARES.map((share) => {
        const [scale, connections] = [0, 1].map((at) => from[at] * (to[at] / from[at]) ** share);
        return { scale, connections };
      })
    );
    if (pieces.length === 0) return false;
    const d = pieces.map((piece) => pathOf(piece.map(this.placeOf))).join("");
    add(this.plot, "path", {
      d,
      "data-level": level,
      fill: "none",
      "stroke-linecap": "round",
      ...stroke,
    });
    const room = ([x, y]: readonly [number, number]) =>
      Math.min(
        ...[x - LEFT, RIGHT - x, y - TOP, BOTTOM - y],
        ...this.#labels.map((other) => Math.hypot(other[0] - x, other[1] - y)),
      );
    const [spot] = pieces.map((piece) => piece[4]).filter((middle) => !this.whyMasked(middle))
      .map(this.placeOf).sort((a, b) => room(b) - room(a));
    if (label && spot && room(spot) > 20) {
      this.#labels.push(spot);
      const place = { x: spot[0], y: spot[1] + 4, "text-anchor": "middle", "font-size": 11 };
      add(this.plot, "text", { ...place, ...HALO }, label);
    }
    return true;
  }

  /** Marks the samples, in colour if there is a palette. */
  dots(samples: readonly Sample[], palette?: Palette): void {
    for (const sample of samples) {
      const [cx, cy] = this.placeOf(sample);
      const look = palette
        ? {
          r: samples.length > 300 ? 5 : 9,
          fill: palette.colorAt(palette.shareOf(sample.value)),
          stroke: INK,
        }
        : { r: 2.2, fill: INK, stroke: "white" };
      add(this.plot, "circle", { cx, cy, ...look, "stroke-width": 0.8 });
    }
  }

  /** Draws connections as a function of neurons. The legend says if none of it is in view. */
  curve(name: string, height: (neurons: number) => number, stroke: Stroke): void {
    const places = this.#trace(height);
    const d = pathOf(places);
    add(this.plot, "path", {
      d,
      fill: "none",
      stroke: "white",
      "stroke-width": stroke["stroke-width"] + 2,
      opacity: 0.7,
    });
    add(this.plot, "path", { d, fill: "none", "data-line": name, ...stroke });
    const isInView = places.some(([, y]) => y >= TOP && y <= BOTTOM);
    this.legend(isInView ? name : `${name} (out of view)`, stroke);
  }

  /** Which limit a size is past, if any. */
  whyMasked({ scale, connections }: Omit<Sample, "value">): string | undefined {
    const { neurons, synapses } = capacityOf(this.#scene.limits);
    if (connections > scale * neurons) return "more connections than neurons";
    if (connections * scale * neurons <= synapses) return undefined;
    return `more than ${showCount(this.#scene.limits.limitGb)} GiB`;
  }

  /** Covers what is past the limits, and draws those that are in view. */
  mask(): void {
    const { limits } = this.#scene;
    const { synapses } = capacityOf(limits);
    const hatch = add(this.svg, "pattern", {
      id: "hatch",
      width: 7,
      height: 7,
      patternUnits: "userSpaceOnUse",
      patternTransform: "rotate(20)",
    });
    add(hatch, "rect", { width: 7, height: 7, fill: "#f3f4f6" });
    add(hatch, "rect", { width: 1, height: 7, fill: "#d1d5db" });
    const edge = this.#trace((neurons) => Math.min(neurons, synapses / neurons));
    const d = `${pathOf([...edge, [RIGHT, TOP - 9], [LEFT, TOP - 9]])}Z`;
    add(this.plot, "path", { d, id: "mask", fill: "url(#hatch)" });
    for (
      const [name, height, stroke] of [
        [`${showCount(limits.limitGb)} GiB`, (neurons: number) => synapses / neurons, "#7c3aed"],
        ["nConn = nPre", (neurons: number) => neurons, "#6b7280"],
      ] as const
    ) {
      if (this.#trace(height).every(([, y]) => y < TOP)) continue;
      this.curve(name, height, { stroke, "stroke-width": 1.8 });
    }
  }

  #trace(height: (neurons: number) => number): [number, number][] {
    return COLUMNS.map((x) => {
      const connections = height(this.x.invert(x) * this.#scene.limits.neuronsPerScale);
      const y = this.y(Math.min(1e30, Math.max(1e-30, connections)));
      return [x, Math.min(BOTTOM + 9, Math.max(TOP - 9, y))];
    });
  }
}
