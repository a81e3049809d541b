// Each neuron's past spikes, for synapses that catch up with their target only when a spike of their
// source passes. A list grows until every synapse has read it, and is then cut.

import type { Region } from "../../../kernels/mod.ts";
import type { Channel } from "./channel.ts";
import type { Group, Slice } from "./group.ts";

/** The step of the entry that starts each list. Every trace has decayed from it to zero. */
const LONG_AGO = -0x80000000;
/** A neuron adds at most one entry in a step, so a batch needs this many free ones. */
export const ARCHIVE_BATCH_STEPS = 64;

/**
 * The lists of so many neurons are interleaved. Their latest entries, which are read the most, then
 * share a few pages of memory, where each would otherwise need a page of its own.
 */
const BLOCK = 64;

/** Ranks agree so often on what they can cut. */
const AGREE_EVERY = 1024;

/** How many entries each neuron has, or -1 if it has no list, and their words one after another. */
export type ArchiveLists<Numbers> = { readonly counts: Numbers; readonly entries: Numbers };

/** The entries that each neuron of a block gets room for. */
function roomFor(counts: ArrayLike<number>): number[] {
  const room = new Array(Math.ceil(counts.length / BLOCK)).fill(0);
  Array.from(counts).forEach((count, neuron) => {
    const block = Math.floor(neuron / BLOCK);
    if (count >= 0) room[block] = Math.max(room[block], 2 * (count + ARCHIVE_BATCH_STEPS) + 1);
  });
  return room;
}

/** A trace's time constant: the name of a parameter of the group, or a time. */
export type TimeConstant = string | number;

/** A projection, as far as an archive needs it. */
export interface ArchiveReader {
  readonly post: Slice;
  readonly rowStarts: Region<"u32">;
  readonly targets: Region<"u16" | "u32">;
  readonly lastUpdate?: Region<"i32">;
  readonly delays: { readonly max: number };
}

/** The past events of a group's neurons, with traces that jump by 1 at each and decay in between. */
export class Archive {
  /** The projections that read it. Their `lastUpdate` tells what they still need. */
  readonly readers: ArchiveReader[] = [];
  /** An entry is a step and a count as two words, and then the traces. */
  entries: Region<"f64">;
  /** The address of each neuron's latest entry, or 0 if nothing reads its spikes. */
  latest: Region<"u32">;
  /** The address of the last entry that each neuron has room for. */
  limits: Region<"u32">;
  /** The bytes from an entry to the same neuron's next. */
  readonly stride: number;
  /** Readers take the steps before this as empty, since their entries may have been cut. */
  floor = 0;
  /** On several ranks: a step before which no rank's readers look. */
  #agreed = -Infinity;

  constructor(
    readonly group: Group,
    readonly on: Channel,
    readonly timeConstants: readonly TimeConstant[],
  ) {
    this.stride = BLOCK * 8 * (1 + timeConstants.length);
    this.entries = group.allocateNear("f64", 0);
    this.latest = group.allocate("u32", 0);
    this.limits = group.allocate("u32", 0);
  }

  /** Keeps the spikes of a projection's targets from now on. */
  addReader(synapses: ArchiveReader): void {
    const { circuit } = this.group;
    this.raiseFloor();
    this.latest = this.group.lengthened(this.latest, this.group.size);
    this.limits = this.group.lengthened(this.limits, this.group.size);
    const wanted = new Uint8Array(this.group.size);
    const targets = circuit.heap.view(synapses.targets);
    for (let k = 0; k < targets.length; k++) wanted[synapses.post.range.start + targets[k]] = 1;
    this.#layOut(-Infinity, wanted);
    this.readers.push(synapses);
    circuit.revision++;
  }

  /**
   * To be called before a reader starts to look further back. What it then finds does not depend on
   * when the lists were last cut, as by a checkpoint. All ranks must call it.
   */
  raiseFloor(): void {
    if (this.readers.length > 0) this.floor = Math.max(this.floor, this.horizon());
    this.#agreed = -Infinity;
  }

  /** Makes room for the entries of steps `from` to `to`. All ranks must call it. */
  prepare(from: number, to: number): void {
    const { heap, spread } = this.group.circuit;
    if (spread && from % AGREE_EVERY >= to % AGREE_EVERY) this.#agreed = this.horizon();
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    const needed = (to - from) * this.stride;
    for (let neuron = 0; neuron < latest.length; neuron++) {
      if (latest[neuron] !== 0 && limits[neuron] - latest[neuron] < needed) {
        return this.#layOut(spread ? this.#agreed : this.horizon());
      }
    }
  }

