import { BackendError, type Kernel } from "../backend.ts";
import { checkInteger } from "../checks.ts";
import type { Heap, Region } from "../heap.ts";
import * as ir from "../ir/mod.ts";
import { BARRIER, barrier, barrierLength, PATIENCE_MILLISECONDS, SpinHistory } from "./barrier.ts";
import { Member } from "./member.ts";
import { mayBlock, whyNoThreads } from "./platform.ts";
import { MAX_ARGUMENTS } from "./worker_script.ts";

/** The most threads in a team. */
export const MAX_THREADS = 256;
/** How long a worker may take to wake. */
const WAKING_MILLISECONDS = 5000;
/** JavaScript spins about 2⁶ times as slowly as compiled code, until it is optimised. */
const SCRIPT_SLOWNESS = 6;

/** A worker has died. Its team cannot be used again. */
export class WorkerError extends BackendError {
  /** The name of the class, which survives minifying. */
  override name = "WorkerError";

  /** `interrupted` says whether a kernel was under way, and may have left its work half done. */
  constructor(reason: string, readonly interrupted: boolean) {
    super(`A worker thread failed: ${reason}.`);
  }
}

/** A kernel that all threads of a team have. */
export interface TeamKernel {
  /**
   * Runs it on every thread, with the thread's number and then `args`. It returns when all have
   * finished, with the result of thread 0, which is the caller's own and alone may call the host.
   */
  run(...args: number[]): number;
  /** Makes the workers drop it. The kernel itself is still its owner's to dispose. */
  dispose(): void;
}

/** Ends the workers of teams that were dropped without being disposed. */
const dropped = new FinalizationRegistry<readonly Member[]>((members) =>
  members.forEach((member) => member.end("its team was dropped"))
);

/** This thread and `size - 1` workers, on one heap. Idle workers never keep a process alive. */
export class Team {
  readonly #members: Member[];
  readonly #state: Region<"i32">;
  readonly #barrier: ir.Routine;
  readonly #spins = new SpinHistory();
  readonly #loaded = new Set<TeamKernel>();
  #disposed = false;

  /** With more than one thread, it makes the heap shared, and earlier views of it stale. */
  constructor(readonly heap: Heap, readonly size: number) {
    checkInteger("threads", size, 1, MAX_THREADS);
    const obstacle = size > 1 && whyNoThreads();
    if (obstacle) throw new BackendError(`Cannot run on ${size} threads: ${obstacle}.`);
    if (size > 1) heap.share();
    this.#state = heap.allocate("i32", barrierLength(size));
    this.#barrier = barrier(this.#state, size, size > 1 && mayBlock());
    this.#members = Array.from({ length: size - 1 }, () => Member.hire(heap.memory));
    dropped.register(this, this.#members, this);
  }

  /** How often a thread went to sleep at a meeting in the last run. */
  get sleeps(): number {
    return this.heap.view(this.#state)[BARRIER.sleeps];
  }

  /** Emits a meeting of all threads. It gives false if one has failed: the kernel must then end. */
  meet(code: ir.Builder, thread: ir.Expr): ir.Expr {
    return this.size === 1 ? ir.TRUE : ir.notEqual(code.call(this.#barrier, thread), 0);
  }

  /** Hands the workers a kernel of this heap, whose first parameter is the thread, a u32. */
  async load(kernel: Kernel): Promise<TeamKernel> {
    if (this.size === 1) return { run: (...args) => kernel.run(0, ...args), dispose() {} };
    const image = kernel.image?.();
    if (!image) throw new BackendError("This backend's kernels run on one thread only.");
    const ids = await Promise.all(this.#members.map((member) => member.load(image)));
    this.#requireAlive(false);
    const slowness = image.kind === "javascript" ? SCRIPT_SLOWNESS : 0;
    const loaded: TeamKernel = {
      run: (...args) => this.#run(kernel, ids, args, slowness),
      dispose: () => {
        if (!this.#loaded.delete(loaded)) return;
        this.#members.forEach((member, position) => member.unload(ids[position]));
      },
    };
    this.#loaded.add(loaded);
    return loaded;
  }

  /** Gives back the workers. Call it before the heap is disposed. */
  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    for (const kernel of this.#loaded) kernel.dispose();
    for (const member of this.#members) member.release();
    dropped.unregister(this);
    this.heap.free(this.#state);
  }

  #requireAlive(interrupted: boolean): void {
    if (this.#disposed) throw new Error("This team has been disposed.");
    for (const { death } of this.#members) if (death) throw new WorkerError(death, interrupted);
  }

  #run(kernel: Kernel, ids: readonly number[], args: readonly number[], slowness: number): number {
    this.#requireAlive(false);
    checkInteger("The number of arguments", args.length, 0, MAX_ARGUMENTS - 1);
    const members = this.#members;
    const state = this.heap.view(this.#state);
    const stayAwake = this.#spins.prepare(state, slowness);
    const alarm = state.byteOffset + 4 * BARRIER.alarm;
    members.forEach((member, k) => member.begin(ids[k], alarm, stayAwake, [k + 1, ...args]));
    // News of a death cannot reach this thread while it is in the kernel.
    for (const member of members) member.await("taken", WAKING_MILLISECONDS);
    const began = performance.now();
    let result: number | undefined;
    try {
      if (!members.some(({ death }) => death)) result = kernel.run(0, ...args);
    } finally {
      if (result === undefined) Atomics.store(state, BARRIER.alarm, 1);
      const patience = Atomics.load(state, BARRIER.alarm)
        ? WAKING_MILLISECONDS
        : PATIENCE_MILLISECONDS + 10 * (performance.now() - began);
      for (const member of members) member.await("finished", patience);
    }
    this.#requireAlive(true);
    if (state[BARRIER.alarm]) throw new WorkerError("it did not come to a meeting", true);
    return result!;
  }
}
