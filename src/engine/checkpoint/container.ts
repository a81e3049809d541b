// A checkpoint's bytes: a preamble, a manifest in JSON, arrays, and a checksum of all of them.

import { ir } from "../../../kernels/mod.ts";
import { ARRAYS } from "../../../kernels/internal.ts";
import { VERSION } from "../../../kernels/version.ts";
import { crc32 } from "../../io/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import { CheckpointError, type SavedArray } from "../state/stateful.ts";

/** The version of the layout and of what the names in it mean. */
const CHECKPOINT_FORMAT = 2;

const MAGIC = new TextEncoder().encode("SALTCKPT");
/**
 * The preamble is the same in every format, so that a newer file can be told from a damaged one.
 */
const PREAMBLE = { format: 8, manifestBytes: 12, fileBytes: 16, checksum: 28, length: 32 };
const PIECE_BYTES = 8 << 20;
const ELEMENTS = Object.keys(ARRAYS) as ir.Element[];

type Scalar = number | string;

/** One part of a network, as it is written. An array is fetched anew for each piece of it. */
export interface PartToWrite {
  readonly identity: Record<string, Scalar>;
  readonly values: Record<string, Scalar | (() => TypedArray)>;
}

/** An array that a file has. */
export interface ArrayRead extends SavedArray {
  /** All of it, which is a view if the file is in memory. */
  read(): TypedArray;
}

/** A file's bytes, in memory or not. */
export interface Content {
  readonly size: number;
  /** Some of them, which are aligned as they are in the file. */
  read(start: number, length: number): Uint8Array;
  readInto(target: Uint8Array, start: number): void;
}

/** A file that has been checked, and its parts by name. */
export interface Checkpoint {
  readonly format: number;
  readonly parts: Map<string, PartRead>;
}

/** One part of a network, as it was read. */
export interface PartRead {
  readonly identity: Record<string, unknown>;
  readonly values: Map<string, Scalar | ArrayRead>;
}

function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** JSON has no infinities and no negative zero. */
function spelled(value: Scalar): Scalar | { number: string } {
  if (Object.is(value, -0)) return { number: "-0" };
  return typeof value === "number" && !Number.isFinite(value) ? { number: `${value}` } : value;
}

/** The file, in pieces that share nothing with the network. */
export function* encodeCheckpoint(parts: ReadonlyMap<string, PartToWrite>): Generator<Uint8Array> {
  const arrays: (() => TypedArray)[] = [];
  let arrayBytes = 0;
  const entryOf = (value: PartToWrite["values"][string]) => {
    if (typeof value !== "function") return spelled(value);
    const [items, offset] = [value(), arrayBytes];
    arrays.push(value);
    arrayBytes += padded(items.byteLength);
    return {
      element: ELEMENTS.find((each) => items instanceof ARRAYS[each]),
      length: items.length,
      offset,
    };
  };
  const listed = [...parts].map(([name, { identity, values }]) => ({
    name,
    identity,
    values: Object.fromEntries(Object.entries(values).map(([key, value]) => [key, entryOf(value)])),
  }));
  const manifest = new TextEncoder().encode(JSON.stringify({ writer: VERSION, parts: listed }));

  const head = new Uint8Array(PREAMBLE.length + padded(manifest.length));
  const view = new DataView(head.buffer);
  head.set(MAGIC);
  head.set(manifest, PREAMBLE.length);
  view.setUint32(PREAMBLE.format, CHECKPOINT_FORMAT, true);
  view.setUint32(PREAMBLE.manifestBytes, manifest.length, true);
  view.setBigUint64(PREAMBLE.fileBytes, BigInt(head.length + arrayBytes + 4), true);
  view.setUint32(PREAMBLE.checksum, crc32(head.subarray(0, PREAMBLE.checksum)), true);
  let checksum = crc32(head);
  yield head;
  for (const fetch of arrays) {
    for (let done = 0; done < fetch().byteLength; done += PIECE_BYTES) {
      const { buffer, byteOffset, byteLength } = fetch();
      const length = Math.min(PIECE_BYTES, byteLength - done);
      const piece = new Uint8Array(padded(length));
      piece.set(new Uint8Array(buffer, byteOffset + done, length));
      checksum = crc32(piece, checksum);
      yield piece;
    }
  }
  yield new Uint8Array(Uint32Array.of(checksum).buffer);
}

/** The file as one array. `requireRoom` may refuse its size. */
export function checkpointBytes(
  parts: ReadonlyMap<string, PartToWrite>,
  requireRoom: (bytes: number) => void,
): Uint8Array {
  let [whole, filled] = [new Uint8Array(), 0];
  for (const piece of encodeCheckpoint(parts)) {
    if (filled === 0) {
      const size = Number(new DataView(piece.buffer).getBigUint64(PREAMBLE.fileBytes, true));
      requireRoom(size);
      whole = new Uint8Array(size);
    }
    whole.set(piece, filled);
    filled += piece.length;
  }
  return whole;
}

