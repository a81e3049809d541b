// A checkpoint's bytes: a preamble, a manifest in JSON, arrays, and a checksum of all of them.

import type { ir } from "../../../kernels/mod.ts";
import { ARRAYS } from "../../../kernels/internal.ts";
import { VERSION } from "../../../kernels/version.ts";
import { crc32 } from "../../io/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import { CheckpointError } from "../state/stateful.ts";

/** The version of the layout and of what the names in it mean. */
const CHECKPOINT_FORMAT = 2;

const MAGIC = new TextEncoder().encode("SALTCKPT");
/** The preamble is the same in every format, so that a newer file can be told from a damaged one. */
const PREAMBLE = { format: 8, manifestBytes: 12, fileBytes: 16, checksum: 28, length: 32 };
const PIECE_BYTES = 8 << 20;
const ELEMENTS = Object.keys(ARRAYS) as ir.Element[];

type Scalar = number | string;

/** One part of a network, as it is written. An array is fetched anew for each piece of it. */
export interface PartToWrite {
  readonly identity: Record<string, Scalar>;
  readonly values: Record<string, Scalar | (() => TypedArray)>;
}

/** One part of a network, as it was read. */
export interface PartRead {
  readonly identity: Record<string, unknown>;
  readonly values: Map<string, Scalar | { element: ir.Element; items: TypedArray }>;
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

function damaged(what: string): CheckpointError {
  return new CheckpointError("damaged", `The checkpoint is damaged: ${what}.`);
}

/** Checks the whole file, and gives the length of its manifest. */
function checkFile(bytes: Uint8Array): number {
  if (!MAGIC.every((byte, at) => at >= bytes.length || bytes[at] === byte)) {
    throw new CheckpointError("foreign", "It does not start as a checkpoint does.");
  }
  const truncated = (whole: string) =>
    new CheckpointError(
      "truncated",
      `The checkpoint is truncated: it has ${bytes.length} bytes of ${whole}.`,
    );
  if (bytes.length < PREAMBLE.length) throw truncated(`more than ${PREAMBLE.length}`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const holds = (at: number) => view.getUint32(at, true) === crc32(bytes.subarray(0, at));
  const format = view.getUint32(PREAMBLE.format, true);
  if (!holds(PREAMBLE.checksum)) {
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
  if (bytes.length < fileBytes) throw truncated(`${fileBytes}`);
  if (bytes.length > fileBytes) {
    throw damaged(`it has ${bytes.length} bytes in place of ${fileBytes}`);
  }
  if (!holds(fileBytes - 4)) throw damaged("its content does not match its checksum");
  return view.getUint32(PREAMBLE.manifestBytes, true);
}

interface Manifest {
  parts: { name: string; identity: object; values: Record<string, Scalar | Entry> }[];
}
type Entry = { number: string } | { element: ir.Element; length: number; offset: number };

/** The format of a file that has been decoded. */
export function formatOf({ buffer, byteOffset }: Uint8Array): number {
  return new DataView(buffer, byteOffset).getUint32(PREAMBLE.format, true);
}

/** The parts of a file by name. Their arrays are views into it. */
export function decodeCheckpoint(given: Uint8Array): Map<string, PartRead> {
  const manifestBytes = checkFile(given);
  const bytes = given.byteOffset % 8 === 0 ? given : given.slice();
  const start = PREAMBLE.length + padded(manifestBytes);
  const valueOf = (entry: Scalar | Entry) => {
    if (typeof entry !== "object") return entry;
    if ("number" in entry) return Number(entry.number);
    const { element, length, offset } = entry;
    const items = new ARRAYS[element](bytes.buffer, bytes.byteOffset + start + offset, length);
    if (!(offset >= 0 && start + offset + items.byteLength <= bytes.length)) throw new RangeError();
    return { element, items };
  };
  try {
    const text = new TextDecoder().decode(
      bytes.subarray(PREAMBLE.length, PREAMBLE.length + manifestBytes),
    );
    return new Map((JSON.parse(text) as Manifest).parts.map(({ name, identity, values }) => [name, {
      identity: { ...identity },
      values: new Map(Object.entries(values).map(([key, entry]) => [key, valueOf(entry)])),
    }]));
  } catch {
    throw damaged("its list of contents cannot be read");
  }
}
