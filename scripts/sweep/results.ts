// The rows of sweeps, read from CSV files in whatever form they were saved.

import { MEMORY_DEFAULTS } from "../../src/bench/grid.ts";
import { BENCHMARK_FORMAT, decimalMarkOf } from "../../src/bench/recorder/results_file.ts";
import { matchName, readNumber } from "../../src/io/internal.ts";
import { FileFormatError, readTable } from "../../src/io/mod.ts";
import { Quantity } from "../../src/units/mod.ts";
import { OUTCOMES, SETTINGS } from "./point.ts";

/** A row that has a time. */
export interface Measurement {
  readonly scale: number;
  readonly neurons: number;
  readonly connections: number;
  readonly seconds: number;
  /** Every cell as text, with numbers in one spelling. A blank one is left out. */
  readonly cells: ReadonlyMap<string, string>;
}

/** What one file holds. */
export interface Results {
  readonly measurements: readonly Measurement[];
  /** The rows without a size or a time, such as failed points. */
  readonly skipped: number;
}

/** The columns that every file needs. */
export const REQUIRED = ["scale", "connections", "elapsed_s"];
const KNOWN = [...SETTINGS, ...OUTCOMES, "neurons", "kernel", "gpu", "limit_gb", "data_size"];
/** The names that brainevent's benchmarks and hand-made files have. */
const OTHER_NAMES: Record<string, string> = {
  conn_num: "connections",
  n_conn: "connections",
  elapsed: "elapsed_s",
  mode: "delivery",
};
const MAX_BYTES = 2 ** 25;

/** Reads one file. Each row gets the file's `name` in the column `file`. */
export async function readResults(name: string, source: Uint8Array | Blob): Promise<Results> {
  const refuse = (reason: string): never => {
    throw new FileFormatError(`${name}: ${reason}`);
  };
  if ((source instanceof Blob ? source.size : source.length) > MAX_BYTES) {
    refuse(`It is larger than ${MAX_BYTES / 2 ** 20} MiB, the limit for a sweep's file.`);
  }
  const bytes = source instanceof Blob ? await source.arrayBuffer() : source;
  const table = await readTable(bytes, { types: "text" }).catch((error) => refuse(error.message));
  const columns = table.names.map((written) => {
    const meant = OTHER_NAMES[matchName(written, Object.keys(OTHER_NAMES)) ?? ""];
    return matchName(written, KNOWN) ?? (meant && !table.find(meant) ? meant : written);
  });
  const missing = REQUIRED.filter((column) => !columns.includes(column));
  if (missing.length > 0) {
    refuse(`It has no column ${missing.join(" or ")}. Its columns are ${table.names.join(", ")}.`);
  }
  const timeName = table.names[columns.indexOf("elapsed_s")];
  const unit = Object.hasOwn(table.units, timeName) ? table.units[timeName] : undefined;
  const toSeconds = unit ? new Quantity(1, unit).toDecimal("s") : 1;
  const decimal = decimalMarkOf(table);
  const measurements = table.rows().flatMap((row) => {
    const cells = new Map([["file", name]]);
    table.names.forEach((written, at) => {
      const text = `${row[written]}`.trim();
      if (text !== "") cells.set(columns[at], `${readNumber(text, decimal)?.value ?? text}`);
    });
    if (Number(cells.get("format")) > BENCHMARK_FORMAT) {
      refuse(`It has rows of format ${cells.get("format")}. Use a newer Saltatory.`);
    }
    const [scale, connections, time] = REQUIRED.map((column) => Number(cells.get(column)));
    if (![scale, connections, time].every((value) => value > 0 && value < Infinity)) return [];
    const neurons = Number(cells.get("neurons")) || scale * MEMORY_DEFAULTS.neuronsPerScale;
    return [{ scale, neurons, connections, seconds: time * toSeconds, cells }];
  });
  if (measurements.length === 0) refuse(`No row has a number above 0 in ${REQUIRED.join(", ")}.`);
  return { measurements, skipped: table.length - measurements.length };
}

/** The values that a column has, in the order of the file. */
export function valuesOf(rows: readonly Measurement[], column: string): string[] {
  return [...new Set(rows.flatMap(({ cells }) => cells.get(column) ?? []))];
}

/** The rows that have `value` in a column, or a blank, which means that it does not apply. */
export function rowsWith(rows: readonly Measurement[], column: string, value: string) {
  return rows.filter(({ cells }) => (cells.get(column) ?? value) === value);
}

/** The items with each key, in the order of their first. */
export function groupsOf<Item>(items: readonly Item[], key: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const name = key(item);
    (groups.get(name) ?? groups.set(name, []).get(name)!).push(item);
  }
  return [...groups.values()];
}
