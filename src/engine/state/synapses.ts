import type { Region } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import {
  type Assignment,
  referenceOf,
  type SynapseProgram,
  type Trace,
  type VariableReference,
} from "../../equations/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import type { Archive, TimeConstant } from "./archive.ts";
import type { Feed } from "./feed.ts";
import type { Slice } from "./group.ts";
import { firstAtLeast, sizeOf } from "./range.ts";
import type { Sending } from "./sending.ts";
import { Store } from "./store.ts";
import type { Substrate } from "./substrate.ts";
import type { SynapseShare } from "./synapse_share.ts";

/** The longest delay, in steps. */
export const MAX_DELAY = 0xffff;

/** Delays in steps: one for all synapses (then `min` and `max` are equal), or one for each. */
export interface Delays {
  readonly min: number;
  readonly max: number;
  readonly each?: Region<"u8" | "u16">;
}

/** The delays that apply to spikes sent from step `since` on, until the next epoch. */
export interface Epoch {
  readonly since: number;
  readonly delays: Delays;
}

/** How a projection's spikes find their synapses. The results differ only in rounding. */
export interface DeliveryWish {
  /** Scatter from each spike ("post"), or gather for each target ("pre"). */
  readonly direction: "post" | "pre";
  /** On a GPU: a thread or a warp for each row. */
  readonly variant: "tpr" | "wpr" | "auto";
}

/** The synapses of each target, in order of source. */
export interface Incoming {
  readonly starts: Region<"u32">;
  readonly synapses: Region<"u32">;
  readonly sources: Region<"u16" | "u32">;
}

/** The narrowest type that can index `count` neurons. */
export function indexElement(count: number): "u16" | "u32" {
  return count <= 0x10000 ? "u16" : "u32";
}

/** All statements that a synapse runs at events. */
export function eventAssignments({ onPre, onPost, dendritic }: SynapseProgram): Assignment[] {
  return [...onPre, ...onPost, ...dendritic?.betweenEvents ?? [], ...dendritic?.onModulator ?? []];
}

/** The names of a synapse's own variables that change during a run. */
export const changingVariables: (program: SynapseProgram) => ReadonlySet<string> = onceFor(
  (program) => {
    const written = eventAssignments(program).map(({ target }) => target);
    const symbols = [...written, ...program.system.states, ...program.eventDriven.states];
    return new Set(
      symbols.flatMap(({ reference }) =>
        reference.kind === "variable" && reference.side === "own" ? [reference.name] : []
      ),
    );
  },
);

/** Synapses of one model between two slices, stored by source and then by target. */
export class Synapses extends Store {
  readonly noun = "synapse";
  /** Where each source's synapses start, and at the end their number. */
  readonly rowStarts: Region<"u32">;
  /** Each synapse's target, counted from the start of `post`. */
  readonly targets: Region<"u16" | "u32">;
  /**
   * The step that each synapse's variables stand at. A dendritic one has −1 until its first update.
   */
  lastUpdate?: Region<"i32">;
  /** The step in which it was made. Earlier spikes do not pass it. */
  since: number;
  sending: Sending = { signs: "any", waits: false };
  /** Set if its sources are generators that have something for it in every step. */
  feed?: Feed;
  /** Where it finds the past spikes of its targets, if it is dendritic and reads them. */
  archive?: Archive;
  /** Oldest first. Spikes in flight keep the delays that they were sent with. */
  epochs: Epoch[];
  delivery: DeliveryWish = { direction: "post", variant: "auto" };
  /** Set while a symmetric rule's synapses get their first values. */
  drawsInPairs = false;
  /** Set if it holds only the synapses that end on this rank's neurons. */
  share?: SynapseShare;
  #incoming?: Incoming;
  readonly #degrees: { pre?: Region<"u32">; post?: Region<"u32"> } = {};

  constructor(
    circuit: Substrate & { readonly projections: readonly Synapses[] },
    public program: SynapseProgram,
    readonly pre: Slice,
    readonly post: Slice,
    rowStarts: Uint32Array,
  ) {
    const ordinal = circuit.projections.length;
    super(circuit, `projection ${ordinal}`, rowStarts.at(-1)!, ["synapses", ordinal]);
    this.targets = this.allocate(indexElement(sizeOf(post.range)), this.size);
    this.rowStarts = this.orRelease(() => this.allocate("u32", rowStarts.length));
    circuit.heap.view(this.rowStarts).set(rowStarts);
    this.since = circuit.step;
    this.epochs = [{ since: circuit.step, delays: { min: 0, max: 0 } }];
  }

  get mark(): Region {
    return this.rowStarts;
  }

  override get total(): number {
    return this.share?.total ?? this.size;
  }

  override ownPart(values: ArrayLike<number>): ArrayLike<number> {
    return this.share?.picked(values as TypedArray) ?? values;
  }

