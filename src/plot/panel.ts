// What a figure is made of: plain data, which nothing draws until it is asked for.

import type { Unit } from "../units/internal.ts";

/** The least and the greatest value. */
export type Extent = readonly [number, number];

/** An axis or a colour scale. Every number along it is in its unit. */
export interface Axis {
  readonly label?: string;
  readonly unit?: Unit;
  readonly log?: boolean;
  /** Limits that the user fixed. */
  readonly range?: Extent;
  /** What the data span. */
  readonly extent: Extent;
  /** Whether it ends at its data, and not at round numbers beyond them. */
  readonly tight?: boolean;
  /** Whether it counts things, and so has ticks only at whole numbers. */
  readonly whole?: boolean;
  readonly reversed?: boolean;
  /** Names for the places 0, 1, 2 and so on. */
  readonly names?: readonly string[];
  /** Whether it leaves its ticks and label to the panel below. */
  readonly bare?: boolean;
}

/** How values become colours. */
export interface ColorScale extends Axis {
  readonly scheme: string;
  /** The value at the middle of a diverging scheme. */
  readonly center?: number;
}

interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** A CSS colour. Without one, the layer takes the next of the palette. */
  readonly color?: string;
  /** Its entry in the legend. */
  readonly name?: string;
}

/** One set of marks. */
export type Layer =
  | Points & {
    readonly kind: "line";
    readonly dashed?: boolean;
    readonly steps?: boolean;
    readonly markers?: boolean;
  }
  | Points & { readonly kind: "dots"; readonly radius: number; readonly values?: Float64Array }
  /** Upright strokes one unit of y tall. */
  | Points & { readonly kind: "ticks" }
  /** From 0 up to y, and from x across to x2. */
  | Points & { readonly kind: "bars"; readonly x2: Float64Array }
  /** Arrows of one length, in the direction (dx, dy). */
  | Points & { readonly kind: "arrows"; readonly dx: Float64Array; readonly dy: Float64Array }
  /** Row-major values in the cells between the edges x and y. */
  | Points & { readonly kind: "cells"; readonly values: Float64Array };

/** A pair of axes and what is drawn on them. */
export interface Panel {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly color?: ColorScale;
  readonly layers: readonly Layer[];
}

/** A rectangle in pixels. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A whole picture. */
export interface Sheet {
  readonly width: number;
  readonly height: number;
  readonly panels: readonly (Panel & { readonly box: Box })[];
  /** Titles over groups of panels. */
  readonly headings: readonly { readonly text: string; readonly box: Box }[];
}

/** What a figure shows: one sheet, or several in turn. */
export interface Content {
  readonly frames: readonly Sheet[];
  readonly framesPerSecond: number;
}

/** What the finite numbers span, or only the positive ones. For none, it is inside out. */
export function extentOf(lists: readonly ArrayLike<number>[], positive = false): Extent {
  let [least, greatest] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let at = 0; at < list.length; at++) {
      const value = list[at];
      if (!Number.isFinite(value) || (positive && value <= 0)) continue;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  return [least, greatest];
}

/** The limits to draw between, which always differ. */
export function domainOf({ range, extent: [least, greatest], log }: Axis): Extent {
  if (range !== undefined) return range;
  if (least < greatest) return [least, greatest];
  if (least > greatest) return log ? [1, 10] : [0, 1];
  const room = Math.abs(least) / 10 || 1;
  return [least - room, greatest + room];
}
