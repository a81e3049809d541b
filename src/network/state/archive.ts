// Each neuron's past spikes, for synapses that catch up with their target only when a spike of their
// source passes. A list grows until every synapse has read it, and is then cut.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Stateful } from "../checkpoint/stateful.ts";
import { neuronPlaces } from "../lowering/place.ts";
import { Scope } from "../lowering/scope.ts";
import type { Group } from "./group.ts";
import type { Process, ProcessTarget } from "./process.ts";
import type { Synapses } from "./synapses.ts";

/** The step of the entry that starts each list. Every trace has decayed from it to zero. */
const LONG_AGO = -0x80000000;
/** A neuron adds at most one entry in a step, so a batch needs this many free ones. */
const BATCH_STEPS = 64;

/** The entries set aside for a list of `count`, which is -1 for a neuron that has no list. */
function room(count: number): number {
  return count < 0 ? 0 : 2 * (count + BATCH_STEPS) + 1;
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
  readonly batchSteps = BATCH_STEPS;
  /** The projections that read it. Their `lastUpdate` tells what they still need. */
  readonly readers: Synapses[] = [];
  /** An entry is a step and a count as two words, and then the traces. */
  entries: Region<"f64">;
  /** The address of each neuron's latest entry, or 0 if nothing reads its spikes. */
  latest: Region<"u32">;
  /** The address of the last entry that each neuron has room for. */
  limits: Region<"u32">;
  readonly entryBytes: number;

  /** `timeConstants` names a parameter of the group for each trace. */
  constructor(readonly group: Group, readonly timeConstants: readonly string[]) {
    this.entryBytes = 8 * (1 + timeConstants.length);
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

  /** The address of the last entry up to `step`, searching back from the address `from`. */
  rewind(code: ir.Builder, from: ir.Expr, step: ir.Expr): ir.Expr {
    const address = code.local("u32", from);
    code.while(
      () => ir.greater(this.entry(code, address.get()).step(), step),
      () => address.set(ir.sub(address.get(), this.entryBytes)),
    );
    return address.get();
  }

  sent(target: ProcessTarget): void {
    const { code, step, thread, partition, lists } = target;
    const { group, latest } = this;
    const { dt } = group.circuit.settings;
    const owned = partition.share({ group, range: { start: 0, end: latest.length } }, thread);
    const counts = group.history.countsAt(step);
    const append = (neuron: ir.Expr, address: ir.Expr): void => {
      const previous = this.entry(code, address);
      const next = ir.add(address, this.entryBytes);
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
    const needed = (to - from) * this.entryBytes;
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
    const { group, entryBytes } = this;
    const { heap, groups } = group.circuit;
    const entryWords = entryBytes / 4;
    const total = (counts: ArrayLike<number>, size: (count: number) => number) =>
      Array.from(counts).reduce((sum, count) => sum + size(count), 0);
    const listed = (count: number) => Math.max(0, count) * entryWords;
    return {
      identity: () => ({
        kind: "archive",
        population: groups.indexOf(group),
        traces: this.timeConstants.join(),
      }),
      state: () => {
        const counts = Int32Array.from(this.#needed());
        const entries = new Int32Array(total(counts, listed));
        const [words, latest] = [new Int32Array(heap.memory.buffer), heap.view(this.latest)];
        let filled = 0;
        counts.forEach((count, neuron) => {
          const end = latest[neuron] / 4 + entryWords;
          entries.set(words.subarray(end - listed(count), end), filled);
          filled += listed(count);
        });
        return { counts, entries };
      },
      stage: (saved) => {
        const counts = saved.array("counts", ["i32"], this.latest.length);
        const entries = saved.array("entries", ["i32"], total(counts, listed));
        if (
          heap.view(this.latest).some((latest, neuron) => (latest === 0) !== (counts[neuron] < 0))
        ) {
          saved.refuse("mismatched", "keeps the spikes of other neurons");
        }
        const region = saved.allocate(group, "f64", total(counts, room) * entryBytes / 8);
        return () => {
          let read = 0;
          this.#moveTo(
            region,
            counts,
            (words, to, count) => words.set(entries.subarray(read, read += listed(count)), to),
          );
        };
      },
    };
  }

  /** How many of each neuron's entries are still needed, or -1 if it has no list. */
  #needed(wanted?: Uint8Array): number[] {
    const { entryBytes, group: { circuit: { heap } } } = this;
    const horizon = this.#horizon();
    const steps = new Int32Array(heap.memory.buffer);
    return Array.from(heap.view(this.latest), (latest, neuron) => {
      if (latest === 0) return wanted?.[neuron] ? 0 : -1;
      let count = 0;
      for (let at = latest; steps[at / 4] !== LONG_AGO; at -= entryBytes) {
        count++;
        if (steps[at / 4] < horizon) break;
      }
      return count;
    });
  }

  /** Moves the entries that are still needed into a new region, with room for more. */
  #layOut(wanted?: Uint8Array): void {
    const { group, entryBytes } = this;
    const { heap } = group.circuit;
    const kept = this.#needed(wanted);
    const bytes = kept.reduce((sum, count) => sum + room(count), 0) * entryBytes;
    heap.require(bytes, `Keeping the spikes of ${group.label} for its plastic synapses`);
    this.#moveTo(group.allocate("f64", bytes / 8), kept, (words, to, count, latest) => {
      const end = latest + entryBytes;
      words.copyWithin(to, (end - count * entryBytes) / 4, end / 4);
    });
  }

  /** Starts each list in `entries`. `fill` writes its `count` entries from the word `to` on. */
  #moveTo(
    entries: Region<"f64">,
    counts: ArrayLike<number>,
    fill: (words: Int32Array, to: number, count: number, latest: number) => void,
  ): void {
    const { group, entryBytes } = this;
    const { heap } = group.circuit;
    const words = new Int32Array(heap.memory.buffer);
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    let start = entries.offset;
    Array.from(counts).forEach((count, neuron) => {
      if (count < 0) return;
      words[start / 4] = LONG_AGO;
      fill(words, (start + entryBytes) / 4, count, latest[neuron]);
      latest[neuron] = start + count * entryBytes;
      start += room(count) * entryBytes;
      limits[neuron] = start - entryBytes;
    });
    group.release(this.entries);
    this.entries = entries;
  }
}
