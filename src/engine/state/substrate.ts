// What all parts of a circuit share: the memory, the time, the seed, and the counts of changes.

import type { ir } from "../../../kernels/mod.ts";
import { LargeHeap } from "../../../kernels/internal.ts";
import { deriveKey, type RandomKey, seedKey } from "../../random/internal.ts";
import type { UnitSystem } from "../../units/internal.ts";
import type { Hazard } from "./hazard.ts";
import type { Spread } from "./spread.ts";

/** Takes what has been recorded out of memory, between batches. */
export interface Outlet {
  /** Whether enough is waiting to be worth a flush. */
  readonly isFull: boolean;
  /** Whether the last flush failed, and left its rows waiting. */
  readonly hasFailed: boolean;
  /** Readies all outlets of a network for a run, together, so that none starts unless all can. */
  prepareAll(outlets: readonly Outlet[]): Promise<void>;
  /** `durably` is set when a run ends. */
  flush(durably: boolean): Promise<void>;
  /** Frees what it writes to, when its network is disposed. */
  close(): void;
}

/** What is fixed for a circuit's life, but for the seed. `dt` is in the time unit of `system`. */
export interface CircuitSettings {
  readonly dt: number;
  seed: number;
  readonly precision: ir.FloatType;
  readonly system: UnitSystem;
}

/** A seed's results rest on these numbers. `Nest` has streams of its own at 100 and 101. */
const STREAMS = { group: 0, synapses: 1, wiring: 2, drive: 3, sending: 102 };

/** Names a random stream: a kind of thing, and which of them it is. */
export type Stream = readonly [kind: keyof typeof STREAMS, ordinal: number];

/** A circuit as its populations and projections see it, which do not know of each other. */
export class Substrate {
  readonly heap: LargeHeap = new LargeHeap();
  readonly outlets: Outlet[] = [];
  /** The number of steps that have been run. */
  step = 0;
  /** The part of a step by which the runs so far went beyond the sum of their durations. */
  surplus = 0;
  /** Counts the changes that make a compiled plan wrong. */
  revision = 0;
  /** Counts the changes of stored values, after which derived columns are computed again. */
  edits = 0;
  /** Counts the changes of values that all elements share, which code holds as numbers. */
  tunings = 0;
  /** Counts the jumps to a checkpoint. */
  restores = 0;
  status: "idle" | "running" | "disposed" = "idle";
  /** Set if a checkpoint could be read only in part, after the state had begun to change. */
  isHalfRestored = false;
  /** Its division among the ranks of an MPI job, if there are several. */
  spread?: Spread;
  /** The hazards for which a variable leaves f32 for f64. Of the others there is a warning. */
  widensFor: readonly Hazard[] = [];
  /** The seeds that it has had, from the one that it was built with. */
  readonly seeds: Set<number>;

  constructor(readonly settings: CircuitSettings) {
    this.seeds = new Set([settings.seed]);
  }

  /** From now on every random number is the one that this seed gives. What was drawn stays. */
  reseed(seed: number): void {
    this.seeds.add(seed);
    this.settings.seed = seed;
  }

  /** The random stream of the `ordinal`th thing of a kind, under the present seed. */
  keyFor(...[kind, ordinal]: Stream): RandomKey {
    return deriveKey(seedKey(this.settings.seed), STREAMS[kind], ordinal);
  }

  /** Refuses to go on after disposal. */
  requireAlive(action: string): void {
    if (this.status === "disposed") throw new Error(`Cannot ${action}: the network is disposed.`);
  }

  /** Refuses a change during a run. */
  requireIdle(action: string): void {
    this.requireAlive(action);
    if (this.status === "running") {
      throw new Error(`Cannot ${action} while the network is running. Await the run first.`);
    }
  }
}

/** Runs `work`. If it throws on one of a circuit's ranks, it throws on all. */
export function onAllRanks<Result>(
  { spread }: Substrate,
  action: string,
  work: () => Result,
): Result {
  return spread ? spread.world.together(action, work) : work();
}