  /** A value for each synapse on any rank, from one for each on this. All ranks must ask. */
  whole<Items extends TypedArray>(own: Items): Items {
    return this.share?.merged(own) ?? own;
  }

  /** The row starts of all ranks' synapses together. All ranks must ask. */
  wholeRowStarts(): Uint32Array {
    return this.share?.layout().rowStarts ?? this.circuit.heap.view(this.rowStarts);
  }

  /** The least and the greatest of a value on any rank, from those on this. All ranks must ask. */
  extremes(min: number, max: number, action: string = `set ${this.label}`): [number, number] {
    if (this.share === undefined || this.total === 0) return [min, max];
    const own = this.size > 0 ? [min, max] : [Infinity, -Infinity];
    return this.share.world.extremes(action, own[0], own[1]);
  }

  /** Whether it sends into an `(input)`, which must be filled before the update of its step. */
  get sendsToInput(): boolean {
    const { sink } = this.program;
    return sink !== undefined && this.post.group.isInput(sink.positive);
  }

  /** The time constant of a trace of its rule. One of its own parameters must be shared by all. */
  timeConstantOf({ timeConstant }: Trace): TimeConstant {
    if (timeConstant.kind === "constant") return timeConstant.value;
    const { side, name } = referenceOf(timeConstant) as VariableReference;
    const value = side === "own" ? this.stored(name) : name;
    if (typeof value === "string" || (typeof value === "number" && value > 0)) return value;
    throw new RangeError(
      `"${name}" is the time constant of a trace of the targets, so it must be one time above 0 ` +
        "for all synapses.",
    );
  }

  /** The delays of spikes that are sent now. */
  get delays(): Delays {
    return this.epochs.at(-1)!.delays;
  }

  set delays(delays: Delays) {
    this.archive?.raiseFloor();
    const since = this.circuit.step;
    const unused = this.epochs.at(-1)!.since === since ? this.epochs.pop() : undefined;
    if (unused?.delays.each) this.release(unused.delays.each);
    this.epochs.push({ since, delays });
    this.isRetuned = this.wasPlanned;
    this.circuit.revision++;
  }

  /** Forgets the epochs whose spikes have all arrived. */
  dropSpentEpochs(): void {
    this.epochs = this.epochs.filter(({ delays }, position, epochs) => {
      const until = epochs[position + 1]?.since ?? Infinity;
      const live = until + delays.max > this.circuit.step;
      if (live) return true;
      if (delays.each) this.release(delays.each);
      this.circuit.revision++;
      return false;
    });
  }

  /** Refuses `action` if there is nothing in memory for each synapse. */
  requireStored(_action: string): void {}

  /** The source of each synapse on any rank, counted from the start of `pre`. */
  sources(): Uint32Array {
    const starts = this.wholeRowStarts();
    this.requireCopy(4);
    const sources = new Uint32Array(this.total);
    for (let row = 1; row < starts.length - 1; row++) {
      sources.fill(row, starts[row], starts[row + 1]);
    }
    return sources;
  }

  /** The source of one synapse. */
  sourceOf(synapse: number): number {
    const starts = this.circuit.heap.view(this.rowStarts);
    return firstAtLeast(starts, synapse + 1, 0, starts.length) - 1;
  }

  /** The number of synapses of each source or target, counted on first use. All ranks must ask. */
  degrees(side: "pre" | "post"): Region<"u32"> {
    if (this.#degrees[side]) return this.#degrees[side];
    const region = this.allocate("u32", sizeOf(this[side].range));
    const starts = side === "pre" ? this.wholeRowStarts() : undefined;
    const counts = this.circuit.heap.view(region);
    if (starts) counts.forEach((_, source) => counts[source] = starts[source + 1] - starts[source]);
    else for (const target of this.circuit.heap.view(this.targets)) counts[target]++;
    return this.#degrees[side] = region;
  }

  /** The index by target, which is built on first use. */
  incoming(): Incoming {
    if (this.#incoming) return this.#incoming;
    const { heap } = this.circuit;
    const index = {
      starts: this.allocate("u32", sizeOf(this.post.range) + 1),
      synapses: this.allocate("u32", this.size),
      sources: this.allocate(indexElement(sizeOf(this.pre.range)), this.size),
    };
    const [starts, synapses, sources, rowStarts, targets] = [
      index.starts,
      index.synapses,
      index.sources,
      this.rowStarts,
      this.targets,
    ].map((region) => heap.view(region));
    for (let synapse = 0; synapse < targets.length; synapse++) starts[targets[synapse] + 1]++;
    for (let target = 1; target < starts.length; target++) starts[target] += starts[target - 1];
    const next = starts.slice();
    for (let source = 0; source < rowStarts.length - 1; source++) {
      for (let synapse = rowStarts[source]; synapse < rowStarts[source + 1]; synapse++) {
        const position = next[targets[synapse]]++;
        synapses[position] = synapse;
        sources[position] = source;
      }
    }
    return this.#incoming = index;
  }
}
