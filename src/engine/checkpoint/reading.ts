// Opens a checkpoint. A large file is checked in one pass, and its arrays are read when they are
// due.

import type { LargeHeap } from "../../../kernels/internal.ts";
import {
  byteLimit,
  checkSize,
  type LargeFile,
  nameOf,
  namingFile,
  openIfLarge,
  readWith,
  type SizeLimit,
  type Source,
} from "../../io/internal.ts";
import { type Checkpoint, type Content, decodeCheckpoint } from "./container.ts";

/** A smaller file is read at once, after which nothing can go wrong with it. */
const LARGE_BYTES = 16 << 20;
/**
 * The default limit of what has to be read whole, such as a pipe: what one array holds in Node 20.
 */
const MAX_WHOLE_BYTES = 2 ** 32 - 1;

function inMemory(given: Uint8Array): Content {
  const bytes = given.byteOffset % 8 === 0 ? given : given.slice();
  const read = (start: number, length: number) => bytes.subarray(start, start + length);
  return {
    size: bytes.length,
    read,
    readInto: (target, start) => target.set(read(start, target.length)),
  };
}

function onDisk({ size, readInto }: LargeFile, heap: LargeHeap): Content {
  return {
    size,
    readInto,
    read(start, length) {
      heap.requireOfMachine(length, "Reading a part of the checkpoint");
      const bytes = new Uint8Array(length);
      readInto(bytes, start);
      return bytes;
    },
  };
}

/** Hands a checkpoint to `use`, once all its bytes have been checked. `heap` is what it is for. */
export async function withCheckpoint(
  source: Source,
  options: SizeLimit,
  heap: LargeHeap,
  use: (checkpoint: Checkpoint) => Promise<void>,
): Promise<void> {
  const limit = byteLimit(options, Number.MAX_SAFE_INTEGER);
  const isPath = typeof source === "string" || source instanceof URL;
  const file = isPath ? await openIfLarge(source, LARGE_BYTES) : undefined;
  if (file === undefined) {
    const most = isPath || source instanceof Blob ? byteLimit(options, MAX_WHOLE_BYTES) : limit;
    return await readWith(source, most, (bytes) => use(decodeCheckpoint(inMemory(bytes))));
  }
  try {
    await namingFile(nameOf(source), () => checkSize("The file takes", file.size, limit));
    await use(decodeCheckpoint(onDisk(file, heap)));
  } finally {
    await file.close();
  }
}
