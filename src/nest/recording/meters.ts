// Multimeters. The sample of a time is taken at the start of the step that begins then.

import type { ir } from "../../../kernels/mod.ts";
import {
  identifiedBy,
  plainState,
  type Probe,
  readValues,
  type Stateful,
  type Store,
  together,
} from "../../engine/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import { byStatus, windowOf } from "../devices/device_model.ts";
import type { EventLog } from "../devices/event_log.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import type { Pool } from "../nodes/pool.ts";

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The elements from `start` to `end` of a sampling, which one meter reads. */
interface Stretch {
  readonly meter: number;
  readonly start: number;
  readonly end: number;
  readonly senders: Uint32Array;
}

function stretchesOf(readers: readonly number[], senders: Uint32Array): Stretch[] {
  const starts = [...readers.keys()].filter((k) => readers[k] !== readers[k - 1]);
  return starts.map((start, k) => {
    const end = starts[k + 1] ?? readers.length;
    return { meter: readers[start], start, end, senders: senders.subarray(start, end) };
  });
}

/** The samples that some meters with equal settings take of some nodes of one pool. */
class Sampling implements Probe {
  readonly every: number;
  readonly elements: Uint32Array;
  readonly #names: readonly string[];
  readonly #interval: number;
  readonly #offset: number;
  readonly #windowFor;
  readonly #stretches: readonly Stretch[];
  /** The stamp of the latest sample, or of the connection. */
  #latest: number;

  /** `readers` has the meter of each element. */
  constructor(
    readonly meters: DevicePool,
    readers: readonly number[],
    readonly pool: Pool,
    elements: readonly number[],
  ) {
    const { clock, circuit } = pool.context;
    const { interval, offset, record_from } = meters.statuses[readers[0]];
    this.elements = Uint32Array.from(elements);
    this.#stretches = stretchesOf(readers, this.elements.map((element) => pool.ids[element]));
    this.#names = record_from as string[];
    this.#interval = clock.steps(interval as number);
    this.#offset = clock.steps(offset as number);
    this.every = commonDivisor(this.#interval, this.#offset);
    this.#latest = circuit.step;
    this.#windowFor = byStatus((status) => windowOf(status, clock));
  }

  get store(): Store {
    return this.pool.group!;
  }

  get formulas(): ir.Expr[] {
    return this.#names.map((name) => this.store.formula(name).value);
  }

  #isDue(stamp: number): boolean {
    const since = stamp - this.#offset;
    return stamp > this.#latest && since >= 0 && since % this.#interval === 0;
  }

  append(first: number, rows: readonly (Float32Array | Float64Array)[], samples: number): void {
    const { meters, every, elements: { length } } = this;
    const due: number[] = [];
    for (let sample = 0; sample < samples; sample++) {
      if (!this.#isDue(first + sample * every)) continue;
      this.#latest = first + sample * every;
      due.push(sample);
    }
    for (const { meter, start, end, senders } of this.#stretches) {
      const isActive = this.#windowFor(meters.statuses[meter]);
      const log = meters.recordings[meter] as EventLog;
      for (const sample of due) {
        if (!isActive(first + sample * every)) continue;
        log.stamps.add(first + sample * every, senders.length);
        log.senders.share(senders);
        for (let name = 0; name < rows.length; name++) {
          log.column(name).append(rows[name], sample * length + start, sample * length + end);
        }
      }
    }
  }

  /** Takes the sample of the present moment now, before a change could show in it. */
  catchUp(): void {
    const { store, elements } = this;
    const stamp = store.circuit.step;
    if (!this.#isDue(stamp)) return;
    const rows = this.formulas.map((formula) => readValues({ store, range: store.range }, formula));
    this.append(
      stamp,
      rows.map((row) => Float64Array.from(elements, (element) => row[element])),
      1,
    );
  }

  /** For generators, whose output the host knows. */
  collect(from: number, to: number): void {
    const { model, statuses, context: { clock } } = this.pool as DevicePool;
    const signals = Array.from(this.elements, (node) => model.recorded!(statuses[node], clock));
    for (let step = from; step < to; step++) {
      if (!this.#isDue(step + 1)) continue;
      this.append(step + 1, [Float64Array.from(signals, (signal) => signal(step))], 1);
    }
  }

  checkpoint(): Stateful {
    return together(
      identifiedBy({
        record_from: this.#names.join(", "),
        interval: this.#interval,
        offset: this.#offset,
      }),
      plainState("latest sample", () => this.#latest, (stamp) => this.#latest = stamp),
    );
  }
}

/** Starts the sampling of a bundle that goes from meters to their nodes. */
export function attachMeters({ synapses, pre, post }: Bundle): void {
  const { context, statuses } = pre as DevicePool;
  const { circuit } = context;
  const [starts, targets] = [synapses.rowStarts, synapses.targets].map((own) =>
    circuit.heap.view(own)
  );
  const alike = new Map<string, { readers: number[]; elements: number[] }>();
  for (let row = 0; row + 1 < starts.length; row++) {
    const meter = synapses.pre.range.start + row;
    const { interval, offset, record_from } = statuses[meter];
    if (starts[row] === starts[row + 1] || (record_from as string[]).length === 0) continue;
    const key = JSON.stringify([interval, offset, record_from]);
    if (!alike.has(key)) alike.set(key, { readers: [], elements: [] });
    for (let synapse = starts[row]; synapse < starts[row + 1]; synapse++) {
      alike.get(key)!.readers.push(meter);
      alike.get(key)!.elements.push(synapses.post.range.start + targets[synapse]);
    }
  }
  for (const { readers, elements } of alike.values()) {
    const sampling = new Sampling(pre as DevicePool, readers, post, elements);
    if (post instanceof NeuronPool) {
      circuit.probes.push(sampling);
      post.beforeChange.push(() => sampling.catchUp());
    } else circuit.observers.push(sampling);
  }
}
