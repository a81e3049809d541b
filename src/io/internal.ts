// What other folders need in order to read and write files of their own. Unlike mod.ts, this loads
// no library. Its declarations reach users, so they name no type of Node or Deno.

export { writeAtomically } from "./atomic_write.ts";
export { crc32 } from "./crc32.ts";
export { FileAccessError, FileFormatError, namingFile } from "./errors.ts";
export { type LargeFile, openIfLarge } from "./large_file.ts";
export { encodeHeader as encodeNpyHeader } from "./numpy/header.ts";
export * from "./source.ts";
export * from "./spikes.ts";
export { type Position, StreamedFile } from "./stream/streamed_file.ts";
export { refuseTwin } from "./stream/twin.ts";
export { readNumber } from "./table/cells.ts";
export { foldName, joinHeading, matchName, splitHeading } from "./table/heading.ts";
export { type ReadTableOptions, TABLE_OPTIONS } from "./table/options.ts";
export type { Table } from "./table/table.ts";
export type { Cell } from "./table/write.ts";

/** The writer of tables' lines, which loads the CSV library. */
export function loadTableWriter(): Promise<typeof import("./table/write.ts")> {
  return import("./table/write.ts");
}

/** The writer of streamed files. */
export function loadStreamWriter(): Promise<typeof import("./stream/writer.ts")> {
  return import("./stream/writer.ts");
}
