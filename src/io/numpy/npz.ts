// NumPy's archive of named arrays.

import { checkOptions, describeValue, suggestName } from "../../../kernels/checks.ts";
import type { Tensor } from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import { writeAtomically } from "../atomic_write.ts";
import { FileFormatError, namingFile } from "../errors.ts";
import { byteLimit, checkSize, type Path, readWith, type Source } from "../source.ts";
import { joinHeading } from "../table/heading.ts";
import { decodeArray } from "./codec.ts";
import { type ArrayToSave, toTensor } from "./convert.ts";
import { encodeNpy, type ReadNpyOptions } from "./npy.ts";
import type { NumpyArray } from "./types.ts";
import { listZip, unpack } from "./zip.ts";

/** What a zip archive holds without its 64-bit extension, less room for the directory. */
const MAX_WRITTEN = { bytes: 4e9, arrays: 65_534 };

/** Options of {@linkcode readNpz}. */
export interface ReadNpzOptions extends ReadNpyOptions {
  /** Reads only these arrays. */
  names?: readonly string[];
}

/** Options of {@linkcode writeNpz}. */
export interface WriteNpzOptions {
  /** Deflates the arrays, as `np.savez_compressed` does. */
  compress?: boolean;
}

/** Arrays by name. A quantity is saved with its unit in its name, as `time (ms)`. */
export type ArraysToSave = Readonly<Record<string, ArrayToSave | Quantity>>;

/** Reads an archive's arrays one at a time, and keeps what `convert` makes of each. */
export async function decodeArchive<Result>(
  bytes: Uint8Array,
  { names, maxBytes }: { names?: readonly string[]; maxBytes: number },
  convert: (array: NumpyArray) => Result,
): Promise<[string, Result][]> {
  const listed = listZip(bytes);
  const entries = new Map(listed.map((entry) => [entry.name.replace(/\.npy$/, ""), entry]));
  if (entries.size < listed.length) throw new FileFormatError("Two arrays have the same name.");
  const chosen = [...names ?? entries.keys()].map((name) => {
    if (entries.has(name)) return { ...entries.get(name)!, name };
    const hint = suggestName(String(name), entries.keys());
    throw new FileFormatError(`There is no array ${describeValue(name)}.${hint}`);
  });
  checkSize("The archive unpacks to", chosen.reduce((sum, { size }) => sum + size, 0), maxBytes);
  const arrays: [string, Result][] = [];
  for (const entry of chosen) {
    const read = async () => convert(decodeArray(await unpack(entry), maxBytes));
    arrays.push([entry.name, await namingFile(`array ${describeValue(entry.name)}`, read)]);
  }
  return arrays;
}

/** Reads a `.npz` archive, each array with its own type. */
export function readNpz(
  source: Source,
  options: ReadNpzOptions & { raw: true },
): Promise<Record<string, NumpyArray>>;
/**
 * Reads a `.npz` archive as tensors by name, each as {@linkcode readNpy} would.
 *
 * ```ts
 * import { encodeNpz, readNpz } from "saltatory/io";
 *
 * const { weights } = await readNpz(await encodeNpz({ weights: [1, 2, 3] })); // or a path
 * weights.shape; // [3]
 * ```
 */
export function readNpz(
  source: Source,
  options?: ReadNpzOptions & { raw?: false },
): Promise<Record<string, Tensor>>;
export async function readNpz(
  source: Source,
  options: ReadNpzOptions = {},
): Promise<Record<string, Tensor | NumpyArray>> {
  checkOptions("readNpz", options, ["maxBytes", "raw", "names"]);
  const { names, raw } = options;
  if (names !== undefined && !Array.isArray(names)) {
    throw new TypeError(`names must be an array of strings, found ${describeValue(names)}.`);
  }
  const maxBytes = byteLimit(options);
  const convert = (array: NumpyArray) => raw ? array : toTensor(array);
  return Object.fromEntries(
    await readWith(source, maxBytes, (bytes) => decodeArchive(bytes, { names, maxBytes }, convert)),
  );
}

/** The bytes of a `.npz` archive. The same arrays give the same bytes. */
export async function encodeNpz(
  arrays: ArraysToSave,
  options: WriteNpzOptions = {},
): Promise<Uint8Array> {
  checkOptions("writeNpz", options, ["compress"]);
  if (describeValue(arrays) !== "an object") {
    throw new TypeError(`writeNpz expects arrays by name, found ${describeValue(arrays)}.`);
  }
  const files = Object.entries(arrays).map(([name, value]): [string, Uint8Array] =>
    value instanceof Quantity
      ? [`${joinHeading(name, value.unit)}.npy`, encodeNpy(value.mantissa)]
      : [`${name}.npy`, encodeNpy(value)]
  );
  const total = files.reduce((sum, [, bytes]) => sum + bytes.length, 0);
  if (total > MAX_WRITTEN.bytes || files.length > MAX_WRITTEN.arrays) {
    throw new RangeError(
      `An archive holds up to ${MAX_WRITTEN.arrays} arrays and 4 GB, found ${files.length} of ` +
        `${total} bytes. Write .npy files.`,
    );
  }
  if (new Map(files).size < files.length) throw new RangeError("Two arrays have the same name.");
  const { zipSync } = await import("fflate");
  const mtime = new Date(1980, 0, 1);
  return zipSync(Object.fromEntries(files), { level: options.compress ? 6 : 0, mtime });
}

/** Writes a `.npz` archive. If that fails, an old file at `path` stays whole. */
export async function writeNpz(
  path: Path,
  arrays: ArraysToSave,
  options: WriteNpzOptions = {},
): Promise<void> {
  await writeAtomically(path, await encodeNpz(arrays, options));
}
