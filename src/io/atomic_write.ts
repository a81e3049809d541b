// Replaces a file all at once, or not at all.

import { accessError, type Path, resolvePath } from "./source.ts";

type Piece = Uint8Array | string;

/**
 * Writes a temporary file beside `path`, flushes it to the disk and renames it, so that a failed
 * write leaves the old file whole. Missing folders are made. `content` may come in pieces.
 */
export async function writeAtomically(
  path: Path,
  content: Piece | Iterable<Piece> | AsyncIterable<Piece>,
): Promise<void> {
  const named = await resolvePath(path);
  const [fs, paths] = await Promise.all([import("node:fs/promises"), import("node:path")]);
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  // A link keeps pointing at its file, and the file keeps its permissions.
  const target = await fs.realpath(named).catch(() => named);
  const old = await fs.stat(target).catch(() => undefined);
  // A pipe or a device, such as /dev/stdout, has to be written to and not replaced.
  const inPlace = old !== undefined && !old.isFile();
  const folder = paths.dirname(target);
  const written = inPlace ? target : paths.join(folder, `.${crypto.randomUUID()}.tmp`);
  try {
    if (old === undefined) await fs.mkdir(folder, { recursive: true });
    const file = await fs.open(written, inPlace ? "w" : "wx", old && old.mode & 0o777);
    try {
      for await (const piece of pieces) {
        const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
        for (let done = 0; done < bytes.length;) {
          done += (await file.write(bytes.subarray(done, done + 2 ** 30))).bytesWritten;
        }
      }
      if (!inPlace) await file.sync();
    } finally {
      await file.close();
    }
    if (!inPlace) await fs.rename(written, target);
  } catch (error) {
    if (!inPlace) await fs.unlink(written).catch(() => {});
    throw accessError("write", named, error);
  }
}
