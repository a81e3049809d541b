// Each neuron's past spikes, for synapses that catch up with their target only when a spike of
// their source passes. A list grows until every synapse has read it, and is then cut.

import type { Region } from "../../../kernels/mod.ts";
import { ArchiveMemory, HEAD_BYTES } from "./archive_memory.ts";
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

/** The entries that a list of `count` gets room for. */
const roomOf = (count: number): number => 2 * (count + ARCHIVE_BATCH_STEPS) + 1;

/** The entries that each neuron of a block gets room for. */
function roomFor(counts: ArrayLike<number>): number[] {
  const room = new Array(Math.ceil(counts.length / BLOCK)).fill(0);
  for (let neuron = 0; neuron < counts.length; neuron++) {
    const block = Math.floor(neuron / BLOCK);
    if (counts[neuron] >= 0) room[block] = Math.max(room[block], roomOf(counts[neuron]));
  }
  return room;
}

/** Where a block's lists start in the region, in bytes, and the entries that each has room for. */
interface Block {
  readonly start: number;
  readonly room: number;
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

/**
 * The past events of a group's neurons, with traces that jump by 1 at each and decay in between.
 */
export class Archive {
  /** The projections that read it. Their `lastUpdate` tells what they still need. */
  readonly readers: ArchiveReader[] = [];
  /** The position of each neuron's latest entry, or 0 if nothing reads its spikes. */
  latest: Region<"u32">;
  /** The position of the last entry that each neuron has room for. */
  limits: Region<"u32">;
  /** Where kernels find the pointer to far entries, which move between batches. */
  readonly pointer: Region<"u32">;
  /** Readers take the steps before this as empty, since their entries may have been cut. */
  floor = 0;
  /** On several ranks: a step before which no rank's readers look. */
  #agreed = -Infinity;
  /** An entry is a step and a count as two words, and then the traces. */
  readonly #memory: ArchiveMemory;
  readonly #blocks = new Map<number, Block>();
  /** The bytes of the region that blocks take. */
  #filled = HEAD_BYTES;
  /** Whether the latest reader has yet to run. Until it has, it holds the horizon before step 0. */
  #hasNewReader = false;

  constructor(
    readonly group: Group,
    readonly on: Channel,
    readonly timeConstants: readonly TimeConstant[],
  ) {
    this.#memory = new ArchiveMemory(group);
    this.pointer = group.allocateNear("u32", 2);
    this.latest = group.allocate("u32", 0);
    this.limits = group.allocate("u32", 0);
  }

  /** Whether the entries are far. A position then counts f64s, and otherwise it is an address. */
  get isFar(): boolean {
    return this.#memory.isFar;
  }

  /** From the position of an entry to that of the same neuron's next. */
  get stride(): number {
    return this.isFar ? this.#rowBytes / 8 : this.#rowBytes;
  }

  get #entryWords(): number {
    return 2 * (1 + this.timeConstants.length);
  }

