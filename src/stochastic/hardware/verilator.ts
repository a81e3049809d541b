// Builds and runs a bench with Verilator. The system's modules load on first use, so that this file
// can be imported anywhere.

import { BENCH_MAIN } from "./testbench.ts";

/** Verilator is not installed. */
export class VerilatorMissingError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "VerilatorMissingError";
}

// The design is small beside the time that an optimiser would take over it.
const BUILD = [
  ...["--cc", "--exe", "--build", "--top-module", "sc_bench", "--output-split", "0"],
  ...["-MAKEFLAGS", "OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0", "-Wno-fatal"],
];

async function execute(command: string, args: string[], cwd: string): Promise<void> {
  const { execFile } = await import("node:child_process");
  await new Promise<void>((resolve, reject) => {
    execFile(command, args, { cwd, maxBuffer: 1 << 26 }, (error, _, errors) => {
      if (error === null) return resolve();
      if (error.code === "ENOENT" && command === "verilator") {
        const advice = "Install it, with make and a C++ compiler, and put it on the PATH.";
        return reject(new VerilatorMissingError(`Co-simulation needs Verilator. ${advice}`));
      }
      reject(new Error(`${command} failed:\n${errors.slice(-4000)}`, { cause: error }));
    });
  });
}

/** Runs the bench among `files` in a temporary folder, and gives the text of each of `results`. */
export async function runBench(files: Map<string, string>, results: string[]): Promise<string[]> {
  const [{ mkdtemp, readFile, rm, writeFile }, { tmpdir }, { join }] = await Promise.all([
    import("node:fs/promises"),
    import("node:os"),
    import("node:path"),
  ]);
  const folder = await mkdtemp(join(tmpdir(), "saltatory-"));
  try {
    for (const [name, text] of [...files, ["main.cpp", BENCH_MAIN]]) {
      await writeFile(join(folder, name), text);
    }
    const sources = [...files.keys()].filter((name) => name.endsWith(".sv"));
    await execute("verilator", [...BUILD, ...sources, "main.cpp"], folder);
    await execute(join(folder, "obj_dir", "Vsc_bench"), [], folder);
    return await Promise.all(results.map((name) => readFile(join(folder, name), "utf8")));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
