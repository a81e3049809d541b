// Reads tables.

import { describeValue } from "../../../kernels/checks.ts";
import { FileFormatError } from "../errors.ts";
import { decodeArray } from "../numpy/codec.ts";
import { isNpy, isZip } from "../numpy/header.ts";
import { decodeArchive } from "../numpy/npz.ts";
import { listZip } from "../numpy/zip.ts";
import { byteLimit, readWith, type Source } from "../source.ts";
import { readColumns } from "./columns.ts";
import { decodeText, withLineFeeds } from "./encoding.ts";
import { tableFromArrays } from "./from_arrays.ts";
import { findLayout } from "./layout.ts";
import { nameColumns } from "./naming.ts";
import { checkTableOptions, type ReadTableOptions } from "./options.ts";
import { Table } from "./table.ts";

/** A table takes several times its file's size in memory. */
export const DEFAULT_TABLE_BYTES = 2 ** 28;

function fromText(text: string, options: ReadTableOptions, notes: string[]): Table {
  const layout = findLayout(text, options, notes);
  const { header, width, preamble } = layout;
  const written = Array.from({ length: width }, (_, at) => header?.cells[at] ?? "");
  const named = nameColumns(written, `Line ${header?.line ?? 1}`, options, notes);
  const { values, comments } = readColumns(text, layout, named, options, notes);
  return new Table(named.map((column, at) => ({ ...column, values: values[at] })), {
    hasHeader: header !== undefined || options.names !== undefined,
    comments: [...preamble, ...comments],
    notes,
  });
}

/** Reads a table from text, as {@linkcode readTable} does from a file. */
export function parseTable(text: string, options: ReadTableOptions = {}): Table {
  checkTableOptions("parseTable", options);
  if (typeof text !== "string") {
    throw new TypeError(`parseTable expects text, found ${describeValue(text)}.`);
  }
  return fromText(withLineFeeds(text.replace(/^\ufeff/, "")), options, []);
}

/**
 * Reads a table from CSV, TSV or columns between spaces, or from a `.npy` or `.npz` file. The
 * encoding, separator, decimal mark, title and header are worked out. Where the file leaves one in
 * doubt, a {@linkcode FileFormatError} names the line and the option that settles it.
 *
 * ```ts
 * import { readTable } from "saltatory/io";
 *
 * const file = new TextEncoder().encode("neuron,time (ms)\n3,1.5\n7,2.5"); // or a path
 * const { columns, units } = await readTable(file);
 * columns.time; // [1.5, 2.5]
 * `${units.time}`; // "ms"
 * ```
 */
export async function readTable(source: Source, options: ReadTableOptions = {}): Promise<Table> {
  checkTableOptions("readTable", options);
  const maxBytes = byteLimit(options, DEFAULT_TABLE_BYTES);
  return await readWith(source, maxBytes, async (bytes) => {
    if (isNpy(bytes)) return tableFromArrays([["", decodeArray(bytes, maxBytes)]], options);
    if (isZip(bytes)) {
      if (listZip(bytes).some(({ name }) => name.endsWith(".xml"))) {
        throw new FileFormatError("It is a spreadsheet's own format. Save the sheet as CSV.");
      }
      return tableFromArrays(await decodeArchive(bytes, { maxBytes }, (array) => array), options);
    }
    const notes: string[] = [];
    return fromText(decodeText(bytes, options.encoding, notes), options, notes);
  });
}
