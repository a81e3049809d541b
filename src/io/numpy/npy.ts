// NumPy's file of one array.

import { checkChoice, checkOptions } from "../../../kernels/checks.ts";
import type { Tensor } from "../../tensor/internal.ts";
import { writeAtomically } from "../atomic_write.ts";
import {
  byteLimit,
  concatenateBytes,
  type Path,
  readWith,
  type SizeLimit,
  type Source,
} from "../source.ts";
import { decodeArray, encodeArray, type NumpyLayout } from "./codec.ts";
import { type ArrayToSave, toNumpyArray, toTensor } from "./convert.ts";
import type { NumpyArray, NumpyDType } from "./types.ts";

/** Options of {@linkcode readNpy}. */
export interface ReadNpyOptions extends SizeLimit {
  /** Gives a {@linkcode NumpyArray}, which keeps the file's type, in place of a tensor. */
  raw?: boolean;
}

/** Options of {@linkcode writeNpy}. */
export interface WriteNpyOptions extends NumpyLayout {
  /** The type in the file, by default the array's own. An integer that does not fit is refused. */
  dtype?: NumpyDType;
}

/** Reads a `.npy` file with its own type, which may be text or 64-bit integers of any size. */
export function readNpy(
  source: Source,
  options: ReadNpyOptions & { raw: true },
): Promise<NumpyArray>;
/**
 * Reads a `.npy` file as a tensor. 64-bit integers become f64, and are refused if one would be
 * rounded. `float16` becomes f32. Complex numbers get a last axis of 2.
 *
 * ```ts
 * import { encodeNpy, readNpy } from "saltatory/io";
 *
 * const weights = await readNpy(encodeNpy([[1, 2], [3, 4]])); // or a path
 * weights.shape; // [2, 2]
 * ```
 */
export function readNpy(
  source: Source,
  options?: ReadNpyOptions & { raw?: false },
): Promise<Tensor>;
export async function readNpy(
  source: Source,
  options: ReadNpyOptions = {},
): Promise<Tensor | NumpyArray> {
  checkOptions("readNpy", options, ["maxBytes", "raw"]);
  const maxBytes = byteLimit(options);
  return await readWith(source, maxBytes, (bytes) => {
    const array = decodeArray(bytes, maxBytes);
    return options.raw ? array : toTensor(array);
  });
}

/** The bytes of a `.npy` file. */
export function encodeNpy(array: ArrayToSave, options: WriteNpyOptions = {}): Uint8Array {
  checkOptions("writeNpy", options, ["dtype", "byteOrder", "fortranOrder"]);
  checkChoice("byteOrder", options.byteOrder ?? "little", ["little", "big"]);
  return concatenateBytes(encodeArray(toNumpyArray(array, options.dtype), options));
}

/** Writes a `.npy` file. If that fails, an old file at `path` stays whole. */
export async function writeNpy(
  path: Path,
  array: ArrayToSave,
  options: WriteNpyOptions = {},
): Promise<void> {
  await writeAtomically(path, encodeNpy(array, options));
}
