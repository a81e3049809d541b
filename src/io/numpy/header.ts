// The header of a .npy file: a Python dictionary, which is matched and never evaluated.

import { describeValue } from "../../../kernels/checks.ts";
import { MAX_RANK, type Shape } from "../../tensor/internal.ts";
import { FileFormatError } from "../errors.ts";

const MAGIC = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];
/** NumPy's own default limit. */
const MAX_HEADER_BYTES = 10_000;
const ALIGNMENT = 64;

/** What a header says. */
export interface Header {
  /** Byte order, kind and size, as in `<f8`. */
  readonly descr: string;
  readonly fortranOrder: boolean;
  readonly shape: Shape;
}

/** Whether `bytes` start as a .npy file does. */
export function isNpy(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, at) => bytes[at] === byte);
}

/** Whether `bytes` start as a zip archive does. */
export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] === 3 || bytes[2] === 5);
}

/** The error for Python objects. */
export function pickleError(): FileFormatError {
  return new FileFormatError(
    "It holds pickled Python objects, which are never loaded. " +
      "Save a numeric array, as in np.asarray(values, dtype=float).",
  );
}

function parseDictionary(text: string): Header {
  const field = (name: string, value: string) =>
    new RegExp(`['"]${name}['"]\\s*:\\s*${value}`).exec(text)?.[1];
  const record = field("descr", "(\\[.*\\])");
  if (record !== undefined) {
    if (/['"]\|O['"]/.test(record)) throw pickleError();
    throw new FileFormatError(
      "It holds a structured array. Save its fields as arrays of their own, as in " +
        "np.savez(path, **{name: array[name] for name in array.dtype.names}).",
    );
  }
  const descr = field("descr", `['"]([^'"]*)['"]`);
  const order = field("fortran_order", "(True|False)");
  // Python 2 wrote an L after a long integer.
  const lengths = field("shape", "\\(([^)]*)\\)")?.replace(/,\s*$/, "").trim();
  const shape = (lengths ? lengths.split(",") : [])
    .map((length) => Number(/^\s*(\d{1,15})L?\s*$/.exec(length)?.[1]));
  if (!descr || !order || lengths === undefined || shape.some(Number.isNaN)) {
    throw new FileFormatError(
      `The header is damaged: expected descr, fortran_order and shape, found ` +
        `${describeValue(text.trim())}.`,
    );
  }
  if (shape.length >= MAX_RANK) {
    throw new FileFormatError(
      `The array has ${shape.length} axes, and at most ${MAX_RANK - 1} fit.`,
    );
  }
  return { descr, fortranOrder: order === "True", shape };
}

/** The header, and where the elements start. */
export function decodeHeader(bytes: Uint8Array): Header & { start: number } {
  if (!isNpy(bytes)) {
    if (bytes[0] === 0x80 && bytes[1] <= 5) throw pickleError();
    const hint = isZip(bytes) ? " It is an archive, which readNpz reads." : "";
    throw new FileFormatError(`It does not start as a .npy file does.${hint}`);
  }
  if (bytes.length < 12) throw new FileFormatError("The file is truncated within its header.");
  const version = bytes[6];
  if (version < 1 || version > 3) {
    throw new FileFormatError(`It has version ${version} of the .npy format; 1 to 3 can be read.`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [offset, length] = version === 1
    ? [10, view.getUint16(8, true)]
    : [12, view.getUint32(8, true)];
  if (length > MAX_HEADER_BYTES) {
    throw new FileFormatError(
      `The header claims ${length} bytes; the limit is ${MAX_HEADER_BYTES}.`,
    );
  }
  const start = offset + length;
  if (start > bytes.length) throw new FileFormatError("The file is truncated within its header.");
  return { ...parseDictionary(new TextDecoder().decode(bytes.subarray(offset, start))), start };
}

/** A version 1 header. Its size stays the same as the first axis grows, so it can be rewritten. */
export function encodeHeader({ descr, fortranOrder, shape }: Header): Uint8Array {
  const lengths = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const order = fortranOrder ? "True" : "False";
  const text = `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${lengths}), }`;
  const room = shape.length === 0
    ? 0
    : 21 - String(shape[fortranOrder ? shape.length - 1 : 0]).length;
  const bytes = new Uint8Array(Math.ceil((11 + text.length + room) / ALIGNMENT) * ALIGNMENT);
  const length = bytes.length - 10;
  bytes.set([...MAGIC, 1, 0, length & 255, length >> 8]);
  bytes.set(new TextEncoder().encode(`${text.padEnd(length - 1)}\n`), 10);
  return bytes;
}
