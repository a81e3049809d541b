// A heap, the kernels that have been compiled for it, and the workers that share it.

import { type Backend, BackendError, type CpuBackend, type Kernel } from "./backend.ts";
import { type ArrayOf, Heap, type Region } from "./heap.ts";
import { type Element, ELEMENT_BYTES, type Routine } from "./ir/mod.ts";
import { Team, type TeamKernel } from "./threads/team.ts";

/** A routine that is built only if its name is new. */
export interface NamedRoutine {
  readonly name: string;
  build(): Routine;
}

/** `backend`, if it can run an arena's kernels. `refusal` says what it does not do otherwise. */
export function requireCpu(backend: Backend, refusal: string): CpuBackend {
  if (backend.compile !== undefined) return backend as CpuBackend;
  throw new BackendError(`The ${backend.name} backend ${refusal}.`);
}

/** Where arrays lie while kernels work on them, outside a network. */
export class Arena {
  readonly heap: Heap = new Heap();
  readonly #kernels = new Map<string, Kernel>();
  readonly #shared = new Map<string, { loading: Promise<unknown>; kernel?: TeamKernel }>();
  #team?: Team;
  #scratch?: Region<"u8">;
  #scratchViews: Partial<ArrayOf> = {};

  constructor(readonly backend: CpuBackend) {}

  /**
   * Room for at least `length` elements, with any contents. It is the same room in every call, and
   * the view is good until the next call or allocation.
   */
  scratch<Kind extends Element>(element: Kind, length: number): ArrayOf[Kind] {
    const view: ArrayOf[Kind] | undefined = this.#scratchViews[element];
    // A view that the memory's growth has made stale has no elements.
    if (view && view.length >= Math.max(length, 1)) return view;
    const width = ELEMENT_BYTES[element];
    if (this.#scratch === undefined || this.#scratch.length < length * width) {
      // Freeing comes first, so that the room can grow where it is.
      this.#dropScratch();
      this.#scratch = this.heap.allocate("u8", length * width);
    }
    const room = { ...this.#scratch, element, length: Math.floor(this.#scratch.length / width) };
    return this.#scratchViews[element] = this.heap.view(room);
  }

  /** The kernel of a routine, for this thread. */
  kernel({ name, build }: NamedRoutine): Kernel {
    let kernel = this.#kernels.get(name);
    if (!kernel) this.#kernels.set(name, kernel = this.backend.compile(build(), this.heap));
    return kernel;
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
    this.#dropScratch();
    this.heap.dispose();
  }

  #dropScratch(): void {
    if (this.#scratch) this.heap.free(this.#scratch);
    this.#scratch = undefined;
    this.#scratchViews = {};
  }
}
