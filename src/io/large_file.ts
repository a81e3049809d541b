// A file that is read in pieces, because it may not fit into memory.

import { FileAccessError } from "./errors.ts";
import { loadFileSystem } from "./file_system.ts";
import { accessError, type Path, resolvePath } from "./source.ts";

/** Node reads less than 2 GiB in one call. */
const READ_BYTES = 2 ** 30;

/** An open file. It stays the same one if another is renamed to its path. */
export interface LargeFile {
  readonly size: number;
  /** Fills `target` from `position` on. It fails if the file has changed since it was opened. */
  readInto(target: Uint8Array, position: number): void;
  close(): Promise<void>;
}

/** Opens a path, unless it is anything but a plain file of at least `leastBytes`. */
export async function openIfLarge(path: Path, leastBytes: number): Promise<LargeFile | undefined> {
  const [name, { fs }] = await Promise.all([resolvePath(path), loadFileSystem()]);
  const refuse = (error: unknown): never => {
    throw accessError("read", name, error);
  };
  // A pipe must be opened only once.
  const found = await fs.promises.stat(name).catch(refuse);
  if (!found.isFile() || found.size < leastBytes) return undefined;
  const file = await fs.promises.open(name, "r").catch(refuse);
  const { size, mtimeMs } = await file.stat();
  return {
    size,
    readInto(target, position) {
      try {
        let done = 0;
        for (let count = 1; count > 0 && done < target.length; done += count) {
          const room = target.subarray(done, done + READ_BYTES);
          count = fs.readSync(file.fd, room, 0, room.length, position + done);
        }
        const now = fs.fstatSync(file.fd);
        if (done === target.length && now.size === size && now.mtimeMs === mtimeMs) return;
      } catch (error) {
        refuse(error);
      }
      throw new FileAccessError(`Cannot read ${name}: it changed while it was read.`);
    },
    close: () => file.close(),
  };
}
