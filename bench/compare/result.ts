// What the entrants did, and the figures that are taken from it.

import type { Measurement } from "./measurement.ts";
import type { Entrant, PeerEntrant, ProductEntrant, Workload } from "./workloads.ts";

/** All that one entrant did on one workload. */
export interface Result {
  readonly workload: Workload;
  readonly entrant: Entrant;
  readonly measurements: Measurement[];
  /** Why it has no measurements, or not all. */
  problem?: string;
}

/** Picks out entrants by what they have in common. */
export type Traits = Partial<ProductEntrant> | Partial<PeerEntrant>;

/** A number that a measurement may have, or its seconds to build and run. */
export type Figure =
  | Exclude<keyof Measurement, "version" | "backend" | "spikes_sha256">
  | "total_s";

function figureOf(measurement: Measurement, figure: Figure): number | undefined {
  return figure === "total_s"
    ? (measurement.build_s ?? 0) + measurement.run_s
    : measurement[figure];
}

/** The median of a figure, or NaN if there is none. Times to run are for a second of model time. */
export function median(result: Result | undefined, figure: Figure): number {
  const values = (result?.measurements ?? []).flatMap((own) => figureOf(own, figure) ?? [])
    .sort((a, b) => a - b);
  const middle = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  return result && figure === "run_s" ? middle * 1000 / result.workload.milliseconds : middle;
}

/** The fastest of a workload's entrants that have all of `traits`, or else one with a problem. */
export function fastest(
  results: readonly Result[],
  name: string,
  traits: Traits,
): Result | undefined {
  const matching = results.filter(({ workload, entrant }) =>
    workload.name === name &&
    Object.entries(traits).every(([key, value]) => entrant[key as keyof Entrant] === value)
  );
  return matching.filter(({ measurements }) => measurements.length > 0)
    .sort((a, b) => median(a, "run_s") - median(b, "run_s"))[0] ?? matching[0];
}
