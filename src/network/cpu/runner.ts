import type { CpuBackend, Kernel, Region } from "../../../kernels/mod.ts";
import type { Plan, Runner } from "../plan/plan.ts";
import { PhaseRoutines } from "./phase_routines.ts";
import { timeLoop } from "./time_loop.ts";

/** Runs a plan as one kernel on a CPU backend. */
export class CpuRunner implements Runner {
  readonly threads = 1;
  readonly backend: string;
  readonly #routines: PhaseRoutines;
  readonly #reached: Region<"i32">;
  readonly #kernel: Kernel;

  constructor(readonly plan: Plan, backend: CpuBackend) {
    this.backend = backend.name;
    this.#routines = new PhaseRoutines(plan, this.threads);
    this.#reached = plan.allocate("i32", 1);
    this.#kernel = backend.compile(timeLoop(this.#routines, this.#reached), plan.circuit.heap);
  }

  advance(from: number, to: number): number {
    for (const queue of this.#routines.queues) queue.adapt();
    this.#kernel.run(0, from, to);
    return this.plan.circuit.heap.view(this.#reached)[0];
  }

  dispose(): void {}
}
