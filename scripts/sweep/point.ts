// One point of a sweep, under the names of its columns.

/** The choices of each axis that has a fixed set of them. */
export const CHOICES = {
  workload: ["coba", "coba-stepped", "operator"],
  delivery: ["post", "pre"],
  weights: ["one", "many"],
  dtype: ["f32", "f64", "f16", "bf16"],
  encoding: ["boolean", "packed", "compact"],
  backend: ["wasm", "webgpu", "native", "reference", "auto"],
  variant: ["tpr", "wpr", "auto"],
} as const;

/** One of the choices of an axis. */
export type Choice<Axis extends keyof typeof CHOICES> = (typeof CHOICES)[Axis][number];

/** All that decides what is measured. A setting that does not apply is undefined. */
export type Point = Readonly<{
  workload: Choice<"workload">;
  delivery: Choice<"delivery">;
  weights: Choice<"weights">;
  dtype: Choice<"dtype">;
  encoding: Choice<"encoding"> | undefined;
  batch: number | undefined;
  activity: number | undefined;
  /** The time steps, or the products, of one repeat. */
  steps: number;
  warmup: number;
  repeats: number;
  seed: number;
  scale: number;
  neurons: number;
  probability: number | undefined;
  connections: number;
  backend: Choice<"backend">;
  variant: Choice<"variant"> | undefined;
  threads: number | undefined;
}>;

/** The settings that the rows under one banner share. */
export const SERIES = [
  "workload",
  "delivery",
  "weights",
  "dtype",
  "encoding",
  "batch",
  "activity",
  "steps",
  "warmup",
  "repeats",
  "seed",
] as const;
/** With these, the settings name a problem, which every kernel should answer alike. */
export const PROBLEM = [...SERIES, "scale", "probability", "connections"] as const;
/** With these, they name a point. */
export const SETTINGS = [...PROBLEM, "backend", "variant", "threads"] as const;
/** The columns that hold what was found. */
export const OUTCOMES = [
  "elapsed_s",
  "min_s",
  "max_s",
  "spread",
  "step_us",
  "rate_hz",
  "check",
  "error",
] as const;

/** Text that is the same for rows that agree in `columns`. */
export function keyOf(row: Readonly<Record<string, unknown>>, columns: readonly string[]): string {
  // A spreadsheet may have saved 0.1 as 0.10.
  return JSON.stringify(columns.map((column) => `${Number(row[column]) || (row[column] ?? "")}`));
}

/** A workload that is built and ready to be timed. */
export interface Trial {
  /** Does the steps of one repeat. */
  run(): Promise<void>;
  /** What ran, and the spikes of each network so far. Throws if the result is wrong. */
  outcome(): Promise<{ backend: string; variant: string; spikes?: number }>;
  dispose(): void | Promise<void>;
}
