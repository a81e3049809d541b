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

/** The samples that some meters with equal settings take of some nodes of one pool. */
class Sampling implements Probe {
  readonly every: number;
  readonly elements: Uint32Array;
  readonly #names: readonly string[];
  readonly #interval: number;
  readonly #offset: number;
  readonly #windowFor;
  /** The stamp of the latest sample, or of the connection. */
  #latest: number;

  /** `readers` has the meter of each element. */
  constructor(
    readonly meters: DevicePool,
    readonly readers: readonly number[],
    readonly pool: Pool,
    elements: readonly number[],
  ) {
    const { clock, circuit } = pool.context;
    const { interval, offset, record_from } = meters.statuses[readers[0]];
    this.elements = Uint32Array.from(elements);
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

  append(stamp: number, rows: readonly ArrayLike<number>[]): void {
    if (!this.#isDue(stamp)) return;
    this.#latest = stamp;
    const { meters, readers, elements, pool: { ids } } = this;
    let isActive = false;
    for (let k = 0; k < readers.length; k++) {
      const meter = readers[k];
      if (meter !== readers[k - 1]) isActive = this.#windowFor(meters.statuses[meter])(stamp);
      if (!isActive) continue;
      const log = meters.recordings[meter] as EventLog;
      log.add(stamp, ids[elements[k]]);
      for (let name = 0; name < rows.length; name++) log.column(name).push(rows[name][k]);
    }
  }

  /** Takes the sample of the present moment now, before a change could show in it. */
  catchUp(): void {
    const { store, elements } = this;
    const stamp = store.circuit.step;
    if (!this.#isDue(stamp)) return;
    const rows = this.formulas.map((formula) => readValues({ store, range: store.range }, formula));
    this.append(stamp, rows.map((row) => Array.from(elements, (element) => row[element])));
  }

  /** For generators, whose output the host knows. */
  collect(from: number, to: number): void {
    const { model, statuses, context: { clock } } = this.pool as DevicePool;
    const signals = Array.from(this.elements, (node) => model.recorded!(statuses[node], clock));
    for (let step = from; step < to; step++) {
      if (this.#isDue(step + 1)) this.append(step + 1, [signals.map((signal) => signal(step))]);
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
