// NEST runs in slices as long as the shortest delay, and passes a slice's spikes through their
// synapses at the start of the next. Only one thing shows of that: when a run ends, the synapses
// have not yet seen the spikes of its last slice.

import type { Region } from "../../../kernels/mod.ts";
import type { Substrate } from "./substrate.ts";

/** Where a hold keeps the run's first step, and the first step that waited before it and waits now. */
export const HOLD_MARKS = { runStart: 0, heldBefore: 1, heldFrom: 2 } as const;

/** The steps whose spikes wait for the next run. */
export class Hold {
  readonly marks: Region<"i32">;

  constructor(readonly circuit: Substrate) {
    this.marks = circuit.heap.allocate("i32", Object.keys(HOLD_MARKS).length);
  }

  /** Readies the marks for a run of so many steps, in slices of `slice` steps. */
  beginRun(steps: number, slice: number): void {
    const { heap, step } = this.circuit;
    const marks = heap.view(this.marks);
    // A run that was stopped early has held nothing back.
    const heldBefore = Math.min(marks[HOLD_MARKS.heldFrom], step);
    marks.set([step, heldBefore, Math.floor((step + steps - 1) / slice) * slice]);
  }
}
