// The few functions of an MPI library that are needed, through Deno's foreign function interface.

import { type Family, type Launch, LIBRARY, SWITCH } from "./launch.ts";

/** The ranks of a job cannot work together. */
export class MpiError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "MpiError";
}

const FILES: Record<Family, readonly string[]> = {
  "MPICH": ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"],
  "Open MPI": ["libmpi.so.40", "libmpi.40.dylib"],
};
const PACKAGES: Record<Family, string> = { "MPICH": "mpich", "Open MPI": "openmpi-bin" };

/** MPICH's handles are these integers, and Open MPI's are addresses. A register holds either. */
const MPICH = { world: 0x44000000n, byte: 0x4c00010dn };
const THREAD_FUNNELED = 1;
const RTLD_NOW = 2;
const F_GETFD = 1;
/** More than either family's MPI_MAX_PROCESSOR_NAME, and than its MPI_Status. */
const TEXT_BYTES = 1024;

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
  ompi_mpi_comm_world: { type: "pointer", optional: true },
  ompi_mpi_byte: { type: "pointer", optional: true },
} as const;

/** Bytes that stay where they are. Small typed arrays otherwise live in the moving heap. */
export function pinned(length: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(new ArrayBuffer(length));
}

function open({ family, library, channel }: Launch) {
  const alone = `To run each process by itself, set ${SWITCH}=off.`;
  if (typeof globalThis.Deno?.dlopen !== "function") {
    throw new MpiError(`MPI needs Deno's foreign function interface. Use Deno. ${alone}`);
  }
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") {
    throw new MpiError(`MPI needs the permission --allow-ffi. ${alone}`);
  }
  if (channel !== undefined && !isInherited(Number(channel))) {
    throw new MpiError(
      "A wrapper such as npx has closed the line to mpiexec. Start the deno binary itself, or " +
        "give mpiexec the option -pmi-port.",
    );
  }
  const files = library ? [library] : FILES[family];
  const failures: string[] = [];
  for (const file of files) {
    try {
      const { symbols } = Deno.dlopen(file, SYMBOLS);
      if (family === "Open MPI") keepLoaded(file);
      return symbols;
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  throw new MpiError(
    `Cannot load ${family}'s library ${files.join(" or ")} (${
      failures[0]
    }). Install it, on Debian ` +
      `with "apt install ${PACKAGES[family]}", or set ${LIBRARY} to its path.`,
  );
}

/** Deno unloads its libraries as it ends, and Open MPI then crashes. A second opening prevents it. */
function keepLoaded(file: string): void {
  const loader = Deno.dlopen(Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libdl.so.2", {
    dlopen: { parameters: ["buffer", "i32"], result: "pointer" },
  });
  loader.symbols.dlopen(new TextEncoder().encode(`${file}\0`), RTLD_NOW);
}

/** Whether a descriptor came from the parent process. Those of Deno's own are marked close-on-exec. */
function isInherited(descriptor: number): boolean {
  if (Deno.build.os !== "linux") return true;
  const system = Deno.dlopen("libc.so.6", { fcntl: { parameters: ["i32", "i32"], result: "i32" } });
  return system.symbols.fcntl(descriptor, F_GETFD) === 0;
}

/** An initialised library. A call that fails ends the job, as is MPI's default. */
export class Library {
  readonly rank: number;
  readonly size: number;
  /** The name of this rank's machine. */
  readonly machine: string;
  readonly #calls: ReturnType<typeof open>;
  readonly #world: Deno.PointerValue;
  readonly #byte: Deno.PointerValue;
  readonly #request = pinned(8);
  readonly #status = pinned(TEXT_BYTES);
  readonly #result = new Int32Array(new ArrayBuffer(4));

  constructor(launch: Launch) {
    const calls = this.#calls = open(launch);
    const result = this.#result;
    this.#world = calls.ompi_mpi_comm_world ?? Deno.UnsafePointer.create(MPICH.world);
    this.#byte = calls.ompi_mpi_byte ?? Deno.UnsafePointer.create(MPICH.byte);
    calls.MPI_Init_thread(null, null, THREAD_FUNNELED, result);
    calls.MPI_Comm_rank(this.#world, result);
    this.rank = result[0];
    calls.MPI_Comm_size(this.#world, result);
    this.size = result[0];
    const name = pinned(TEXT_BYTES);
    calls.MPI_Get_processor_name(name, result);
    this.machine = new TextDecoder().decode(name.subarray(0, result[0]));
    if (this.size === (launch.size ?? this.size)) return;
    throw new MpiError(
      `The launcher started ${launch.size} ranks, but the MPI library sees ${this.size}. Set ` +
        `${LIBRARY} to the library that belongs to this launcher.`,
    );
  }

  /** Starts to gather all of `own` from each rank. Both arrays must be `pinned`. */
  startGather(own: Uint8Array<ArrayBuffer>, all: Uint8Array<ArrayBuffer>): void {
    const [{ length }, byte] = [own, this.#byte];
    this.#calls.MPI_Iallgather(own, length, byte, all, length, byte, this.#world, this.#request);
  }

  /** Starts to gather `counts[rank]` bytes from each rank, at `offsets[rank]` of `all`. */
  startUnevenGather(
    own: Uint8Array<ArrayBuffer>,
    all: Uint8Array<ArrayBuffer>,
    counts: Int32Array<ArrayBuffer>,
    offsets: Int32Array<ArrayBuffer>,
  ): void {
    const [count, byte, world] = [counts[this.rank], this.#byte, this.#world];
    this.#calls.MPI_Iallgatherv(own, count, byte, all, counts, offsets, byte, world, this.#request);
  }

  /** Moves on what was started, and tells whether it is done. */
  isDone(): boolean {
    this.#calls.MPI_Test(this.#request, this.#result, this.#status);
    return this.#result[0] !== 0;
  }

  /** Ends all ranks. */
  abort(code: number): never {
    this.#calls.MPI_Abort(this.#world, code);
    Deno.exit(code);
  }

  finalize(): void {
    this.#calls.MPI_Finalize();
  }
}
