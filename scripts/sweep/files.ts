// The files that a command is given, and the one that it writes.

import { mkdir, readFile, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { accessError, writeAtomically } from "../../src/io/internal.ts";
import { UsageError } from "../arguments.ts";

/** A file's name and content. */
export interface NamedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Reads each file once. Its name is the shortest end of its path that no other has. */
export async function readFiles(paths: readonly string[]): Promise<NamedFile[]> {
  const distinct = [...new Set(paths)];
  const ending = (path: string, parts: number) => path.split(/[\\/]/).slice(-parts).join("/");
  return await Promise.all(distinct.map(async (path) => {
    const isShared = (parts: number) =>
      distinct.some((other) => other !== path && ending(other, parts) === ending(path, parts));
    let parts = 1;
    while (parts < path.length && isShared(parts)) parts++;
    const bytes = await readFile(path).catch((error) => {
      throw accessError("read", path, error);
    });
    return { name: ending(path, parts), bytes };
  }));
}

/** Writes a command's result, but never over one of its inputs. */
export async function writeResult(path: string, text: string, inputs: readonly string[]) {
  const target = await stat(path, { bigint: true }).catch(() => undefined);
  for (const input of inputs) {
    const { dev, ino } = await stat(input, { bigint: true });
    if (target?.dev !== dev || target.ino !== ino) continue;
    throw new UsageError(`--out would overwrite ${input}, which is being read.`);
  }
  await mkdir(dirname(path), { recursive: true });
  await writeAtomically(path, [text]);
}
