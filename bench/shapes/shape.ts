// What a shape is: a way in which real models differ from the benchmark networks.

import type { BenchmarkSettings } from "../../scripts/benchmark.ts";
import type { Measurement } from "../compare/measurement.ts";

/** What a variant reports. `run_s` is for one run of the given duration. */
export type ShapeResult = Omit<Measurement, "version">;

/** The cases that are measured against each other, each in a process of its own. */
export interface Shape {
  /** The model time of a run, unless another is given. */
  readonly milliseconds: number;
  readonly variants: Readonly<
    Record<string, (settings: BenchmarkSettings) => Promise<ShapeResult>>
  >;
}

/** A size under `--scale`. */
export function scaled(size: number, scale: number): number {
  return Math.max(1, Math.round(size * scale));
}
