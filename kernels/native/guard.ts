// Cleans up after a compiler if this process cannot. An uncaught error or a signal ends Deno without
// running any more of its script, so that is left to a shell, which waits for a pipe to close.
//
// Deno's own calls would need permission to run every program, both to start the shell and to
// signal a group. Those of the C library need only the permission that loading a kernel does.

import { setting } from "../environment.ts";

/**
 * A shell script that waits for the end of its input. It then kills the process group that the last
 * line named, and removes the folder that is its argument.
 */
export const GUARD_SCRIPT = `exec 2>/dev/null
while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }`;

const SHELL = "/bin/sh";
// These numbers are the same on Linux and macOS.
const SIGKILL = 9;
const O_RDONLY = 0;
const POSIX_SPAWN_SETPGROUP = 2;
/** More than either system's `posix_spawnattr_t` and `posix_spawn_file_actions_t`. */
const OPAQUE_BYTES = 1024;

const SYMBOLS = {
  kill: { parameters: ["i32", "i32"], result: "i32" },
  mkfifo: { parameters: ["buffer", "u32"], result: "i32" },
  posix_spawn: {
    parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  posix_spawn_file_actions_init: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_addopen: {
    parameters: ["buffer", "i32", "buffer", "i32", "u32"],
    result: "i32",
  },
  posix_spawn_file_actions_destroy: { parameters: ["buffer"], result: "i32" },
  posix_spawnattr_init: { parameters: ["buffer"], result: "i32" },
  posix_spawnattr_setflags: { parameters: ["buffer", "i16"], result: "i32" },
  posix_spawnattr_destroy: { parameters: ["buffer"], result: "i32" },
  waitpid: { parameters: ["i32", "pointer", "i32"], result: "i32" },
} as const;
type System = Deno.DynamicLibrary<typeof SYMBOLS>;

const cString = (text: string) => new TextEncoder().encode(`${text}\0`);

/** A list of C strings that ends with a null pointer. One buffer holds it and keeps them alive. */
function cStrings(texts: readonly string[]): Uint8Array<ArrayBuffer> {
  const strings = texts.map(cString);
  let at = 8 * (texts.length + 1);
  const buffer = new ArrayBuffer(strings.reduce((sum, { length }) => sum + length, at));
  const [bytes, pointers] = [new Uint8Array(buffer), new BigUint64Array(buffer, 0, texts.length)];
  const start = Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes));
  strings.forEach((string, index) => {
    bytes.set(string, at);
    pointers[index] = start + BigInt(at);
    at += string.length;
  });
  return bytes;
}

/** Starts the shell in a group of its own, where a signal to the script's group does not reach it. */
function startShell({ symbols }: System, input: string, folder: string): number {
  const [actions, attributes] = [0, 1].map(() => new Uint8Array(new ArrayBuffer(OPAQUE_BYTES)));
  const [pid, inputName] = [new Int32Array(1), cString(input)];
  symbols.posix_spawn_file_actions_init(actions);
  symbols.posix_spawn_file_actions_addopen(actions, 0, inputName, O_RDONLY, 0);
  symbols.posix_spawnattr_init(attributes);
  symbols.posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETPGROUP);
  const args = cStrings(["sh", "-c", GUARD_SCRIPT, "sh", folder]);
  const variables = cStrings([
    `PATH=${[setting("PATH") ?? [], "/usr/bin:/bin"].flat().join(":")}`,
  ]);
  const error = symbols.posix_spawn(pid, cString(SHELL), actions, attributes, args, variables);
  symbols.posix_spawnattr_destroy(attributes);
  symbols.posix_spawn_file_actions_destroy(actions);
  if (error !== 0) throw new Error(`${SHELL} did not start (error ${error})`);
  return pid[0];
}

/**
 * Starts the shell on a named pipe. As one of Deno's files, that is closed when a worker ends too,
 * and no child inherits it.
 */
function connect(system: System, folder: string): { pipe: Deno.FsFile; shell: number } {
  // Some file systems have no named pipes, so the temporary folder is tried next.
  for (const dir of [folder, undefined]) {
    const place = Deno.makeTempDirSync({ dir });
    const path = `${place}/pipe`;
    let pipe;
    try {
      if (system.symbols.mkfifo(cString(path), 0o600) !== 0) continue;
      // With `read`, opening does not wait for the other end.
      pipe = Deno.openSync(path, { read: true, write: true });
      return { pipe, shell: startShell(system, path, folder) };
    } catch (error) {
      pipe?.close();
      throw error;
    } finally {
      Deno.removeSync(place, { recursive: true });
    }
  }
  throw new Error(`no named pipe can be made in ${folder}, or in the temporary folder`);
}

/** Sees to it that neither a folder nor a group of processes outlives this process. */
export class Guard {
  readonly #system: System;
  readonly #pipe: Deno.FsFile;
  readonly #shell: number;
  #group?: number;

  /** `dismiss` must follow. */
  constructor(folder: string) {
    const file = Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
    this.#system = Deno.dlopen(file, SYMBOLS);
    try {
      ({ pipe: this.#pipe, shell: this.#shell } = connect(this.#system, folder));
    } catch (error) {
      this.#system.close();
      throw error;
    }
  }

  /** Names the group by its leader. Once that has ended, the number may be another's: name none. */
  watch(group: number | undefined): void {
    this.#group = group;
    this.#pipe.writeSync(new TextEncoder().encode(`${group ?? ""}\n`));
  }

  /** Ends every process of the group now. */
  kill(): void {
    if (this.#group !== undefined) this.#system.symbols.kill(-this.#group, SIGKILL);
    this.watch(undefined);
  }

  /** Ends the shell, which then removes nothing. */
  dismiss(): void {
    this.#system.symbols.kill(this.#shell, SIGKILL);
    this.#system.symbols.waitpid(this.#shell, null, 0);
    this.#pipe.close();
    this.#system.close();
  }
}
