// The few functions of an MPI library that are needed.

import { ALONE, type Launch, SRUN_ADVICE, whyNoJob, whyNotJoined } from "./launch.ts";
import { setting } from "../environment.ts";
import {
  abortsUnderPmix,
  describeLibrary,
  type Loaded,
  loadLibrary,
  MpiError,
  type MpiLibrary,
  requireForeignCalls,
} from "./loading.ts";
import { runningLauncher } from "./search.ts";
import { isInherited } from "./system.ts";

export { MpiError };

/** More than any interface's MPI_MAX_PROCESSOR_NAME, and than its MPI_Status. */
const TEXT_BYTES = 1024;

/** Bytes that stay where they are. Small typed arrays otherwise live in the moving heap. */
export function pinned(length: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(new ArrayBuffer(length));
}

function open(launch: Launch): Loaded {
  const obstacle = whyNoJob(launch);
  if (obstacle) throw new MpiError(obstacle);
  requireForeignCalls();
  if (launch.channel !== undefined && !isInherited(Number(launch.channel))) {
    throw new MpiError(
      "A wrapper such as npx has closed the line to mpiexec. Start the deno binary itself, or " +
        "give mpiexec the option -pmi-port.",
    );
  }
  const loaded = loadLibrary(launch.protocol, runningLauncher());
  const speaksPmix = setting("PMIX_RANK") ?? setting("PMIX_NAMESPACE");
  if (launch.protocol !== "PMI" && speaksPmix && abortsUnderPmix(loaded)) {
    const advice = launch.mayHaveProxies ? "Use its own mpiexec" : SRUN_ADVICE;
    throw new MpiError(
      `${describeLibrary(loaded.identity)} was built without PMIx, which this launcher speaks. ` +
        `${advice}. ${ALONE}`,
    );
  }
  return loaded;
}

/** An initialised library. A call that fails ends the job, as is MPI's default. */
export class Library {
  readonly rank: number;
  readonly size: number;
  /** The name of this rank's machine. */
  readonly machine: string;
  readonly identity: MpiLibrary;
  readonly #calls: Loaded["calls"];
  readonly #world: Deno.PointerValue;
  readonly #byte: Deno.PointerValue;
  readonly #request = pinned(8);
  readonly #status = pinned(TEXT_BYTES);
  readonly #result = new Int32Array(new ArrayBuffer(4));

  constructor(launch: Launch) {
    const { calls, identity, world, byte, threadFunneled } = open(launch);
    [this.#calls, this.identity, this.#world, this.#byte] = [calls, identity, world, byte];
    const result = this.#result;
    calls.MPI_Init_thread(null, null, threadFunneled, result);
    calls.MPI_Comm_rank(this.#world, result);
    this.rank = result[0];
    calls.MPI_Comm_size(this.#world, result);
    this.size = result[0];
    const name = pinned(TEXT_BYTES);
    calls.MPI_Get_processor_name(name, result);
    this.machine = new TextDecoder().decode(name.subarray(0, result[0]));
    const mismatch = whyNotJoined(launch, this.size, describeLibrary(identity));
    if (mismatch) throw new MpiError(mismatch);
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
