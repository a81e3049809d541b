import type { CpuBackend, ir, Kernel, Region } from "../../../kernels/mod.ts";
import {
  availableCores,
  requireAvailable,
  Team,
  type TeamKernel,
} from "../../../kernels/internal.ts";
import type { Plan, Runner } from "../plan/plan.ts";
import { Crowding } from "./crowding.ts";
import { PhaseRoutines } from "./phase_routines.ts";
import { timeLoop } from "./time_loop.ts";

/** A plan that has run for less than this is not worth starting a compiler for. */
const UPGRADE_AFTER_MILLISECONDS = 40;
/** So many sleeps at meetings in one batch hint that the threads lack cores. */
const CROWDED_SLEEPS = 3;

/** What runs a plan. */
export interface CpuChoice {
  readonly backend: CpuBackend;
  /** A backend that is faster but slow to compile, and takes over once it is ready. */
  readonly upgrade?: CpuBackend;
  readonly threads: number;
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
  readonly #routines: PhaseRoutines;
  readonly #reached: Region<"i32">;
  readonly #loop: ir.Routine;
  readonly #disposal = new AbortController();
  readonly #crowding = new Crowding();
  #current?: Loaded;
  #next?: Loaded;
  #upgrade?: CpuBackend;
  #spentMilliseconds = 0;

  /** Compiles the plan and starts its threads. */
  static async start(plan: Plan, choice: CpuChoice, signal?: AbortSignal): Promise<CpuRunner> {
    // More threads than cores would only wait for each other, so they take turns on fewer.
    const team = new Team(plan.circuit.heap, Math.min(choice.threads, availableCores()));
    try {
      const runner = new CpuRunner(plan, choice, team);
      runner.#current = await runner.#load(choice.backend, signal);
      return runner;
    } catch (error) {
      team.dispose();
      throw error;
    }
  }

  private constructor(readonly plan: Plan, { threads, upgrade }: CpuChoice, team: Team) {
    this.threads = threads;
    this.#upgrade = upgrade;
    this.#team = team;
    this.#routines = new PhaseRoutines(plan, threads);
    this.#reached = plan.allocate("i32", 1);
    this.#loop = timeLoop(this.#routines, this.#reached, threads > 1 ? team : undefined);
  }

  get backend(): string {
    return this.#current!.backend;
  }

  advance(from: number, to: number): number {
    if (this.#next) {
      unload(this.#current!);
      [this.#current, this.#next] = [this.#next, undefined];
    }
    for (const queue of this.#routines.queues) queue.adapt();
    const began = performance.now();
    if (this.#crowding.alone) this.#current!.kernel.run(0, from, to, 1);
    else this.#current!.onTeam.run(from, to, this.#team.size);
    const milliseconds = performance.now() - began;
    this.#crowding.note(to - from, milliseconds, this.#team.sleeps >= CROWDED_SLEEPS);
    this.#spentMilliseconds += milliseconds;
    if (this.#upgrade && this.#spentMilliseconds > UPGRADE_AFTER_MILLISECONDS) {
      this.#prepare(this.#upgrade);
      this.#upgrade = undefined;
    }
    return this.plan.circuit.heap.view(this.#reached)[0];
  }

  dispose(): void {
    this.#disposal.abort();
    for (const loaded of [this.#current, this.#next]) if (loaded) unload(loaded);
    this.#team.dispose();
  }

  async #load(backend: CpuBackend, signal?: AbortSignal): Promise<Loaded> {
    const { heap } = this.plan.circuit;
    const host = this.plan.link?.host;
    const kernel = await backend.compileInBackground?.(this.#loop, heap, { host, signal }) ??
      backend.compile(this.#loop, heap, host);
    try {
      const onTeam = await this.#team.load(kernel);
      return { backend: backend.name, kernel, onTeam };
    } catch (error) {
      kernel.dispose?.();
      throw error;
    }
  }

  /** Builds the kernel on another backend while the run goes on. A failure only leaves a remark. */
  async #prepare(backend: CpuBackend): Promise<void> {
    const { signal } = this.#disposal;
    try {
      await requireAvailable(backend);
      signal.throwIfAborted();
      const loaded = await this.#load(backend, signal);
      if (signal.aborted) unload(loaded);
      else this.#next = loaded;
    } catch (error) {
      this.remark = `Staying on ${this.backend}. ${(error as Error).message}`;
    }
  }
}
