// Adds rows to a recording's file at a known position, and cuts off whatever lay beyond it.

import { accessError, crc32, FileAccessError, type Path, resolvePath } from "../../io/internal.ts";
import type { FileFormat, Rows } from "../recorders/recording.ts";
import type { Position } from "../recorders/stream.ts";
import { bodyOf, headOf } from "./formats.ts";

const TAIL_BYTES = 4096;

/** Writes `rows` after `position`, and gives the new one. `durably` waits for the disk. */
export async function appendRows(
  path: Path,
  position: Position,
  rows: Rows,
  format: FileFormat,
  durably: boolean,
): Promise<Position> {
  const [name, fs, paths] = await Promise.all([
    resolvePath(path),
    import("node:fs/promises"),
    import("node:path"),
  ]);
  const isNew = position.bytes === 0;
  const next = { ...position, rows: position.rows + rows.times.size };
  try {
    if (isNew) await fs.mkdir(paths.dirname(name), { recursive: true });
    const file = await fs.open(name, isNew ? "w" : "r+");
    const write = async (piece: string | Uint8Array, at: number): Promise<Uint8Array> => {
      const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
      for (let done = 0; done < bytes.length;) {
        done += (await file.write(bytes, done, bytes.length - done, at + done)).bytesWritten;
      }
      return bytes;
    };
    try {
      if ((await file.stat()).size < position.bytes) {
        throw new FileAccessError(`Cannot add to ${name}: something else has shortened it.`);
      }
      if (isNew) next.bytes = (await write(headOf(rows, format, 0), 0)).length;
      for (const piece of bodyOf(rows, format)) {
        const bytes = await write(piece, next.bytes);
        if (bytes.length === 0) continue;
        const tail = bytes.subarray(-TAIL_BYTES);
        Object.assign(next, {
          bytes: next.bytes + bytes.length,
          tailBytes: tail.length,
          tailChecksum: crc32(tail),
        });
      }
      if (format.format === "npy") await write(headOf(rows, format, next.rows), 0);
      await file.truncate(next.bytes);
      if (durably) await file.sync();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw accessError("write", name, error);
  }
  return next;
}

/** Whether the file still has the bytes that it had just before `position`. */
export async function reaches(
  path: Path,
  { bytes, tailBytes, tailChecksum }: Position,
): Promise<boolean> {
  if (bytes === 0) return true;
  const name = await resolvePath(path);
  const file = await (await import("node:fs/promises")).open(name, "r").catch((error) => {
    if (error.code !== "ENOENT") throw accessError("read", name, error);
  });
  if (!file) return false;
  try {
    const tail = new Uint8Array(tailBytes);
    if (tailBytes > 0) await file.read(tail, 0, tailBytes, bytes - tailBytes);
    return (await file.stat()).size >= bytes && crc32(tail) === tailChecksum;
  } finally {
    await file.close();
  }
}
