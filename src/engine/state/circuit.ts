import type { ir } from "../../../kernels/mod.ts";
import type { RandomKey } from "../../random/internal.ts";
import type { Archive } from "./archive.ts";
import type { Group } from "./group.ts";
import type { Hold } from "./hold.ts";
import type { Range } from "./range.ts";
import type { Stateful } from "./stateful.ts";
import type { Store } from "./store.ts";
import { Substrate } from "./substrate.ts";
import type { Synapses } from "./synapses.ts";

/** Something added to a variable of some neurons in every step, with no synapses behind it. */
export interface Drive {
  readonly group: Group;
  readonly range: Range;
  readonly variable: string;
  /** An expression of the group's symbols. */
  readonly value: ir.Expr;
  /**
   * A current is part of a sum that is formed anew before each step; a jump arrives like a spike.
   */
  readonly kind: "current" | "jump";
  readonly key: RandomKey;
}

/** Takes the spikes of each batch of steps. */
export interface SpikeObserver {
  /** Reads steps `from` to `to` out of its group's history. */
  collect(from: number, to: number): void;
  /** What a checkpoint holds of it. Without this, its network cannot be saved. */
  checkpoint?(): Stateful;
}

/** Samples expressions of chosen neurons or synapses. */
export interface Probe {
  readonly store: Store;
  readonly elements: Uint32Array;
  readonly formulas: readonly ir.Expr[];
  /** A sample is taken at the start of each step that is a multiple of this. */
  readonly every: number;
  /** Takes so many samples from `step` on: for each formula, their rows in one lent array. */
  append(step: number, rows: readonly (Float32Array | Float64Array)[], samples: number): void;
  /** What a checkpoint holds of it. Without this, its network cannot be saved. */
  checkpoint?(): Stateful;
}

/** All the state of a network. It outlives every plan, and knows nothing of how it is run. */
export class Circuit extends Substrate {
  readonly groups: Group[] = [];
  readonly projections: Synapses[] = [];
  readonly drives: Drive[] = [];
  readonly archives: Archive[] = [];
  readonly observers: SpikeObserver[] = [];
  readonly probes: Probe[] = [];
  /** Set if the spikes at the end of a run may wait for the next. */
  hold?: Hold;
}

/** The number of synapses that each rank stores. */
export function storedByRank({ spread, projections }: Circuit): number[] {
  return Array.from(
    { length: spread?.world.size ?? 1 },
    (_, rank) =>
      projections.reduce(
        (sum, { share, targets }) => sum + (share?.counts[rank] ?? targets.length),
        0,
      ),
  );
}
