// The working memory of a plan. Nothing in it outlives the plan, or belongs in a checkpoint.

import type { ir, Region } from "../../../kernels/mod.ts";
import { kept, type LargeHeap } from "../../../kernels/internal.ts";
import { exp } from "../../../kernels/portable_math.ts";
import type { Probe } from "../state/circuit.ts";
import type { Signals } from "../state/feed.ts";
import type { Column, Store } from "../state/store.ts";
import type { Synapses } from "../state/synapses.ts";
import { type Allocate, Sampler } from "./sampling.ts";
import { SentNotes } from "./sent_notes.ts";
import { SignalTable } from "./signal_table.ts";

/** The entries of a table of decays. Longer intervals are rare enough to be computed. */
export const DECAY_STEPS = 4096;

/** What the tasks of one plan have asked for, each made once. */
export class Buffers {
  /** How many regions it has handed out. */
  allocations = 0;
  readonly #regions = new Set<Region>();
  readonly #common = new Set<number>();
  readonly #samplers = new Map<Probe, Sampler>();
  readonly #sumsAside = new Map<Column, Column>();
  readonly #signals = new Map<Signals, SignalTable>();
  readonly #notes = new Map<Synapses, SentNotes>();
  readonly #scratch = new Map<object, Map<string, Region>>();
  readonly #decays = new Map<number, Region<"f64">>();

  /** `shareOf` gives what this rank samples in place of a probe. */
  constructor(
    readonly heap: LargeHeap,
    readonly batchSteps: number,
    readonly shareOf: (probe: Probe) => Probe,
  ) {}

  /** A zeroed region in linear memory. */
  readonly allocate: Allocate = (element, length) => this.keep(this.heap.allocate(element, length));

  /** One that may be far. It must be asked for before the plan's kernel is compiled. */
  readonly allocateAnywhere: Allocate = (element, length) =>
    this.keep(this.heap.allocateAnywhere(element, length));

  /** Makes a region of the heap live as long as the plan. */
  keep<Kept extends Region>(region: Kept): Kept {
    this.#regions.add(region);
    this.allocations++;
    return region;
  }

  /** A zeroed region that all tasks share, and that is not released before the end. */
  readonly allocateCommon: Allocate = (element, length) =>
    this.common(this.allocate(element, length));

  /** Makes one of its regions such a one. */
  common<Common extends Region>(region: Common): Common {
    this.#common.add(region.offset);
    return region;
  }

  /** Whether the region at an address is one that all tasks share. */
  isCommon(offset: number): boolean {
    return this.#common.has(offset);
  }

  /** Gives one region back. */
  release(region: Region): void {
    if (this.#regions.delete(region)) this.heap.free(region);
  }

  /** Room that may be far, for one use by `owner`. Code that is written again gets the same. */
  scratch(owner: object, use: string, element: ir.Element, length: number): Region {
    const own = kept(this.#scratch, owner, () => new Map<string, Region>());
    return kept(own, `${use} ${element} ${length}`, () => this.allocateAnywhere(element, length));
  }

  /** Where a probe's samples wait. */
  sampler(probe: Probe): Sampler {
    return kept(
      this.#samplers,
      probe,
      () => new Sampler(this.shareOf(probe), this.batchSteps, this.allocateAnywhere),
    );
  }

  /** Where the sum for a variable is formed. */
  sumColumn(store: Store, variable: string, isAside: boolean): Column {
    const column = store.column(variable);
    return isAside
      ? kept(this.#sumsAside, column, () => this.allocateAnywhere(column.element, column.length))
      : column;
  }

  /** The table of some signals. The first call says how far before a batch it reaches. */
  signalTable(signals: Signals, lag = 0): SignalTable {
    return kept(
      this.#signals,
      signals,
      () => new SignalTable(signals, lag, this.batchSteps, this.allocate),
    );
  }

  /** Where the weights wait that a projection has sent. The first call says on how many threads. */
  sentNotes(synapses: Synapses, threads: number): SentNotes {
    return kept(
      this.#notes,
      synapses,
      () => new SentNotes(synapses, threads, this.batchSteps, this.allocateAnywhere),
    );
  }

  /** The exponential of `exponent` times each whole number below {@link DECAY_STEPS}. */
  decayTable(exponent: number): Region<"f64"> {
    return kept(this.#decays, exponent, () => {
      const table = this.allocateCommon("f64", DECAY_STEPS);
      const values = this.heap.view(table);
      for (let steps = 0; steps < DECAY_STEPS; steps++) values[steps] = exp(steps * exponent);
      return table;
    });
  }

  /** Fills what the host provides for steps `from` to `to`. */
  fill(from: number, to: number): void {
    for (const table of this.#signals.values()) table.fill(from, to);
  }

  /** Hands the samples of steps `from` to `to` to their probes. */
  drainSamples(from: number, to: number): void {
    for (const sampler of this.#samplers.values()) sampler.drain(from, to);
  }

  /** Hands the sent weights to their watchers. */
  drainNotes(): void {
    for (const notes of this.#notes.values()) notes.drain();
  }

  /** Gives all memory back. */
  dispose(): void {
    for (const region of this.#regions) this.release(region);
  }
}
