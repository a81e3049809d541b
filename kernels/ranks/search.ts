// Where the library of a launcher may be. Left to itself, the system's loader takes the first file
// of a given name, and installations name theirs differently.

import { LIBRARY, type Protocol } from "./launch.ts";
import { setting } from "../environment.ts";
import { ancestors, realPath } from "./system.ts";

const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];
const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
/** Either family may speak PMIx, but Open MPI always does, and MPICH only if it was built to. */
const NAMES: Record<Protocol, readonly string[]> = {
  "PMI": MPICH,
  "Open MPI": OPEN_MPI,
  "PMIx": [...OPEN_MPI, ...MPICH],
  "none": [...OPEN_MPI, ...MPICH],
};
/** The programs of an installation that start ranks. */
const LAUNCHER = /\/(hydra_pmi_proxy|(mpiexec|mpirun|orte(d|run)|prte(d|run)?)(\.\w+)?)$/;

const foldersIn = (variable: string): string[] =>
  setting(variable)?.split(":").filter(Boolean) ?? [];

/** The folders in which the installation of a program in `bin` may keep its libraries. */
function foldersBeside(program: string): string[] {
  const prefix = program.split("/").slice(0, -2).join("/");
  return [`lib/${Deno.build.arch}-linux-gnu`, "lib64", "lib", "lib/release"]
    .map((folder) => `${prefix}/${folder}`);
}

/** The program that has started this rank, if it is part of an MPI installation. */
export function runningLauncher(): string | undefined {
  for (const program of ancestors()) if (LAUNCHER.test(program)) return program;
}

/** Each `mpiexec` on the path, by the name of its real file. */
export function launchersOnPath(): string[] {
  return foldersIn("PATH").flatMap((folder) => realPath(`${folder}/mpiexec`) ?? []);
}

/** The files to try, the likeliest first. Bare names come last, and are left to the loader. */
export function libraryFiles(protocol: Protocol, launcher: string | undefined): string[] {
  const chosen = setting(LIBRARY);
  if (chosen) return [chosen];
  const folders = [
    ...launcher ? foldersBeside(launcher) : [],
    ...foldersIn(Deno.build.os === "darwin" ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH"),
    ...launchersOnPath().flatMap(foldersBeside),
  ];
  const names = NAMES[protocol];
  const paths = [...new Set(folders)].flatMap((folder) => names.map((name) => `${folder}/${name}`));
  return [...paths.filter(realPath), ...names];
}
