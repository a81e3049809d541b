// A recording's rows in each format.

import { VERSION } from "../../../kernels/version.ts";
import { writeNpz } from "../../io/mod.ts";
import {
  encodeNpyHeader,
  joinHeading,
  loadTableWriter,
  type Path,
  writeAtomically,
} from "../../io/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import { NEST_UNITS, unitIn } from "../../units/internal.ts";
import type { FileFormat, Rows } from "./rows.ts";

const { formatColumns, formatRows } = await loadTableWriter();
const BATCH_LINES = 1 << 14;

type Piece = string | Uint8Array;

function headingsOf({ neurons, times, variables, indices }: Rows): string[] {
  const own = Object.entries(variables).flatMap(([name, { unit }]) =>
    (indices ? Array.from(indices, (index) => `${name}[${index}]`) : [name]).map((each) =>
      joinHeading(each, unit)
    )
  );
  return [...neurons ? ["neuron"] : [], joinHeading("time", times.unit), ...own];
}

function columnsOf({ neurons, times, variables, indices }: Rows): TypedArray[] {
  const width = indices?.length ?? 1;
  const own = Object.values(variables).flatMap(({ mantissa: { data } }) =>
    Array.from({ length: width }, (_, column) => {
      const values = data.slice(0, times.size);
      for (let row = 0; row < values.length; row++) values[row] = data[row * width + column];
      return values;
    })
  );
  return [...neurons ? [neurons] : [], times.mantissa.data, ...own];
}

/** A line for each spike, or for each sample of each neuron, in NEST's units. */
function* nestLines(
  { neurons, times, variables, indices }: Rows,
  { firstId, precision }: FileFormat,
): Generator<string> {
  const stamps = times.toDecimal("ms").data;
  const values = Object.values(variables).map((each) =>
    each.toDecimal(unitIn(NEST_UNITS, each.dim)).data
  );
  const digits = values.map((each) => each instanceof Uint32Array ? 0 : precision);
  const width = indices?.length ?? 1;
  let lines: string[] = [];
  for (let row = 0; row < stamps.length; row++) {
    for (let column = 0; column < width; column++) {
      let line = `${firstId + (neurons?.[row] ?? indices?.[column] ?? 0)}\t${
        stamps[row].toFixed(precision)
      }`;
      values.forEach((each, at) => line += `\t${each[row * width + column].toFixed(digits[at])}`);
      if (lines.push(`${line}\n`) < BATCH_LINES) continue;
      yield lines.join("");
      lines = [];
    }
  }
  yield lines.join("");
}

/** What comes before `count` rows like these. Its length does not depend on `count`. */
export function headOf(rows: Rows, { format }: FileFormat, count: number): Piece {
  if (format === "npy") {
    return encodeNpyHeader({
      descr: "<f8",
      fortranOrder: false,
      shape: [count, headingsOf(rows).length],
    });
  }
  if (format !== "nest") return formatRows([headingsOf(rows)], format === "tsv" ? "\t" : ",");
  // Scripts for NEST's files skip exactly two comment lines.
  return `# Saltatory version: ${VERSION}\n# RecordingBackendASCII version: 2\n` +
    `${["sender", "time_ms", ...Object.keys(rows.variables)].join("\t")}\n`;
}

/** The rows themselves. */
export function* bodyOf(rows: Rows, options: FileFormat): Generator<Piece> {
  const { format } = options;
  if (format === "nest") return yield* nestLines(rows, options);
  const columns = columnsOf(rows);
  if (format !== "npy") return yield* formatColumns(columns, format === "tsv" ? "\t" : ",");
  const matrix = new Float64Array(rows.times.size * columns.length);
  columns.forEach((values, column) => {
    for (let row = 0; row < values.length; row++) {
      matrix[row * columns.length + column] = values[row];
    }
  });
  yield new Uint8Array(matrix.buffer);
}

/** Writes a whole recording, all or nothing. */
export async function writeRows(path: Path, rows: Rows, format: FileFormat): Promise<void> {
  if (format.format === "npz") {
    const { neurons, times, variables, indices, scalars } = rows;
    return await writeNpz(path, {
      ...neurons && { neuron: neurons },
      time: times,
      ...variables,
      ...indices && { indices },
      ...scalars,
    });
  }
  await writeAtomically(
    path,
    (function* () {
      yield headOf(rows, format, rows.times.size);
      yield* bodyOf(rows, format);
    })(),
  );
}
