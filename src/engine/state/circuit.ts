import { Heap, type ir } from "../../../kernels/mod.ts";
import { deriveKey, type RandomKey, seedKey } from "../../random/internal.ts";
import type { UnitSystem } from "../../units/internal.ts";
import type { Stateful } from "./stateful.ts";
import type { Spread } from "./spread.ts";
import type { Group } from "./group.ts";
import type { Hazard } from "./hazard.ts";
import type { Process } from "./process.ts";
import { SpikeReader } from "../lowering/spike_reader.ts";
import type { Range, Store } from "./store.ts";
import type { Synapses } from "./synapses.ts";

/** Something added to a variable of some neurons in every step, with no synapses behind it. */
export interface Drive {
  readonly group: Group;
  readonly range: Range;
  readonly variable: string;
  /** An expression of the group's symbols. */
  readonly value: ir.Expr;
  /** A current is part of a sum that is formed anew before each step; a jump arrives like a spike. */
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
  /** Takes a row for each formula. The rows are only lent. */
  append(step: number, rows: readonly (Float32Array | Float64Array)[]): void;
  /** What a checkpoint holds of it. Without this, its network cannot be saved. */
  checkpoint?(): Stateful;
}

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

const STREAMS = { group: 0, synapses: 1, wiring: 2, drive: 3 };

/** Names a random stream: a kind of thing, and which of them it is. */
export type Stream = readonly [kind: keyof typeof STREAMS, ordinal: number];

/** All the state of a network. It outlives every plan, and knows nothing of how it is run. */
export class Circuit {
  readonly heap: Heap = new Heap();
  readonly spikeReader: SpikeReader = new SpikeReader(this.heap);
  readonly groups: Group[] = [];
  readonly projections: Synapses[] = [];
  readonly drives: Drive[] = [];
  readonly processes: Process[] = [];
  readonly observers: SpikeObserver[] = [];
  readonly probes: Probe[] = [];
  readonly outlets: Outlet[] = [];
  /** The number of steps that have been run. */
  step = 0;
  /** The part of a step by which the runs so far went beyond the sum of their durations. */
  surplus = 0;
  /** Counts the changes that make a compiled plan wrong. */
  revision = 0;
  /** Counts the changes of stored values, after which derived columns are computed again. */
  edits = 0;
  status: "idle" | "running" | "disposed" = "idle";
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
    if (seed === this.settings.seed) return;
    this.settings.seed = seed;
    this.revision++;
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
