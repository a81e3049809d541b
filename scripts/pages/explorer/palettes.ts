// Colours for times and for speed-ups.

import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Scene } from "./scene.ts";
import type { Sample } from "./selection.ts";
import { add, BOTTOM, cut, INK, MUTED, RIGHT, roundValues, type Sheet, TOP } from "./sheet.ts";
import { extentOf } from "./surface.ts";
import { showRatio, showTime } from "./wording.ts";

/** A scale of colours. */
export interface Palette {
  /** Where a value lies on it, from 0 to 1. */
  shareOf(value: number): number;
  colorAt(share: number): string;
  /** Whether text on this colour must be light. */
  isDark(share: number): boolean;
  show(value: number): string;
  /** Round values, for the bar and for contour lines. */
  readonly levels: readonly number[];
  readonly bounds: readonly [number, number];
  /** What its lower and upper ends mean. */
  readonly ends: readonly [string, string];
}

const clamp = (share: number) => Math.min(1, Math.max(0, share));

/** From the shortest time to the longest, in even factors. */
export function timePalette(samples: readonly Sample[]): Palette {
  const [least, most] = extentOf(samples.map(({ value }) => value));
  const [low, high] = least < most ? [least, most] : [least / 2, most * 2];
  return {
    shareOf: (value) => clamp(Math.log(value / low) / Math.log(high / low)),
    colorAt: interpolateViridis,
    isDark: (share) => share < 0.62,
    show: showTime,
    levels: roundValues(low, high, 10),
    bounds: [low, high],
    ends: ["faster", "slower"],
  };
}

/** White at 1. Automatic bounds give a ratio and its inverse the same depth. */
export function speedUpPalette(
  { bounds, baseline, target }: Scene,
  samples: readonly Sample[],
): Palette {
  const [least, most] = extentOf(samples.map(({ value }) => value));
  const reach = Math.max(1 / least, most, 1.1);
  const [low = 1 / reach, high = reach] = bounds;
  const above = (end: number) => roundValues(1, end, 5).filter((level) => level > 1);
  return {
    shareOf: (value) => clamp(0.5 + Math.log(value) / Math.log(value < 1 ? 1 / low : high) / 2),
    colorAt: (share) => interpolateRdBu(0.06 + 0.88 * share),
    isDark: (share) => Math.abs(share - 0.5) > 0.33,
    show: showRatio,
    levels: [...above(1 / low).map((level) => 1 / level).reverse(), 1, ...above(high)],
    bounds: [low, high],
    ends: [`${cut(baseline, 11)} wins`, `${cut(target, 11)} wins`],
  };
}

/** Draws the bar that explains a palette. */
export function drawColorBar({ svg }: Sheet, palette: Palette): void {
  const [x, top, bottom] = [RIGHT + 20, TOP + 22, BOTTOM - 22];
  const ramp = add(svg, "linearGradient", { id: "ramp", x1: 0, x2: 0, y1: 1, y2: 0 });
  for (let stop = 0; stop <= 20; stop++) {
    add(ramp, "stop", { offset: stop / 20, "stop-color": palette.colorAt(stop / 20) });
  }
  add(svg, "rect", { x, y: top, width: 16, height: bottom - top, fill: "url(#ramp)" });
  const taken: number[] = [];
  for (const level of [...palette.bounds, ...palette.levels]) {
    const y = bottom - palette.shareOf(level) * (bottom - top);
    if (taken.some((other) => Math.abs(other - y) < 15)) continue;
    taken.push(y);
    add(svg, "path", { d: `M${x + 16},${y}h4`, stroke: INK });
    add(svg, "text", { x: x + 24, y: y + 4 }, palette.show(level));
  }
  add(svg, "text", { x, y: BOTTOM, fill: MUTED }, palette.ends[0]);
  add(svg, "text", { x, y: TOP + 8, fill: MUTED }, palette.ends[1]);
}
