// A heap, the kernels that have been compiled for it, and the workers that share it.

import type { CpuBackend, Kernel } from "../../backend.ts";
import { Heap } from "../../heap.ts";
import type { Routine } from "../../ir/mod.ts";
import { Team, type TeamKernel } from "../../threads/team.ts";

/** A routine that is built only if its name is new. */
export interface NamedRoutine {
  readonly name: string;
  build(): Routine;
}

/** Where matrices lie and are multiplied. */
export class Arena {
  readonly heap: Heap = new Heap();
  readonly #kernels = new Map<string, Kernel>();
  readonly #shared = new Map<string, { loading: Promise<unknown>; kernel?: TeamKernel }>();
  #team?: Team;

  constructor(readonly backend: CpuBackend) {}

  /** The kernel of a routine, for this thread. */
  kernel({ name, build }: NamedRoutine): Kernel {
    if (!this.#kernels.has(name)) this.#kernels.set(name, this.backend.compile(build(), this.heap));
    return this.#kernels.get(name)!;
  }

  /** The kernel of a routine for so many threads, if {@link share} has finished. */
  shared({ name }: NamedRoutine, threads: number): TeamKernel | undefined {
    return this.#team?.size === threads ? this.#shared.get(name)?.kernel : undefined;
  }

  /** Hands a routine to a team of so many threads. It makes earlier views of the heap stale. */
  async share(routine: NamedRoutine, threads: number): Promise<void> {
    if (this.#team?.size !== threads) {
      this.dismissTeam();
      this.#team = new Team(this.heap, threads);
    }
    if (!this.#shared.has(routine.name)) {
      const entry: { loading: Promise<unknown>; kernel?: TeamKernel } = {
        loading: this.#team!.load(this.kernel(routine)).then((kernel) => entry.kernel = kernel),
      };
      this.#shared.set(routine.name, entry);
    }
    await this.#shared.get(routine.name)!.loading;
  }

  /** Gives back the workers. */
  dismissTeam(): void {
    this.#team?.dispose();
    this.#team = undefined;
    this.#shared.clear();
  }

  /** Gives back everything. */
  dispose(): void {
    this.dismissTeam();
    for (const kernel of this.#kernels.values()) kernel.dispose?.();
    this.heap.dispose();
  }
}
