// The tables of a Poisson feed's steady means. They are data, so that a new rate needs no new code.

import type { Region } from "../../../kernels/mod.ts";
import { longestTable, poissonTable, tableClassOf } from "../../../kernels/internal.ts";
import type { Store } from "./store.ts";

/** So many means at most have tables. If there are more, none has. */
export const TABLED_MEANS = 8;

/** Which means are drawn by table follows from the latest `update` alone, and so do the counts. */
export class SteadyMeans {
  /** Each mean has so many numbers: itself, or 0 in a free place, and then its table. */
  readonly stride: number = 1 + longestTable();
  readonly tables: Region<"f64">;
  /** The classes that have code. One that is no longer needed stays, in case it returns. */
  classes: readonly number[] = [];

  constructor(readonly store: Store) {
    this.tables = store.allocate("f64", TABLED_MEANS * this.stride);
  }

  /** Takes the means that the sources have now. */
  update(means: ReadonlySet<number>): void {
    const { circuit } = this.store;
    const tabled = means.size > TABLED_MEANS
      ? []
      : [...means].filter((mean) => mean > 0 && tableClassOf(mean) !== undefined);
    const tables = circuit.heap.view(this.tables).fill(0);
    tabled.forEach((mean, k) => tables.set([mean, ...poissonTable(mean)], k * this.stride));
    const classes = new Set([...this.classes, ...tabled.map((mean) => tableClassOf(mean)!)]);
    if (classes.size === this.classes.length) return;
    this.classes = [...classes].sort((a, b) => a - b);
    circuit.revision++;
  }
}
