// Colours for layers and for values.

import * as Plot from "@observablehq/plot";
import { describeValue } from "../../../kernels/checks.ts";
import { type ColorScale, domainOf, type Extent, type Layer } from "../panel.ts";

/** Okabe and Ito's colours, which colour-blind readers tell apart, and three more. */
const PALETTE = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #332288 #882255 #999933 #555555"
  .split(" ");
const SHADES = 256;

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly number[];

/** The parts of a CSS colour. */
export function rgbOf(color: string): Rgb {
  // Plot takes a colour that it cannot read to be the other end of the range.
  const range = [color, "rgb(1, 2, 3)"];
  const start: string = Plot.scale({ color: { type: "linear", domain: [0, 1], range } }).apply(0);
  if (start === range[1] && color !== start) {
    throw new RangeError(`Unknown colour ${describeValue(color)}.`);
  }
  return start.match(/\d+/g)!.slice(0, 3).map(Number);
}

/** Each layer's own colour, or the next of the palette. */
export function layerColors(layers: readonly Layer[]): string[] {
  let taken = 0;
  return layers.map((layer) =>
    layer.color ?? ("values" in layer && layer.values ? "none" : PALETTE[taken++ % PALETTE.length])
  );
}

/** The values at the two ends of a colour scale. */
export function colorDomain(scale: ColorScale): Extent {
  const [least, greatest] = domainOf(scale);
  const { center, log, range } = scale;
  if (center === undefined || range !== undefined) return [least, greatest];
  const [low, high] = scale.extent[0] === scale.extent[1] ? scale.extent : [least, greatest];
  if (log) {
    const reach = Math.max(center / low, high / center, 1.01);
    return [center / reach, center * reach];
  }
  const reach = Math.max(center - low, high - center) || 1;
  return [center - reach, center + reach];
}

const schemes = new Map<string, Rgb[]>();

function shadesOf(scheme: string): Rgb[] {
  if (!schemes.has(scheme)) {
    let apply: (share: number) => string;
    try {
      ({ apply } = Plot.scale({
        color: { type: "linear", domain: [0, 1], scheme: scheme as Plot.ColorScheme },
      }));
    } catch (error) {
      throw new RangeError(`Unknown colour scheme ${describeValue(scheme)}. Try "viridis".`, {
        cause: error,
      });
    }
    schemes.set(scheme, Array.from({ length: SHADES }, (_, at) => rgbOf(apply(at / (SHADES - 1)))));
  }
  return schemes.get(scheme)!;
}

/** Gives a value its colour, or none if it has no place on the scale. */
export function colorMap(scale: ColorScale): (value: number) => Rgb | undefined {
  const shades = shadesOf(scale.scheme);
  const warp = scale.log ? Math.log : Number;
  const [low, high] = colorDomain(scale).map((end) => warp(end));
  const given = warp(scale.center ?? NaN);
  const middle = given > low && given < high ? given : (low + high) / 2;
  return (value) => {
    const offset = warp(value) - middle;
    const share = 0.5 + 0.5 * offset / (offset < 0 ? middle - low : high - middle);
    return shades[Math.max(0, Math.min(SHADES - 1, Math.floor(share * SHADES)))];
  };
}
