// What a circuit keeps on a CPU from one plan to the next: its threads and its compiled code.

import type { CpuBackend, HostFunction, ir } from "../../../kernels/mod.ts";
import { availableCores, type LargeHeap, Team, Templates } from "../../../kernels/internal.ts";
import { LoadedLoop } from "./loaded_loop.ts";

/** A script may go back and forth between a few structures, as when it restores and then sets. */
const KEPT_LOOPS = 8;

/** What runs a circuit. */
export interface CpuChoice {
  readonly backend: CpuBackend;
  /** Whether native code, which is faster but slow to compile, takes over once it is ready. */
  readonly upgrade?: boolean;
  readonly threads: number;
}

/** The threads and kernels of one circuit, for one choice. */
export class Workshop {
  readonly team: Team;
  readonly templates: Templates = new Templates();
  /** In order of their last use. */
  readonly #loops = new Map<ir.Routine, LoadedLoop>();
  #host: HostFunction = () => 0;

  constructor(readonly heap: LargeHeap, readonly choice: CpuChoice) {
    // More threads than cores would only wait for each other, so they take turns on fewer.
    this.team = new Team(heap, Math.min(choice.threads, availableCores()));
  }

  /** The kernel of a routine, which is compiled only if it is new. All kernels now call `host`. */
  async load(routine: ir.Routine, host: HostFunction, signal?: AbortSignal): Promise<LoadedLoop> {
    const { heap, team } = this;
    for (const [other, loop] of this.#loops) if (other !== routine) loop.stopCompiling();
    const source = { routine, heap, team, host: (errand: number) => this.#host(errand) };
    // A plan's own buffers may be the first far regions, so this is known only now.
    const backend = heap.requiredBackend;
    if (backend && this.#loops.get(routine)?.backend !== backend.name) {
      this.#loops.get(routine)?.dispose();
      this.#loops.delete(routine);
    }
    const choice = backend ? { backend } : this.choice;
    const loop = this.#loops.get(routine) ?? await LoadedLoop.of(source, choice, signal);
    this.#host = host;
    this.#loops.delete(routine);
    this.#loops.set(routine, loop);
    if (this.#loops.size > KEPT_LOOPS) {
      const [[oldest, spent]] = this.#loops;
      this.#loops.delete(oldest);
      spent.dispose();
    }
    return loop;
  }

  /** Ends any compiler that works in the background. */
  stopCompiling(): void {
    for (const loop of this.#loops.values()) loop.stopCompiling();
  }

  dispose(): void {
    for (const loop of this.#loops.values()) loop.dispose();
    this.#loops.clear();
    this.team.dispose();
  }
}