  /** The memory of one entry for each neuron of a block. */
  get #rowBytes(): number {
    return BLOCK * 4 * this.#entryWords;
  }

  /** Makes room for the lists that some projections will need, and gives their new blocks. */
  reserveFor(readers: readonly ArchiveReader[]): number[] {
    const lacking = new Set<number>();
    for (const reader of readers) {
      const [targets, first] = [
        this.group.circuit.heap.view(reader.targets),
        reader.post.range.start,
      ];
      for (let k = 0, previous = -1; k < targets.length; k++) {
        const block = Math.floor((first + targets[k]) / BLOCK);
        if (block !== previous && !this.#blocks.has(block)) lacking.add(block);
        previous = block;
      }
    }
    const moreBytes = lacking.size * roomOf(0) * this.#rowBytes;
    if (this.#filled + moreBytes > this.#memory.bytes) {
      const lists = this.kept(-Infinity);
      this.#layOut(lists, this.bytesFor(lists.counts) + moreBytes, true);
    }
    return [...lacking].sort((a, b) => a - b);
  }

  /** Keeps the spikes of a projection's targets from now on. */
  addReader(synapses: ArchiveReader): void {
    const { group, group: { circuit, circuit: { heap } } } = this;
    this.raiseFloor();
    const lacking = this.reserveFor([synapses]);
    circuit.revision++;
    this.limits = group.lengthened(this.limits, group.size);
    this.latest = group.lengthened(this.latest, group.size);
    for (const block of lacking) this.#addBlock(block, roomOf(0));
    const [latest, startList] = [heap.view(this.latest), this.#starter()];
    const [targets, first] = [heap.view(synapses.targets), synapses.post.range.start];
    for (let k = 0; k < targets.length; k++) {
      if (latest[first + targets[k]] === 0) startList(first + targets[k], 0);
    }
    this.readers.push(synapses);
    this.#hasNewReader = true;
  }

  /**
   * To be called before a reader starts to look further back. What it then finds does not depend on
   * when the lists were last cut, as by a checkpoint. All ranks must call it.
   */
  raiseFloor(): void {
    if (this.readers.length > 0 && !this.#hasNewReader) {
      this.floor = Math.max(this.floor, this.horizon());
    }
    this.#agreed = -Infinity;
  }

  /**
   * Makes room for the entries of steps `from` to `to`. All ranks must call it.
   * If it `mayReplan`, the entries may become far, which changes the circuit's revision.
   */
  prepare(from: number, to: number, mayReplan: boolean): void {
    const { heap, spread } = this.group.circuit;
    this.#hasNewReader = false;
    if (spread && from % AGREE_EVERY >= to % AGREE_EVERY) this.#agreed = this.horizon();
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    const needed = (to - from) * this.stride;
    for (let neuron = 0; neuron < latest.length; neuron++) {
      if (latest[neuron] !== 0 && limits[neuron] - latest[neuron] < needed) {
        const lists = this.kept(spread ? this.#agreed : this.horizon());
        return this.#layOut(lists, this.bytesFor(lists.counts), mayReplan);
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

  /** The length of the entries of lists with these counts. */
  wordsOf(counts: ArrayLike<number>): number {
    let entries = 0;
    for (let neuron = 0; neuron < counts.length; neuron++) entries += Math.max(0, counts[neuron]);
    return entries * this.#entryWords;
  }

  /** The memory that such lists take, with room for more. */
  bytesFor(counts: ArrayLike<number>): number {
    return HEAD_BYTES + roomFor(counts).reduce((sum, room) => sum + room, 0) * this.#rowBytes;
  }

  /** A copy of the entries from `horizon` on, and one more. */
  kept(horizon: number): ArchiveLists<Int32Array> {
    const latest = this.group.circuit.heap.view(this.latest);
    const { words, wordAt } = this.#memory.access();
    const [entryWords, rowWords] = [this.#entryWords, this.#rowBytes / 4];
    const counts = new Int32Array(latest.length).fill(-1);
    for (let neuron = 0; neuron < latest.length; neuron++) {
      if (latest[neuron] === 0) continue;
      counts[neuron] = 0;
      for (let at = wordAt(latest[neuron]); words[at] !== LONG_AGO; at -= rowWords) {
        counts[neuron]++;
        if (words[at] < horizon) break;
      }
    }
    const entries = new Int32Array(this.wordsOf(counts));
    for (let neuron = 0, filled = 0; neuron < counts.length; neuron++) {
      for (let back = counts[neuron] - 1; back >= 0; back--) {
        const first = wordAt(latest[neuron]) - back * rowWords;
        for (let word = 0; word < entryWords; word++) entries[filled++] = words[first + word];
      }
    }
    return { counts, entries };
  }

  /** Makes room for the lists of a checkpoint, and keeps its own for now. */
  reserve(counts: ArrayLike<number>): void {
    const bytes = this.bytesFor(counts);
    if (bytes <= this.#memory.bytes) return;
    const lists = this.kept(-Infinity);
    this.#layOut(lists, Math.max(bytes, this.bytesFor(lists.counts)), true);
  }

  /** Goes on from the lists of a checkpoint, for which room has been reserved. */
  restore(lists: ArchiveLists<ArrayLike<number>>, floor: number): void {
    this.#write(lists, roomFor(lists.counts));
    if (floor !== this.floor) this.group.circuit.revision++;
    [this.floor, this.#agreed, this.#hasNewReader] = [floor, -Infinity, false];
  }

  /** Gives its memory back. */
  release(): void {
    this.group.circuit.heap.free(this.#memory.region);
    for (const region of [this.pointer, this.latest, this.limits]) this.group.release(region);
  }

  /** Starts the lists anew in a region of at least `bytes`. If that is refused, they stay. */
  #layOut(lists: ArchiveLists<Int32Array>, bytes: number, mayReplan: boolean): void {
    const room = roomFor(lists.counts);
    this.#memory.fit(bytes, mayReplan, () => {
      this.#write(lists, room.map((_, block) => this.#blocks.get(block)?.room ?? 0));
    });
    this.#write(lists, room);
  }

  #addBlock(block: number, room: number): void {
    this.#blocks.set(block, { start: this.#filled, room });
    this.#filled += room * this.#rowBytes;
  }

  /** A function that starts a neuron's list of `count` entries, and gives its first word. */
  #starter(): (neuron: number, count: number) => number {
    const { heap } = this.group.circuit;
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    const { words, positionOf } = this.#memory.access();
    const [entryWords, stride] = [this.#entryWords, this.stride];
    return (neuron, count) => {
      const { start, room } = this.#blocks.get(Math.floor(neuron / BLOCK))!;
      const first = start / 4 + (neuron % BLOCK) * entryWords;
      words[first] = LONG_AGO;
      for (let word = 1; word < entryWords; word++) words[first + word] = 0;
      latest[neuron] = positionOf(first) + count * stride;
      limits[neuron] = positionOf(first) + (room - 1) * stride;
      return first;
    };
  }

  /** Fills the region with these lists, in blocks with so much room. */
  #write({ counts, entries }: ArchiveLists<ArrayLike<number>>, room: readonly number[]): void {
    if (this.isFar) this.group.circuit.heap.pointAt(this.#memory.region, this.pointer);
    this.#blocks.clear();
    this.#filled = HEAD_BYTES;
    room.forEach((entries, block) => entries > 0 && this.#addBlock(block, entries));
    const [{ words }, startList] = [this.#memory.access(), this.#starter()];
    const [entryWords, rowWords] = [this.#entryWords, this.#rowBytes / 4];
    for (let neuron = 0, read = 0; neuron < counts.length; neuron++) {
      if (counts[neuron] < 0) continue;
      const start = startList(neuron, counts[neuron]);
      for (let slot = 1; slot <= counts[neuron]; slot++) {
        const first = start + slot * rowWords;
        for (let word = 0; word < entryWords; word++) words[first + word] = entries[read++];
      }
    }
  }
}
