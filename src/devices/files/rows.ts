// A recording on its way to a file: its rows, and the format that was asked for.

import { checkChoice, checkInteger, checkOptions } from "../../../kernels/internal.ts";
import { extensionOf, type Path } from "../../io/internal.ts";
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