  /** The step before which no reader looks, on any rank. All ranks must ask. */
  horizon(): number {
    const { heap, spread } = this.group.circuit;
    let horizon = Infinity;
    for (const { rowStarts, lastUpdate, delays } of this.readers) {
      // A source's synapses are all updated together.
      const [starts, updated] = [heap.view(rowStarts), heap.view(lastUpdate!)];
      for (let row = 0; row + 1 < starts.length; row++) {
        if (starts[row] === starts[row + 1]) continue;
        horizon = Math.min(horizon, updated[starts[row]] - 2 * delays.max - 1);
      }
    }
    return spread?.world.extremes("cut the archive of spikes", horizon, horizon)[0] ?? horizon;
  }

  get #entryWords(): number {
    return this.stride / BLOCK / 4;
  }

  /** The length of the entries of lists with these counts. */
  wordsOf(counts: ArrayLike<number>): number {
    return Array.from(counts).reduce((sum, count) => sum + Math.max(0, count), 0) *
      this.#entryWords;
  }

  /** The memory that such lists take, with room for more. */
  bytesFor(counts: ArrayLike<number>): number {
    return roomFor(counts).reduce((sum, room) => sum + room, 0) * this.stride;
  }

  /** A copy of the entries from `horizon` on, and one more. `wanted` marks neurons that get a list. */
  kept(horizon: number, wanted?: Uint8Array): ArchiveLists<Int32Array> {
    const { stride, group: { circuit: { heap } } } = this;
    const [words, latest] = [new Int32Array(heap.memory.buffer), heap.view(this.latest)];
    const counts = Int32Array.from(latest, (address, neuron) => {
      if (address === 0) return wanted?.[neuron] ? 0 : -1;
      let count = 0;
      for (let at = address; words[at / 4] !== LONG_AGO; at -= stride) {
        count++;
        if (words[at / 4] < horizon) break;
      }
      return count;
    });
    const entries = new Int32Array(this.wordsOf(counts));
    let filled = 0;
    counts.forEach((count, neuron) => {
      for (let back = count - 1; back >= 0; back--) {
        const first = (latest[neuron] - back * stride) / 4;
        for (let word = 0; word < this.#entryWords; word++) entries[filled++] = words[first + word];
      }
    });
    return { counts, entries };
  }

  /** Moves the entries that are still needed into a new region, with room for more. */
  #layOut(horizon: number, wanted?: Uint8Array): void {
    const { group } = this;
    const kept = this.kept(horizon, wanted);
    const bytes = this.bytesFor(kept.counts);
    group.circuit.heap.requireNear(
      bytes,
      `Keeping the spikes of ${group.label} for its plastic synapses`,
    );
    this.#moveTo(group.allocateNear("f64", bytes / 8), kept);
  }

  /** Goes on from the lists of a checkpoint, in a region that has room for them. */
  restore(region: Region<"f64">, lists: ArchiveLists<ArrayLike<number>>, floor: number): void {
    this.#moveTo(region, lists);
    if (floor !== this.floor) this.group.circuit.revision++;
    [this.floor, this.#agreed] = [floor, -Infinity];
  }

  /** Starts each list in a new region. */
  #moveTo(region: Region<"f64">, { counts, entries }: ArchiveLists<ArrayLike<number>>): void {
    const { group, stride } = this;
    const { heap } = group.circuit;
    const words = new Int32Array(heap.memory.buffer);
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    const room = roomFor(counts);
    let [blockStart, read] = [region.offset, 0];
    Array.from(counts).forEach((count, neuron) => {
      const block = Math.floor(neuron / BLOCK);
      if (neuron % BLOCK === 0) blockStart += (room[block - 1] ?? 0) * stride;
      if (count < 0) return;
      const start = blockStart + (neuron % BLOCK) * 4 * this.#entryWords;
      words[start / 4] = LONG_AGO;
      for (let slot = 1; slot <= count; slot++) {
        const first = (start + slot * stride) / 4;
        for (let word = 0; word < this.#entryWords; word++) words[first + word] = entries[read++];
      }
      latest[neuron] = start + count * stride;
      limits[neuron] = start + (room[block] - 1) * stride;
    });
    group.release(this.entries);
    this.entries = region;
  }
}
