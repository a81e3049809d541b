// What recorders have in common: their way into files. The formats load on first use.

import { checkChoice, checkInteger, checkOptions, onFirstRank } from "../../../kernels/internal.ts";
import type { Range, Store } from "../../engine/internal.ts";
import { crc32, extensionOf, type Path } from "../../io/internal.ts";
import type { Tensor } from "../../tensor/internal.ts";
import type { Quantity } from "../../units/internal.ts";

/** How a recording is written. */
export interface RecordingFileOptions {
  /** By default from the file's name, where `.dat` and `.gdf` mean NEST's ASCII format. */
  readonly format?: "csv" | "tsv" | "npy" | "npz" | "nest";
  /** In NEST's format: the node id of neuron 0. The default is 1. */
  readonly firstId?: number;
  /** In NEST's format: the digits after the point. The default is 3, as in NEST. */
  readonly precision?: number;
}

/** The option of every recorder that sends what it records to a file. */
export interface StreamOption {
  /**
   * A file that takes the recording as the run goes on, in place of memory. The first run replaces
   * it, and it is complete whenever a run has ended. Any format but `npz` will do.
   */
  readonly file?: Path | (RecordingFileOptions & { readonly path: Path });
}

/** What any recorder can do. */
export interface Savable {
  /** Writes what it has as CSV, TSV, `.npy`, `.npz` or NEST's ASCII format, all or nothing. */
  save(path: Path, options?: RecordingFileOptions): Promise<void>;
}

/** Some rows of a recording. */
export interface Rows {
  /** For spikes: the neuron of each row. */
  readonly neurons?: Uint32Array;
  readonly times: Quantity<Tensor>;
  /** Each has a row for each time, and a column for each of `indices` if there are any. */
  readonly variables: Readonly<Record<string, Quantity<Tensor>>>;
  readonly indices?: Uint32Array;
  /** What an archive says beside the rows. */
  readonly scalars?: Readonly<Record<string, number | Quantity>>;
}

/** The options, checked and with their defaults. */
export type FileFormat = Required<RecordingFileOptions>;

const FORMATS = ["csv", "tsv", "npy", "npz", "nest"] as const;
const BY_EXTENSION = new Map([["dat", "nest"], ["gdf", "nest"], ["txt", "tsv"]]);

/** The format that the options and the file's name ask for. */
export function fileFormat(path: Path, options: RecordingFileOptions = {}): FileFormat {
  checkOptions("a recording's file", options, ["format", "firstId", "precision"]);
  const extension = extensionOf(path);
  return {
    format: checkChoice(
      "format",
      options.format ?? BY_EXTENSION.get(extension) ?? extension,
      FORMATS,
    ),
    firstId: checkInteger("firstId", options.firstId ?? 1),
    precision: checkInteger("precision", options.precision ?? 3, 0, 100),
  };
}

/** What a recorder looks at, as a checkpoint knows it. */
export function watched(
  store: Store,
  { start, end }: Range,
  chosen?: Uint32Array,
): Record<string, string> {
  return {
    subject: `${store.noun}s ${start} to ${end} of number ${store.stream[1]}`,
    indices: chosen ? `crc ${crc32(new Uint8Array(chosen.slice().buffer))}` : "all",
  };
}

/** Writes rows as a file of their own. */
export async function saveRows(
  rows: Rows,
  path: Path,
  options?: RecordingFileOptions,
): Promise<void> {
  const format = fileFormat(path, options);
  const { writeRows } = await import("../files/formats.ts");
  await onFirstRank("write a file", () => writeRows(path, rows, format));
}
