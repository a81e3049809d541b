import type { CpuBackend, ir, Kernel, Region } from "../../../kernels/mod.ts";
import {
  availableCores,
  nativeUpgrade,
  requireAvailable,
  Team,
  type TeamKernel,
} from "../../../kernels/internal.ts";
import type { Plan } from "../plan/plan.ts";
import type { Runner } from "../plan/runner.ts";
import { Crowding } from "./crowding.ts";
import type { Strategy } from "./delivery/strategy.ts";
import { Domains } from "./domains.ts";
import { timeLoop } from "./time_loop.ts";

/** A plan that has run for less than this is not worth starting a compiler for. */
const UPGRADE_AFTER_MILLISECONDS = 40;
const RETRY_FACTOR = 1.5;
/** So many sleeps at meetings in one batch hint that the threads lack cores. */
const CROWDED_SLEEPS = 3;

/** What runs a plan. */
export interface CpuChoice {
  readonly backend: CpuBackend;
  /** Whether native code, which is faster but slow to compile, takes over once it is ready. */
  readonly upgrade?: boolean;
  readonly threads: number;
  /** The strategies of plugins. */
  readonly strategies?: readonly Strategy[];
}

interface Loaded {
  readonly backend: string;
  readonly kernel: Kernel;
  readonly onTeam: TeamKernel;
}

function unload({ kernel, onTeam }: Loaded): void {
  onTeam.dispose();
  kernel.dispose?.();
}

/** Runs a plan as one kernel on a CPU backend. */
export class CpuRunner implements Runner {
  readonly threads: number;
  remark?: string;
  readonly #team: Team;
  readonly #domains: Domains;
  readonly #reached: Region<"i32">;
  readonly #loop: ir.Routine;
  readonly #crowding = new Crowding();
  #current?: Loaded;
  #next?: Loaded;
  /** The time spent at which to ask for native code. */
  #upgradeAfter: number;
  #upgrading?: AbortController;
  #spentMilliseconds = 0;

  /** Compiles the plan and starts its threads. */
  static async start(plan: Plan, choice: CpuChoice, signal?: AbortSignal): Promise<CpuRunner> {
    // More threads than cores would only wait for each other, so they take turns on fewer.
    const team = new Team(plan.circuit.heap, Math.min(choice.threads, availableCores()));
    try {
      const runner = new CpuRunner(plan, choice, team);
      // The plan's own buffers may be the first far regions, so this is known only now.
      const required = plan.circuit.heap.requiredBackend;
      if (required) runner.#upgradeAfter = Infinity;
      runner.#current = await runner.#compile(required ?? choice.backend, signal);
      return runner;
    } catch (error) {
      team.dispose();
      throw error;
    }
  }

  private constructor(readonly plan: Plan, choice: CpuChoice, team: Team) {
    const { threads, upgrade, strategies } = choice;
    this.threads = threads;
    this.#upgradeAfter = upgrade ? UPGRADE_AFTER_MILLISECONDS : Infinity;
    this.#team = team;
    this.#domains = new Domains(plan, threads, strategies);
    this.#reached = plan.buffers.allocate("i32", 1);
    this.#loop = timeLoop(this.#domains, this.#reached, threads > 1 ? team : undefined);
  }

  get backend(): string {
    return this.#current!.backend;
  }

  advance(from: number, to: number): number {
    if (this.#next) {
      unload(this.#current!);
      [this.#current, this.#next] = [this.#next, undefined];
    }
    this.#domains.prepare();
    const began = performance.now();
    if (this.#crowding.alone) this.#current!.kernel.run(0, from, to, 1);
    else this.#current!.onTeam.run(from, to, this.#team.size);
    const milliseconds = performance.now() - began;
    this.#crowding.note(to - from, milliseconds, this.#team.sleeps >= CROWDED_SLEEPS);
    this.#spentMilliseconds += milliseconds;
    if (this.#spentMilliseconds > this.#upgradeAfter) this.#upgrade();
    return this.plan.circuit.heap.view(this.#reached)[0];
  }

  /** Ends the compiler that works in the background. It starts again if the plan runs on. */
  stopCompiling(): void {
    if (this.#upgrading === undefined) return;
    this.#upgrading.abort();
    this.#upgrading = undefined;
    this.#upgradeAfter = this.#spentMilliseconds + UPGRADE_AFTER_MILLISECONDS;
  }

  dispose(): void {
    this.stopCompiling();
    for (const loaded of [this.#current, this.#next]) if (loaded) unload(loaded);
    this.#team.dispose();
  }

  async #compile(backend: CpuBackend, signal?: AbortSignal): Promise<Loaded> {
    const { heap } = this.plan.circuit;
    const { host } = this.plan.errands;
    const kernel = await backend.compileInBackground?.(this.#loop, heap, { host, signal }) ??
      backend.compile(this.#loop, heap, host);
    return await this.#load(backend, kernel);
  }

  async #load(backend: CpuBackend, kernel: Kernel): Promise<Loaded> {
    try {
      const onTeam = await this.#team.load(kernel);
      return { backend: backend.name, kernel, onTeam };
    } catch (error) {
      kernel.dispose?.();
      throw error;
    }
  }

  /** Builds the kernel as native code while the run goes on. A failure only leaves a remark. */
  async #upgrade(): Promise<void> {
    const { signal } = this.#upgrading = new AbortController();
    this.#upgradeAfter = Infinity;
    try {
      await requireAvailable(nativeUpgrade);
      signal.throwIfAborted();
      const { circuit: { heap }, errands: { host } } = this.plan;
      const kernel = await nativeUpgrade.compileIfIdle(this.#loop, heap, { host, signal });
      if (signal.aborted) return kernel?.dispose?.();
      if (kernel === undefined) {
        // Another network has the compiler. Asking prints the kernel, so it is done ever more rarely.
        this.#upgradeAfter = RETRY_FACTOR * this.#spentMilliseconds;
        return;
      }
      const loaded = await this.#load(nativeUpgrade, kernel);
      if (signal.aborted) unload(loaded);
      else this.#next = loaded;
    } catch (error) {
      if (!signal.aborted) this.remark = `Staying on ${this.backend}. ${(error as Error).message}`;
    } finally {
      if (!signal.aborted) this.#upgrading = undefined;
    }
  }
}
