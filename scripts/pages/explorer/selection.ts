// Which rows are shown, and how they become one time for each size.

import { median } from "../../sweep/averages.ts";
import { OUTCOMES, SETTINGS } from "../../sweep/point.ts";
import { groupsOf, type Measurement, REQUIRED, rowsWith, valuesOf } from "../../sweep/results.ts";

/** A value at a size. */
export interface Sample {
  readonly scale: number;
  readonly connections: number;
  readonly value: number;
}

/** The median seconds of the rows of one size. */
export interface Timing extends Sample {
  readonly least: number;
  readonly most: number;
  readonly rows: readonly Measurement[];
}

/** The value that each filtered column must have. A column that may have any is absent. */
export type Filters = ReadonlyMap<string, string>;

/** Settings that change what is timed, so that two of their values never share a surface. */
export const DEFINING: readonly string[] = [
  "workload",
  "delivery",
  "weights",
  "dtype",
  "encoding",
  "batch",
  "activity",
  "steps",
  "backend",
  "variant",
  "threads",
];
/** Columns that follow from the others, and so are never filtered unasked. */
export const DERIVED: readonly string[] = [...OUTCOMES, "neurons", "limit_gb", "data_size"];

/** A CPU has no variant and a GPU no threads, so there the backend names the row. */
function labelOf({ cells }: Measurement, field: string): string {
  const backend = (field === "variant" || field === "threads") && cells.get("backend");
  return cells.get(field) ?? `(${backend || "blank"})`;
}

/** The same for samples of one size. */
export const sizeOf = ({ scale, connections }: Omit<Sample, "value">): string =>
  `${scale} ${connections}`;

/** The columns that can be compared or filtered: the sweep's settings, then all others. */
export function fieldsOf(rows: readonly Measurement[]): string[] {
  const present = new Set<string>();
  for (const { cells } of rows) for (const column of cells.keys()) present.add(column);
  const ordered = new Set([...SETTINGS, ...[...present].filter((name) => name !== "file"), "file"]);
  return [...ordered].filter((name) => present.has(name) && !REQUIRED.includes(name));
}

/** The values of the compared field, with blank last. */
export function contendersOf(rows: readonly Measurement[], field: string): string[] {
  return [...new Set([...valuesOf(rows, field), ...rows.map((row) => labelOf(row, field))])];
}

/** The rows that pass every filter. */
export function filtered(rows: readonly Measurement[], filters: Filters): readonly Measurement[] {
  return [...filters].reduce((left, [column, value]) => rowsWith(left, column, value), rows);
}

/** Whether rows that differ in `column` would be pooled into one point or surface. */
export function isMixed(rows: readonly Measurement[], field: string, column: string): boolean {
  if (column === field || DERIVED.includes(column) || valuesOf(rows, column).length < 2) {
    return false;
  }
  if (field === "kernel" && (column === "backend" || column === "variant")) return false;
  const placeOf = DEFINING.includes(column) ? () => "" : sizeOf;
  return groupsOf(rows, (row) => `${placeOf(row)} ${labelOf(row, field)}`)
    .some((alike) => valuesOf(alike, column).length > 1);
}

/**
 * Adds to the `chosen` filters until no point pools unlike rows. Each takes the value that leaves
 * the most to compare. A column that is chosen as undefined stays open.
 */
export function completeFilters(
  rows: readonly Measurement[],
  field: string,
  chosen: ReadonlyMap<string, string | undefined>,
): Filters {
  const filters = new Map<string, string>();
  for (const [column, value] of chosen) {
    if (value !== undefined && column !== field) filters.set(column, value);
  }
  let left = filtered(rows, filters);
  for (const column of fieldsOf(rows)) {
    if (chosen.has(column) || !isMixed(left, field, column)) continue;
    const options = valuesOf(left, column).map((value) => {
      const kept = rowsWith(left, column, value);
      const contenders = Math.min(2, valuesOf(kept, field).length);
      return { value, kept, contenders, sizes: new Set(kept.map(sizeOf)).size };
    });
    const [best] = options.sort((a, b) =>
      b.contenders - a.contenders || b.sizes - a.sizes ||
      Number(b.value === "auto") - Number(a.value === "auto")
    );
    filters.set(column, best.value);
    left = best.kept;
  }
  return filters;
}

/** A timing for each size at which `field` has `value`. */
export function timingsOf(rows: readonly Measurement[], field: string, value: string): Timing[] {
  return groupsOf(rows.filter((row) => labelOf(row, field) === value), sizeOf).map((alike) => {
    const all = (column: string) =>
      alike.map((row) => Number(row.cells.get(column)) || row.seconds);
    return {
      scale: alike[0].scale,
      connections: alike[0].connections,
      value: median(alike.map(({ seconds }) => seconds)),
      least: all("min_s").reduce((a, b) => Math.min(a, b)),
      most: all("max_s").reduce((a, b) => Math.max(a, b)),
      rows: alike,
    };
  });
}
