// Compiled libraries on disk. A library is named by the hash of its bytes, and a key file holds that
// name. Both appear by a rename, so processes may fill the folder at once, and damage is noticed
// before anything is loaded.

import { setting } from "../environment.ts";
import type { Job } from "./compiler.ts";

/** Part of the folder's name. It changes with the layout. */
const FORMAT = "native-1";
const OTHERS_MAY_WRITE = 0o022;
/** Beyond so many files, the oldest are removed until half are left. */
const MAX_FILES = 4000;
const BUILD_PREFIX = "build-";
/** A build's folder of this age is left from a machine or a batch job that was stopped outright. */
const ABANDONED_MILLISECONDS = 24 * 60 * 60 * 1000;

/** The SHA-256 of a text or of bytes, in hexadecimal. */
export function hashOf(content: string | Uint8Array): string {
  const { createHash } = globalThis.process.getBuiltinModule("node:crypto");
  return createHash("sha256").update(content).digest("hex");
}

/** Where this user's caches belong. */
export function defaultFolder(): string | undefined {
  const home = setting("HOME");
  const caches = setting("XDG_CACHE_HOME") ??
    (home && `${home}/${Deno.build.os === "darwin" ? "Library/Caches" : ".cache"}`);
  return setting("SALTATORY_CACHE") ?? (caches && `${caches}/saltatory`);
}

function remove(path: string): void {
  try {
    Deno.removeSync(path, { recursive: true });
  } catch {
    // Another process was quicker, or it will be pruned later.
  }
}

/** Makes the folder, and refuses it if anyone else could put code there. */
function openPrivately(parent: string): string {
  const folder = `${parent}/${FORMAT}`;
  Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
  // The owner of a new file is this user, which saves the permission to ask who that is.
  const trial = Deno.makeTempFileSync({ dir: folder });
  const user = Deno.statSync(trial).uid;
  remove(trial);
  for (const path of [parent, folder]) {
    const { uid, mode } = Deno.statSync(path);
    if (uid !== user || mode! & OTHERS_MAY_WRITE) throw new Error(`others can write to ${path}`);
  }
  return Deno.realPathSync(folder);
}

/** A folder of libraries. If it cannot be used, each library is built in a temporary one. */
export class LibraryCache {
  /** Says where libraries are kept, or why they are not. */
  readonly description: string;
  readonly #folder?: string;
  #pruned = false;

  constructor(parent: string | undefined) {
    try {
      if (parent === undefined) throw new Error("the home folder is unknown");
      this.#folder = openPrivately(parent);
      this.description = `cached in ${this.#folder}`;
    } catch (error) {
      this.description = `not cached, because ${(error as Error).message}`;
    }
  }

  /** What `load` makes of the library under a key, if that is there and whole. */
  find<Loaded>(key: string, load: (path: string) => Loaded): Loaded | undefined {
    if (this.#folder === undefined) return undefined;
    try {
      const entry = Deno.readTextFileSync(`${this.#folder}/${key}.key`);
      const [owner, hash] = entry.split(" ");
      const path = `${this.#folder}/${hash}.so`;
      return owner === key && hashOf(Deno.readFileSync(path)) === hash ? load(path) : undefined;
    } catch {
      return undefined;
    }
  }

  /** Writes the source to a new folder. `discard` must follow. */
  begin(source: string): Job & { discard(): void } {
    // The folder may have been cleared since it was opened.
    if (this.#folder) openPrivately(this.#folder.slice(0, -FORMAT.length - 1));
    const folder = Deno.makeTempDirSync({ dir: this.#folder, prefix: BUILD_PREFIX });
    const job = { folder, source: `${folder}/kernel.c`, library: `${folder}/kernel.so` };
    Deno.writeTextFileSync(job.source, source);
    return { ...job, discard: () => remove(folder) };
  }

  /** Files a library that has been built, and gives its path. */
  keep(key: string, { library }: Job): string {
    if (this.#folder === undefined) return library;
    this.#prune(this.#folder);
    const hash = hashOf(Deno.readFileSync(library));
    const path = `${this.#folder}/${hash}.so`;
    Deno.renameSync(library, path);
    Deno.writeTextFileSync(library, `${key} ${hash}`);
    Deno.renameSync(library, `${this.#folder}/${key}.key`);
    return path;
  }

  #prune(folder: string): void {
    if (this.#pruned) return;
    this.#pruned = true;
    const list = () => [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`);
    const timeOf = (path: string): number => Number(Deno.lstatSync(path).mtime);
    try {
      for (const path of list().filter((path) => path.startsWith(`${folder}/${BUILD_PREFIX}`))) {
        if (Date.now() - timeOf(path) > ABANDONED_MILLISECONDS) remove(path);
      }
      const paths = list();
      if (paths.length <= MAX_FILES) return;
      const dated = paths.map((path) => ({ path, time: timeOf(path) }));
      dated.sort((a, b) => b.time - a.time).slice(MAX_FILES / 2).forEach(({ path }) =>
        remove(path)
      );
    } catch {
      // Another process is pruning.
    }
  }
}