function damaged(what: string): CheckpointError {
  return new CheckpointError("damaged", `The checkpoint is damaged: ${what}.`);
}

/** Whether the four bytes at `end` are the checksum of all before them. */
function holdsChecksum(content: Content, end: number): boolean {
  const room = new Uint8Array(Math.min(PIECE_BYTES, end));
  let checksum = 0;
  for (let done = 0; done < end; done += room.length) {
    const piece = room.subarray(0, end - done);
    content.readInto(piece, done);
    checksum = crc32(piece, checksum);
  }
  const { buffer, byteOffset } = content.read(end, 4);
  return new DataView(buffer, byteOffset).getUint32(0, true) === checksum;
}

/** Checks the whole file, and gives what its preamble says. */
function checkFile(content: Content): { format: number; manifestBytes: number } {
  const { size } = content;
  const bytes = content.read(0, Math.min(size, PREAMBLE.length));
  if (!MAGIC.every((byte, at) => at >= bytes.length || bytes[at] === byte)) {
    throw new CheckpointError("foreign", "It does not start as a checkpoint does.");
  }
  const truncated = (whole: string) =>
    new CheckpointError(
      "truncated",
      `The checkpoint is truncated: it has ${size} bytes of ${whole}.`,
    );
  if (size < PREAMBLE.length) throw truncated(`more than ${PREAMBLE.length}`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const format = view.getUint32(PREAMBLE.format, true);
  if (!holdsChecksum(content, PREAMBLE.checksum)) {
    const hint = format > CHECKPOINT_FORMAT ? `, and claim the newer format ${format}` : "";
    throw damaged(`its first bytes do not match their checksum${hint}`);
  }
  if (format > CHECKPOINT_FORMAT) {
    throw new CheckpointError(
      "newer",
      `The checkpoint has the newer format ${format}, and Saltatory ${VERSION} reads up to ` +
        `${CHECKPOINT_FORMAT}. Update Saltatory.`,
    );
  }
  const fileBytes = Number(view.getBigUint64(PREAMBLE.fileBytes, true));
  if (size < fileBytes) throw truncated(`${fileBytes}`);
  if (size > fileBytes) throw damaged(`it has ${size} bytes in place of ${fileBytes}`);
  if (!holdsChecksum(content, fileBytes - 4)) {
    throw damaged("its content does not match its checksum");
  }
  return { format, manifestBytes: view.getUint32(PREAMBLE.manifestBytes, true) };
}

interface Manifest {
  parts: { name: string; identity: object; values: Record<string, Scalar | Entry> }[];
}
type Entry = { number: string } | { element: ir.Element; length: number; offset: number };

function arrayAt(content: Content, element: ir.Element, start: number, length: number): ArrayRead {
  const width = ir.ELEMENT_BYTES[element];
  const isWithin = Number.isInteger(length) && length >= 0 &&
    start + length * width <= content.size;
  if (!isWithin || start % width !== 0) throw new RangeError();
  const part = (first: number, count: number): TypedArray => {
    const { buffer, byteOffset } = content.read(start + first * width, count * width);
    return new ARRAYS[element](buffer, byteOffset, count);
  };
  return {
    element,
    length,
    read: () => part(0, length),
    copyTo(target) {
      const { buffer, byteOffset, byteLength } = target;
      const isAlike: boolean = target instanceof ARRAYS[element];
      if (isAlike) return content.readInto(new Uint8Array(buffer, byteOffset, byteLength), start);
      for (let first = 0; first < length; first += PIECE_BYTES / width) {
        target.set(part(first, Math.min(PIECE_BYTES / width, length - first)), first);
      }
    },
  };
}

/**
 * Checks a file, and lists its parts. Their arrays stay where they are until they are asked for.
 */
export function decodeCheckpoint(content: Content): Checkpoint {
  const { format, manifestBytes } = checkFile(content);
  const start = PREAMBLE.length + padded(manifestBytes);
  const valueOf = (entry: Scalar | Entry) => {
    if (typeof entry !== "object") return entry;
    if ("number" in entry) return Number(entry.number);
    const { element, length, offset } = entry;
    if (!(Number.isInteger(offset) && offset >= 0)) throw new RangeError();
    return arrayAt(content, element, start + offset, length);
  };
  const manifest = content.read(
    PREAMBLE.length,
    Math.min(manifestBytes, content.size - PREAMBLE.length),
  );
  try {
    const { parts } = JSON.parse(new TextDecoder().decode(manifest)) as Manifest;
    const listed = parts.map(({ name, identity, values: entries }): [string, PartRead] => {
      const values: PartRead["values"] = new Map();
      for (const key of Object.keys(entries)) values.set(key, valueOf(entries[key]));
      return [name, { identity: { ...identity }, values }];
    });
    return { format, parts: new Map(listed) };
  } catch {
    throw damaged("its list of contents cannot be read");
  }
}
