// A time loop that is compiled, and in the hands of a team. It may move on to native code.

import type { CpuBackend, Heap, HostFunction, ir, Kernel } from "../../../kernels/mod.ts";
import {
  nativeUpgrade,
  requireAvailable,
  type Team,
  type TeamKernel,
} from "../../../kernels/internal.ts";

/** A loop that has run for less than this is not worth starting a compiler for. */
const UPGRADE_AFTER_MILLISECONDS = 40;
const RETRY_FACTOR = 1.5;

/** What a loop is compiled from, and for whom. */
export interface LoopSource {
  readonly routine: ir.Routine;
  readonly heap: Heap;
  readonly host: HostFunction;
  readonly team: Team;
}

interface Loaded {
  readonly backend: string;
  readonly kernel: Kernel;
  readonly onTeam: TeamKernel;
}

async function load(team: Team, { name }: CpuBackend, kernel: Kernel): Promise<Loaded> {
  try {
    return { backend: name, kernel, onTeam: await team.load(kernel) };
  } catch (error) {
    kernel.dispose?.();
    throw error;
  }
}

function unload({ kernel, onTeam }: Loaded): void {
  onTeam.dispose();
  kernel.dispose?.();
}

/** One loop, on the fastest backend that is ready for it. */
export class LoadedLoop {
  /** Why it has not moved on to native code. */
  remark?: string;
  #current: Loaded;
  #next?: Loaded;
  /** The time spent at which to ask for native code. */
  #upgradeAfter: number;
  #upgrading?: AbortController;
  #spentMilliseconds = 0;

  /** Compiles a loop. With `upgrade`, native code takes over once it is worth it and ready. */
  static async of(
    source: LoopSource,
    { backend, upgrade }: { backend: CpuBackend; upgrade?: boolean },
    signal?: AbortSignal,
  ): Promise<LoadedLoop> {
    const { routine, heap, host, team } = source;
    const kernel = await backend.compileInBackground?.(routine, heap, { host, signal }) ??
      backend.compile(routine, heap, host);
    return new LoadedLoop(source, await load(team, backend, kernel), upgrade);
  }

  private constructor(readonly source: LoopSource, loaded: Loaded, upgrade?: boolean) {
    this.#current = loaded;
    this.#upgradeAfter = upgrade ? UPGRADE_AFTER_MILLISECONDS : Infinity;
  }

  get backend(): string {
    return this.#current.backend;
  }

  /** Whether a compiler works for it in the background. */
  get isCompiling(): boolean {
    return this.#upgrading !== undefined;
  }

  /**
   * Runs a batch on the whole team or on this thread alone, and gives the milliseconds that it
   * took.
   */
  run(from: number, to: number, alone: boolean, rest: readonly number[]): number {
    if (this.#next) {
      unload(this.#current);
      [this.#current, this.#next] = [this.#next, undefined];
    }
    const began = performance.now();
    if (alone) this.#current.kernel.run(0, from, to, 1, ...rest);
    else this.#current.onTeam.run(from, to, this.source.team.size, ...rest);
    const milliseconds = performance.now() - began;
    this.#spentMilliseconds += milliseconds;
    if (this.#spentMilliseconds > this.#upgradeAfter) this.#upgrade();
    return milliseconds;
  }

  /** Ends the compiler that works in the background. It starts again if the loop runs on. */
  stopCompiling(): void {
    if (this.#upgrading === undefined) return;
    this.#upgrading.abort();
    this.#upgrading = undefined;
    this.#upgradeAfter = this.#spentMilliseconds + UPGRADE_AFTER_MILLISECONDS;
  }

  dispose(): void {
    this.stopCompiling();
    for (const loaded of [this.#current, this.#next]) if (loaded) unload(loaded);
  }

  /** Builds the kernel as native code while the run goes on. A failure only leaves a remark. */
  async #upgrade(): Promise<void> {
    const { signal } = this.#upgrading = new AbortController();
    this.#upgradeAfter = Infinity;
    try {
      await requireAvailable(nativeUpgrade);
      signal.throwIfAborted();
      const { routine, heap, host, team } = this.source;
      const kernel = await nativeUpgrade.compileIfIdle(routine, heap, { host, signal });
      if (signal.aborted) return kernel?.dispose?.();
      if (kernel === undefined) {
        // Another network has the compiler. Asking prints the kernel, so it is done ever more
        // rarely.
        this.#upgradeAfter = RETRY_FACTOR * this.#spentMilliseconds;
        return;
      }
      const loaded = await load(team, nativeUpgrade, kernel);
      if (signal.aborted) unload(loaded);
      else this.#next = loaded;
    } catch (error) {
      if (!signal.aborted) this.remark = `Staying on ${this.backend}. ${(error as Error).message}`;
    } finally {
      if (!signal.aborted) this.#upgrading = undefined;
    }
  }
}
