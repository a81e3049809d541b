// Writes tables.

import { stringify } from "#csv";
import { checkOptions, describeValue } from "../../../kernels/checks.ts";
import { asTensor, ShapeError, showShape, Tensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import { writeAtomically } from "../atomic_write.ts";
import { type ArraysToSave, writeNpz } from "../numpy/npz.ts";
import { extensionOf, type Path } from "../source.ts";
import { guardHeading, guardText, writeNumber } from "./cells.ts";
import { joinHeading } from "./heading.ts";
import { checkSeparator } from "./options.ts";
import { Table } from "./table.ts";

const BATCH_CELLS = 1 << 15;

/** What a cell can hold. `null` and `undefined` leave it empty. */
export type Cell = number | bigint | string | boolean | null | undefined;

/** Columns by name. A quantity's unit goes into its heading. */
export type ColumnsToWrite = Readonly<Record<string, ArrayLike<Cell> | Tensor | Quantity>>;

/** Options of {@linkcode writeTable}. */
export interface WriteTableOptions {
  /** A tab for a file named `.tsv`, and otherwise a comma. */
  separator?: string;
  /** Starts with a byte-order mark, without which Excel misreads letters such as µ. */
  bom?: boolean;
}

function cellText(cell: Cell): string {
  if (typeof cell === "number") return writeNumber(cell);
  if (typeof cell === "string") return guardText(cell);
  if (typeof cell === "boolean" || typeof cell === "bigint") return String(cell);
  if (cell === null || cell === undefined) return "";
  throw new TypeError(`A cell holds a number, text or a boolean, found ${describeValue(cell)}.`);
}

function joinRows(rows: string[][], separator: string): string {
  if (rows[0].length > 1) return stringify(rows, { separator });
  // A single column shows no separator, so a cell with any that a reader might try needs quotes.
  return rows.map(([cell]) =>
    /[\s,;|"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"\r\n` : `${cell}\r\n`
  ).join("");
}

/** Rows as lines of text, none of which a spreadsheet takes for a formula. */
export function formatRows(rows: readonly (readonly Cell[])[], separator: string): string {
  return joinRows(rows.map((row) => row.map(cellText)), separator);
}

function listColumns(table: Table | ColumnsToWrite): { heading: string; cells: ArrayLike<Cell> }[] {
  if (table instanceof Table) {
    const units = new Map(Object.entries(table.units));
    return table.names.map((name) => ({
      heading: joinHeading(name, units.get(name)),
      cells: table.columns[name],
    }));
  }
  if (describeValue(table) !== "an object" || Object.keys(table).length === 0) {
    throw new TypeError(`Expected a table or columns by name, found ${describeValue(table)}.`);
  }
  const columns = Object.entries(table).map(([name, given]) => {
    const values = given instanceof Quantity ? asTensor(given.mantissa) : given;
    const isList = Array.isArray(values) || ArrayBuffer.isView(values);
    if (values instanceof Tensor ? values.ndim !== 1 : !isList) {
      const found = values instanceof Tensor
        ? `the shape ${showShape(values.shape)}`
        : describeValue(values);
      throw new ShapeError(`The column ${describeValue(name)} must be a vector, found ${found}.`);
    }
    const heading = joinHeading(name, given instanceof Quantity ? given.unit : undefined);
    return { heading, cells: values instanceof Tensor ? values.data : values };
  });
  const odd = columns.find(({ cells }) => cells.length !== columns[0].cells.length);
  if (odd === undefined) return columns;
  throw new ShapeError(
    `The column ${describeValue(columns[0].heading)} has ${columns[0].cells.length} cells, and ` +
      `${describeValue(odd.heading)} has ${odd.cells.length}.`,
  );
}

/** The lines of these columns, a few thousand at a time. */
export function* formatColumns(
  columns: readonly ArrayLike<Cell>[],
  separator: string,
): Generator<string> {
  const batchRows = Math.ceil(BATCH_CELLS / columns.length);
  for (let start = 0; start < columns[0].length; start += batchRows) {
    const rows: string[][] = [];
    let hasText = false;
    for (let row = start; row < Math.min(start + batchRows, columns[0].length); row++) {
      rows.push(columns.map((cells) => {
        const cell = cells[row];
        if (typeof cell === "number") return writeNumber(cell, cells instanceof Float32Array);
        hasText = true;
        return cellText(cell);
      }));
    }
    // Numbers need no quotes.
    yield hasText
      ? joinRows(rows, separator)
      : rows.map((cells) => `${cells.join(separator)}\r\n`).join("");
  }
}

function* formatPieces(table: Table | ColumnsToWrite, options: WriteTableOptions, usual: string) {
  checkOptions("writeTable", options, ["separator", "bom"]);
  const { separator = usual, bom } = options;
  checkSeparator(separator);
  const columns = listColumns(table);
  yield (bom ? "\ufeff" : "") +
    joinRows([columns.map(({ heading }) => guardHeading(heading))], separator);
  yield* formatColumns(columns.map(({ cells }) => cells), separator);
}

/**
 * A table as CSV text. Text that would start a formula in a spreadsheet gets a `'` in front, which
 * {@linkcode readTable} takes off again.
 *
 * ```ts
 * import { formatTable } from "saltatory/io";
 * import { quantity } from "saltatory/units";
 *
 * formatTable({ neuron: [3, 7], time: quantity([1.5, 2.5], "ms") });
 * // "neuron,time (ms)\r\n3,1.5\r\n7,2.5\r\n"
 * ```
 */
export function formatTable(
  table: Table | ColumnsToWrite,
  options: WriteTableOptions = {},
): string {
  return [...formatPieces(table, options, ",")].join("");
}

/**
 * Writes a table as {@linkcode formatTable} words it, or as an array for each column if the file is
 * named `.npz`. If that fails, an old file at `path` stays whole.
 */
export async function writeTable(
  path: Path,
  table: Table | ColumnsToWrite,
  options: WriteTableOptions = {},
): Promise<void> {
  const extension = extensionOf(path);
  if (extension === "npy") {
    throw new RangeError("A .npy file has no headings. Use .npz or writeNpy.");
  }
  if (/^(xls[xmb]?|ods)$/.test(extension)) {
    throw new RangeError(
      `A .${extension} file cannot be written. Use .csv, which spreadsheets open.`,
    );
  }
  if (extension !== "npz") {
    return await writeAtomically(
      path,
      formatPieces(table, options, extension === "tsv" ? "\t" : ","),
    );
  }
  checkOptions("writeTable for .npz", options, []);
  const arrays = listColumns(table).map(({ heading, cells }) => [heading, cells]);
  await writeNpz(path, Object.fromEntries(arrays) as ArraysToSave);
}
