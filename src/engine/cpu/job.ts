// One call in a step of a CPU.

import type { ir, Region } from "../../../kernels/mod.ts";
import type { Store } from "../state/store.ts";

/** Jobs with the same key have the same routine, but for the addresses of these regions. */
export interface Likeness {
  readonly key: string;
  readonly regions: readonly (Region | undefined)[];
}

/** A task, or work that a CPU does of its own accord. */
export interface Job {
  /** The populations and projections whose shared values its code may hold. */
  readonly stores: readonly Store[];
  /** Its routine, with all addresses and values as they are now. */
  write(): ir.Routine;
  /** What saves writing it, if one like it has been written. */
  likeness?(): Likeness | undefined;
}

/**
 * The parameters that every job's routine takes. `step` is the step whose work it does, and
 * `present` the step that the run is in, which is later for spikes that were held back.
 */
export const JOB_PARAMETERS = { step: "i32", thread: "u32", present: "i32" } as const;
