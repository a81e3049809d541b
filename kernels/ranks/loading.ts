// Loads an MPI library through Deno's foreign function interface, and finds out what it is.

import { ALONE, LIBRARY, type Protocol } from "./launch.ts";
import { launchersOnPath, libraryFiles } from "./search.ts";
import { fileOf, keepLoaded, textOf } from "./system.ts";

/** The ranks of a job cannot work together. */
export class MpiError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "MpiError";
}

/** An MPI library that has been loaded. */
export interface MpiLibrary {
  /** The path of its file. */
  readonly file: string;
  /** Its name and version, such as "MPICH 4.0.2". */
  readonly version: string;
}

/** The largest MPI_MAX_LIBRARY_VERSION_STRING of any interface. */
const VERSION_BYTES = 8192;

const HANDLE = "pointer";
const SYMBOLS = {
  MPI_Init_thread: { parameters: ["pointer", "pointer", "i32", "buffer"], result: "i32" },
  MPI_Comm_rank: { parameters: [HANDLE, "buffer"], result: "i32" },
  MPI_Comm_size: { parameters: [HANDLE, "buffer"], result: "i32" },
  MPI_Get_processor_name: { parameters: ["buffer", "buffer"], result: "i32" },
  MPI_Iallgather: {
    parameters: ["buffer", "i32", HANDLE, "buffer", "i32", HANDLE, HANDLE, "buffer"],
    result: "i32",
  },
  MPI_Iallgatherv: {
    parameters: ["buffer", "i32", HANDLE, "buffer", "buffer", "buffer", HANDLE, HANDLE, "buffer"],
    result: "i32",
  },
  MPI_Test: { parameters: ["buffer", "buffer", "buffer"], result: "i32" },
  MPI_Abort: { parameters: [HANDLE, "i32"], result: "i32" },
  MPI_Finalize: { parameters: [], result: "i32" },
  // These two may be called before MPI has started.
  MPI_Get_library_version: { parameters: ["buffer", "buffer"], result: "i32", optional: true },
  MPI_Abi_get_version: { parameters: ["buffer", "buffer"], result: "i32", optional: true },
  ompi_mpi_comm_world: { type: "pointer", optional: true },
  ompi_mpi_byte: { type: "pointer", optional: true },
  PMIx_Init: { type: "pointer", optional: true },
  address: { name: "MPI_Init_thread", type: "pointer" },
} as const;
type Calls = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** The constants in which the binary interfaces differ. A register holds a handle of any. */
interface Constants {
  readonly world: Deno.PointerValue;
  readonly byte: Deno.PointerValue;
  readonly threadFunneled: number;
}

/** A library that has not been initialised. */
export interface Loaded extends Constants {
  readonly calls: Calls;
  readonly identity: MpiLibrary;
}

/** Open MPI's handles are addresses. Those of MPI 5's standard interface and MPICH's are numbers. */
function constantsOf(calls: Calls): Constants {
  const { ompi_mpi_comm_world: world, ompi_mpi_byte: byte } = calls;
  if (world && byte) return { world, byte, threadFunneled: 1 };
  const { create } = Deno.UnsafePointer;
  const major = new Int32Array(1);
  calls.MPI_Abi_get_version?.(major, new Int32Array(1));
  return major[0] > 0
    ? { world: create(0x101n), byte: create(0x247n), threadFunneled: 1024 }
    : { world: create(0x44000000n), byte: create(0x4c00010dn), threadFunneled: 1 };
}

function versionOf(calls: Calls): string {
  const text = new Uint8Array(VERSION_BYTES);
  calls.MPI_Get_library_version?.(text, new Int32Array(1));
  const [first] = textOf(text).split(/[\n,]/, 1);
  return first.replace(/\s+Version\s*:\s*/, " ").trim() || "an unknown version";
}

/** Names a library in a sentence. */
export function describeLibrary({ file, version }: MpiLibrary): string {
  return `${version} (${file})`;
}

/** Whether a library is known to end the process as it starts, if it finds a PMIx launcher. */
export function abortsUnderPmix({ calls, identity }: Loaded): boolean {
  // Other libraries may load PMIx later, and MPICH 4.0 starts as a job of one rank.
  return !calls.PMIx_Init && Number(/^MPICH (\d+)/.exec(identity.version)?.[1]) >= 5;
}

/** Throws unless this runtime can load a library. */
export function requireForeignCalls(): void {
  if (typeof globalThis.Deno?.dlopen !== "function") {
    throw new MpiError(`MPI needs Deno's foreign function interface. Use Deno. ${ALONE}`);
  }
  if (Deno.build.os === "windows") throw new MpiError(`MPI needs Linux or macOS. ${ALONE}`);
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") {
    throw new MpiError(`MPI needs the permission --allow-ffi. ${ALONE}`);
  }
}

/** Loads the library that suits a launcher, whose program may be known. */
export function loadLibrary(protocol: Protocol, launcher: string | undefined): Loaded {
  const files = libraryFiles(protocol, launcher);
  const failures: string[] = [];
  for (const file of files) {
    let calls;
    try {
      calls = Deno.dlopen(file, SYMBOLS).symbols;
    } catch (error) {
      failures.push((error as Error).message);
      continue;
    }
    // Open MPI crashes if it is unloaded before the process ends.
    if (calls.ompi_mpi_comm_world) keepLoaded(file);
    const identity = { file: fileOf(calls.address) ?? file, version: versionOf(calls) };
    return { calls, identity, ...constantsOf(calls) };
  }
  const debianPackage = protocol === "Open MPI" || protocol === "PMIx" ? "openmpi-bin" : "mpich";
  throw new MpiError(
    `Cannot load the MPI library ${files.join(" or ")} (${failures[0]}). Install it, on Debian ` +
      `with "apt install ${debianPackage}", or set ${LIBRARY} to its path.`,
  );
}

/** The library that the first `mpiexec` on the path would have its ranks load. */
export function libraryOfMpiexec(): MpiLibrary {
  requireForeignCalls();
  const [launcher] = launchersOnPath();
  const protocol = /\.(hydra|gforker)$/.test(launcher ?? "") ? "PMI" : "none";
  return loadLibrary(protocol, launcher).identity;
}
