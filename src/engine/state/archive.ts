// Each neuron's past spikes, for synapses that catch up with their target only when a spike of their
// source passes. A list grows until every synapse has read it, and is then cut.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Stateful } from "./stateful.ts";
import { neuronPlaces } from "../lowering/place.ts";
import { Scope } from "../lowering/scope.ts";
import { joinedLists } from "../checkpoint/across_ranks.ts";
import type { Group } from "./group.ts";
import type { Process, ProcessTarget } from "./process.ts";
import type { Synapses } from "./synapses.ts";

/** The step of the entry that starts each list. Every trace has decayed from it to zero. */
const LONG_AGO = -0x80000000;
/** A neuron adds at most one entry in a step, so a batch needs this many free ones. */
const BATCH_STEPS = 64;

/**
 * The lists of so many neurons are interleaved. Their latest entries, which are read the most, then
 * share a few pages of memory, where each would otherwise need a page of its own.
 */
const BLOCK = 64;
/** A synapse seldom looks further back. */
const PREFETCHED_ENTRIES = 3;

/** How many entries each neuron has, or -1 if it has no list, and their words one after another. */
type Lists<Numbers> = { readonly counts: Numbers; readonly entries: Numbers };

/** The entries that each neuron of a block gets room for. */
function roomFor(counts: ArrayLike<number>): number[] {
  const room = new Array(Math.ceil(counts.length / BLOCK)).fill(0);
  Array.from(counts).forEach((count, neuron) => {
    const block = Math.floor(neuron / BLOCK);
    if (count >= 0) room[block] = Math.max(room[block], 2 * (count + BATCH_STEPS) + 1);
  });
  return room;
}

/** One step in which a neuron spiked, as a kernel sees it. */
export interface ArchiveEntry {
  step(): ir.Expr;
  count(): ir.Expr;
  /** A trace just after the spikes, as an f64. */
  trace(index: number): ir.Expr;
}

/** The spikes of a group's neurons, with traces that jump by 1 at each and decay in between. */
export class SpikeArchive implements Process {
  readonly label = "NEST's plastic synapses";
  readonly batchSteps = BATCH_STEPS;
  /** The projections that read it. Their `lastUpdate` tells what they still need. */
  readonly readers: Synapses[] = [];
  /** An entry is a step and a count as two words, and then the traces. */
  entries: Region<"f64">;
  /** The address of each neuron's latest entry, or 0 if nothing reads its spikes. */
  latest: Region<"u32">;
  /** The address of the last entry that each neuron has room for. */
  limits: Region<"u32">;
  /** The bytes from an entry to the same neuron's next. */
  readonly stride: number;

  /** `timeConstants` names a parameter of the group for each trace. */
  constructor(readonly group: Group, readonly timeConstants: readonly string[]) {
    this.stride = BLOCK * 8 * (1 + timeConstants.length);
    this.entries = group.allocate("f64", 0);
    this.latest = group.allocate("u32", 0);
    this.limits = group.allocate("u32", 0);
  }

  /** Keeps the spikes of a projection's targets from now on. */
  addReader(synapses: Synapses): void {
    const { circuit } = this.group;
    this.readers.push(synapses);
    this.latest = this.group.lengthened(this.latest, this.group.size);
    this.limits = this.group.lengthened(this.limits, this.group.size);
    const wanted = new Uint8Array(this.group.size);
    const targets = circuit.heap.view(synapses.targets);
    for (let k = 0; k < targets.length; k++) wanted[synapses.post.range.start + targets[k]] = 1;
    this.#layOut(wanted);
    circuit.revision++;
  }

  /** The entry at an address, for a kernel. */
  entry(code: ir.Builder, address: ir.Expr): ArchiveEntry {
    return {
      step: () => code.load(ir.bufferAt("i32", address), 0),
      count: () => code.load(ir.bufferAt("i32", address), 1),
      trace: (index) => code.load(ir.bufferAt("f64", address), 1 + index),
    };
  }

  /** Starts to bring the latest entries of a neuron that has a list into the cache. */
  prefetch(code: ir.Builder, neuron: ir.Expr): void {
    const latest = code.load(this.latest, neuron);
    for (let back = 0; back < PREFETCHED_ENTRIES; back++) {
      const offset = back * this.stride;
      code.prefetch(ir.bufferAt("i32", ir.sub(ir.max(latest, offset), offset)), 0);
    }
  }

  /** The address of the last entry up to `step`, searching back from the address `from`. */
  rewind(code: ir.Builder, from: ir.Expr, step: ir.Expr): ir.Expr {
    const address = code.local("u32", from);
    code.while(
      () => ir.greater(this.entry(code, address.get()).step(), step),
      () => address.set(ir.sub(address.get(), this.stride)),
    );
    return address.get();
  }

