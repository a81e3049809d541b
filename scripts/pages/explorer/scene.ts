// What a view is given, and what it gives back.

import type { DispatchProfile } from "../../../kernels/profile.ts";
import type { Measurement } from "../../sweep/results.ts";
import type { Filters } from "./selection.ts";

/** All that the controls say. */
export interface Scene {
  /** The rows that pass the filters. */
  readonly rows: readonly Measurement[];
  readonly filters: Filters;
  /** The compared column, and two of its values. */
  readonly field: string;
  readonly baseline: string;
  readonly target: string;
  readonly logarithmic: boolean;
  readonly contours: boolean;
  /** Contour levels that were typed. */
  readonly levels: readonly number[];
  /** The ends of the speed-up's colours, where they were typed. */
  readonly bounds: readonly [number | undefined, number | undefined];
  readonly limits: Readonly<Record<"neuronsPerScale" | "limitGb" | "dataSize", number>>;
  /** The key of the slice that the latency curves run along. */
  readonly slice: string;
  readonly profile?: { readonly name: string; readonly content: DispatchProfile };
}

/** Names and values. */
export type Facts = readonly (readonly [name: string, value: string])[];

/** A drawn view. */
export interface Drawing {
  readonly svg: SVGSVGElement;
  /** What to say of a place in the picture's own coordinates, and the point that it snapped to. */
  probe(x: number, y: number): { facts: Facts; point?: readonly [number, number] } | undefined;
  /** The findings to show above it. */
  readonly summary: Facts;
}
