// Each neuron's past spikes, for synapses that catch up with their target only when a spike of their
// source passes. A list grows until every synapse has read it, and is then cut.

import { ir, type Region } from "../../../kernels/mod.ts";
import { neuronPlaces } from "../lowering/place.ts";
import { Scope } from "../lowering/scope.ts";
import type { Group } from "./group.ts";
import type { Process, ProcessTarget } from "./process.ts";
import type { Synapses } from "./synapses.ts";

/** The step of the entry that starts each list. Every trace has decayed from it to zero. */
const LONG_AGO = -0x80000000;
/** A neuron adds at most one entry in a step, so a batch needs this many free ones. */
const BATCH_STEPS = 64;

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

  /** Moves the entries that are still needed into a new region, with room for more. */
  #layOut(wanted?: Uint8Array): void {
    const { group, entryBytes } = this;
    const { heap } = group.circuit;
    const horizon = this.#horizon();
    const steps = new Int32Array(heap.memory.buffer);
    const kept = Array.from(heap.view(this.latest), (latest, neuron) => {
      if (latest === 0) return wanted?.[neuron] ? 0 : -1;
      let count = 0;
      for (let at = latest; steps[at / 4] !== LONG_AGO; at -= entryBytes) {
        count++;
        if (steps[at / 4] < horizon) break;
      }
      return count;
    });
    const room = (count: number): number => count < 0 ? 0 : 2 * (count + BATCH_STEPS) + 1;
    const bytes = kept.reduce((sum, count) => sum + room(count), 0) * entryBytes;
    heap.require(bytes, `Keeping the spikes of ${group.label} for its plastic synapses`);
    const entries = group.allocate("f64", bytes / 8);
    const words = new Int32Array(heap.memory.buffer);
    const [latest, limits] = [heap.view(this.latest), heap.view(this.limits)];
    let start = entries.offset;
    kept.forEach((count, neuron) => {
      if (count < 0) return;
      const end = latest[neuron] + entryBytes;
      words[start / 4] = LONG_AGO;
      words.copyWithin((start + entryBytes) / 4, (end - count * entryBytes) / 4, end / 4);
      latest[neuron] = start + count * entryBytes;
      start += room(count) * entryBytes;
      limits[neuron] = start - entryBytes;
    });
    group.release(this.entries);
    this.entries = entries;
  }
}