  sent(target: ProcessTarget): void {
    const { code, step, thread, partition, lists } = target;
    const { group, latest } = this;
    const { dt } = group.circuit.settings;
    const owned = partition.share({ group, range: { start: 0, end: latest.length } }, thread);
    const counts = group.spikes.countsAt(step);
    const append = (neuron: ir.Expr, address: ir.Expr): void => {
      const previous = this.entry(code, address);
      const next = ir.add(address, this.stride);
      const count = ir.convert("i32", counts ? code.load(counts, neuron) : 1);
      const elapsed = ir.mul(
        ir.sub(ir.convert("f64", previous.step()), ir.convert("f64", step)),
        dt,
      );
      const inF64 = { ...target, precision: "f64", hoister: undefined } as const;
      const scope = new Scope(inF64, neuronPlaces(group, neuron), group.key);
      this.timeConstants.forEach((name, index) => {
        const decay = ir.exp(ir.div(elapsed, scope.value(group.variable(name).symbol)));
        const trace = ir.add(ir.mul(previous.trace(index), decay), ir.convert("f64", count));
        code.store(ir.bufferAt("f64", next), 1 + index, trace);
      });
      code.store(ir.bufferAt("i32", next), 0, step);
      code.store(ir.bufferAt("i32", next), 1, count);
      code.store(latest, neuron, next);
    };
    lists.forEachNeuron(target, group, step, owned, {
      visit: (neuron) => {
        const address = code.load(latest, neuron);
        code.if(ir.notEqual(address, 0), () => append(neuron, address));
      },
    });
  }

  prepare(from: number, to: number): void {
    const { heap } = this.group.circuit;
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    const needed = (to - from) * this.stride;
    for (let neuron = 0; neuron < latest.length; neuron++) {
      if (latest[neuron] !== 0 && limits[neuron] - latest[neuron] < needed) return this.#layOut();
    }
  }

  /** The step before which no reader looks. A source's synapses are all updated together. */
  #horizon(): number {
    const { heap } = this.group.circuit;
    let horizon = Infinity;
    for (const { rowStarts, lastUpdate, delays } of this.readers) {
      const [starts, updated] = [heap.view(rowStarts), heap.view(lastUpdate!)];
      for (let row = 0; row + 1 < starts.length; row++) {
        if (starts[row] === starts[row + 1]) continue;
        horizon = Math.min(horizon, updated[starts[row]] - 2 * delays.max - 1);
      }
    }
    return horizon;
  }

  /** The entries that are still needed, neuron by neuron. */
  checkpoint(): Stateful {
    const { group } = this;
    const { heap, groups, spread } = group.circuit;
    return {
      identity: () => ({
        kind: "archive",
        population: groups.indexOf(group),
        traces: this.timeConstants.join(),
      }),
      state: () => spread ? joinedLists(spread, group, this.#kept()) : this.#kept(),
      stage: (saved) => {
        const allCounts = saved.array("counts", ["i32"], this.latest.length);
        const { start, end } = spread?.owned(group) ?? group.range;
        const counts = allCounts.slice().fill(-1, 0, start).fill(-1, end);
        const entries = saved.array("entries", ["i32"], this.#wordsOf(allCounts))
          .subarray(this.#wordsOf(allCounts.subarray(0, start)));
        if (
          heap.view(this.latest).some((latest, neuron) => (latest === 0) !== (counts[neuron] < 0))
        ) {
          saved.refuse("mismatched", "keeps the spikes of other neurons");
        }
        const region = saved.allocate(group, "f64", this.#bytesFor(counts) / 8);
        return () => this.#moveTo(region, { counts, entries });
      },
    };
  }

  get #entryWords(): number {
    return this.stride / BLOCK / 4;
  }

  #wordsOf(counts: ArrayLike<number>): number {
    return Array.from(counts).reduce((sum, count) => sum + Math.max(0, count), 0) *
      this.#entryWords;
  }

  #bytesFor(counts: ArrayLike<number>): number {
    return roomFor(counts).reduce((sum, room) => sum + room, 0) * this.stride;
  }

  /** A copy of the entries that are still needed. `wanted` marks neurons that get a list. */
  #kept(wanted?: Uint8Array): Lists<Int32Array> {
    const { stride, group: { circuit: { heap } } } = this;
    const horizon = this.#horizon();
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
    const entries = new Int32Array(this.#wordsOf(counts));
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
  #layOut(wanted?: Uint8Array): void {
    const { group } = this;
    const kept = this.#kept(wanted);
    const bytes = this.#bytesFor(kept.counts);
    group.circuit.heap.require(
      bytes,
      `Keeping the spikes of ${group.label} for its plastic synapses`,
    );
    this.#moveTo(group.allocate("f64", bytes / 8), kept);
  }

  /** Starts each list in a new region. */
  #moveTo(region: Region<"f64">, { counts, entries }: Lists<ArrayLike<number>>): void {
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
