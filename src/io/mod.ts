/**
 * Files in and out: tables (CSV, TSV) and NumPy's `.npy` and `.npz`.
 *
 * ```ts
 * import { encodeNpz, readNpz } from "saltatory/io";
 *
 * const archive = await encodeNpz({ weights: [[1, 2], [3, 4]] });
 * (await readNpz(archive)).weights.toArray(); // [[1, 2], [3, 4]]
 * ```
 *
 * @module
 */

export { FileAccessError, FileFormatError } from "./errors.ts";
export type { NumpyLayout } from "./numpy/codec.ts";
export type { ArrayToSave } from "./numpy/convert.ts";
export * from "./numpy/npy.ts";
export {
  type ArraysToSave,
  encodeNpz,
  readNpz,
  type ReadNpzOptions,
  writeNpz,
  type WriteNpzOptions,
} from "./numpy/npz.ts";
export type { NumpyArray, NumpyDType } from "./numpy/types.ts";
export type { Path, SizeLimit, Source } from "./source.ts";
export type { ColumnType, ReadTableOptions } from "./table/options.ts";
export { parseTable, readTable } from "./table/read.ts";
export { type Column, type NamedColumn, Table, type TableRemarks } from "./table/table.ts";
export {
  type Cell,
  type ColumnsToWrite,
  formatTable,
  writeTable,
  type WriteTableOptions,
} from "./table/write.ts";
export type { Spikes, TimeWindow } from "./spikes.ts";
