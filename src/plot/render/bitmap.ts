// Dense data as pixels. A million elements would make an SVG that nothing can open.

import { encodePng, packPixels } from "../output/png.ts";
import type { Box } from "../panel.ts";
import type { Rgb } from "./colors.ts";

/** Pixels in a bitmap for each of the figure's, along one side. */
const DENSITY = 2;

/** From a value to its place in the panel, in the figure's pixels. */
export type Place = (value: number) => number;

/** A transparent image over a panel's plotting area. */
export class Bitmap {
  readonly width: number;
  readonly height: number;
  readonly #pixels: Uint8ClampedArray;
  readonly #area: Box;
  readonly #x: Place;
  readonly #y: Place;

  constructor(area: Box, x: Place, y: Place) {
    this.width = Math.max(1, Math.round(area.width * DENSITY));
    this.height = Math.max(1, Math.round(area.height * DENSITY));
    this.#pixels = new Uint8ClampedArray(4 * this.width * this.height);
    this.#area = area;
    this.#x = (value) => (x(value) - area.left) * DENSITY;
    this.#y = (value) => (y(value) - area.top) * DENSITY;
  }

  /** Lays a colour over one pixel. */
  #blend(column: number, row: number, color: Rgb, opacity: number): void {
    const pixels = this.#pixels;
    const at = 4 * (row * this.width + column);
    const below = pixels[at + 3] / 255 * (1 - opacity);
    const total = opacity + below;
    for (let part = 0; part < 3; part++) {
      pixels[at + part] = (color[part] * opacity + pixels[at + part] * below) / total;
    }
    pixels[at + 3] = 255 * total;
  }

  /** Upright strokes one unit of y tall. They fade as they crowd, so that density still shows. */
  ticks(xs: Float64Array, ys: Float64Array, color: Rgb): void {
    const { width, height } = this;
    const tall = Math.max(2, Math.round(0.8 * Math.abs(this.#y(1) - this.#y(0))));
    const counts = new Float32Array(width * height);
    let [total, highest, lowest] = [0, height, 0];
    for (let at = 0; at < xs.length; at++) {
      const left = Math.round(this.#x(xs[at]) - 1);
      const top = Math.round(this.#y(ys[at]) - tall / 2);
      for (let row = Math.max(0, top); row < Math.min(height, top + tall); row++) {
        for (let column = Math.max(0, left); column < Math.min(width, left + 2); column++) {
          counts[row * width + column]++;
          total++;
        }
        highest = Math.min(highest, row);
        lowest = Math.max(lowest, row);
      }
    }
    const crowding = total / (width * Math.max(1, lowest + 1 - highest));
    const clearness = Math.exp(-Math.min(4, 0.5 / crowding));
    counts.forEach((count, at) => {
      if (count > 0) this.#blend(at % width, Math.floor(at / width), color, 1 - clearness ** count);
    });
  }

  /** Discs with a radius in the figure's pixels. */
  dots(
    xs: Float64Array,
    ys: Float64Array,
    radius: number,
    colorAt: (at: number) => Rgb | undefined,
  ): void {
    const reach = radius * DENSITY;
    for (let at = 0; at < xs.length; at++) {
      const [x, y, color] = [this.#x(xs[at]), this.#y(ys[at]), colorAt(at)];
      if (color === undefined || !Number.isFinite(x + y)) continue;
      const [right, bottom] = [Math.min(this.width, x + reach), Math.min(this.height, y + reach)];
      for (let row = Math.max(0, Math.floor(y - reach)); row < bottom; row++) {
        for (let column = Math.max(0, Math.floor(x - reach)); column < right; column++) {
          const [across, down] = [column + 0.5 - x, row + 0.5 - y];
          const cover = Math.min(1, reach + 0.5 - Math.sqrt(across * across + down * down));
          if (cover > 0) this.#blend(column, row, color, 0.8 * cover);
        }
      }
    }
  }

  /** Cells between edges. A pixel over several shows the mean of those that are not NaN. */
  cells(
    xEdges: Float64Array,
    yEdges: Float64Array,
    values: Float64Array,
    colorOf: (value: number) => Rgb | undefined,
  ): void {
    const columns = cellsByPixel(xEdges.map((edge) => this.#x(edge)), this.width);
    const rows = cellsByPixel(yEdges.map((edge) => this.#y(edge)), this.height);
    const stride = xEdges.length - 1;
    for (let row = 0; row < this.height; row++) {
      for (let column = 0; column < this.width; column++) {
        let sum = 0;
        let count = 0;
        for (let down = rows.first[row]; down <= rows.last[row]; down++) {
          for (let across = columns.first[column]; across <= columns.last[column]; across++) {
            const value = values[down * stride + across];
            if (Number.isNaN(value)) continue;
            sum += value;
            count++;
          }
        }
        const color = colorOf(sum / count);
        if (color !== undefined) this.#blend(column, row, color, 1);
      }
    }
  }

  /** The attributes of an `<image>` that shows it. */
  attributes(): Record<string, string | number> {
    const png = encodePng(
      [packPixels(new Uint8Array(this.#pixels.buffer), this.width)],
      this.width,
      this.height,
    );
    let binary = "";
    for (let at = 0; at < png.length; at += 8192) {
      binary += String.fromCharCode(...png.subarray(at, at + 8192));
    }
    const { left: x, top: y, width, height } = this.#area;
    return {
      x,
      y,
      width,
      height,
      preserveAspectRatio: "none",
      href: `data:image/png;base64,${btoa(binary)}`,
    };
  }
}

/** The first and last cell that each pixel shows. Every cell in view has at least one pixel. */
function cellsByPixel(
  edges: Float64Array,
  pixels: number,
): { first: Int32Array; last: Int32Array } {
  const [first, last] = [
    new Int32Array(pixels).fill(edges.length),
    new Int32Array(pixels).fill(-1),
  ];
  for (let cell = 0; cell + 1 < edges.length; cell++) {
    const [low, high] = [
      Math.min(edges[cell], edges[cell + 1]),
      Math.max(edges[cell], edges[cell + 1]),
    ];
    const isThin = Math.round(low) === Math.round(high);
    const from = isThin ? Math.floor((low + high) / 2) : Math.round(low);
    for (
      let pixel = Math.max(0, from);
      pixel < Math.min(pixels, isThin ? from + 1 : Math.round(high));
      pixel++
    ) {
      first[pixel] = Math.min(first[pixel], cell);
      last[pixel] = cell;
    }
  }
  return { first, last };
}
