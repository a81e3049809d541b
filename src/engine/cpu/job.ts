// One call in a step of a CPU.

import type { ir } from "../../../kernels/mod.ts";
import type { Store } from "../state/store.ts";

/** A task, or work that a CPU does of its own accord. */
export interface Job {
  /** The populations and projections whose shared values its code may hold. */
  readonly stores: readonly Store[];
  /** Its routine, with all addresses and values as they are now. */
  write(): ir.Routine;
}
