// The spike trains of a pool of generators. In the engine each train is a source of its own.

import type { Region } from "../../../kernels/mod.ts";
import { Group, type SpikeSchedule, type Stateful } from "../../engine/internal.ts";
import { RandomStream } from "../../random/mod.ts";
import type { Context } from "../context/context.ts";
import {
  byStatus,
  type DeviceModel,
  type DeviceStatus,
  type TrainBatch,
} from "../devices/device_model.ts";
import { inertProgram } from "../devices/inert.ts";
import type { Values } from "../schema/schema.ts";

/** The nodes that own some trains. */
export interface Generators {
  readonly context: Context;
  readonly name: string;
  readonly model: DeviceModel;
  readonly defaults: Values;
  readonly statuses: readonly DeviceStatus[];
}

/** The trains of a pool: one for each node, or one for each connection. */
export class Trains implements SpikeSchedule {
  readonly hasCounts = true;
  /** The node of each train. */
  readonly owners: number[] = [];
  /** The trains of each node. */
  readonly byNode: number[][] = [];
  /** The trains in the engine, as of the last `flush`. */
  group?: Group;
  /** Whether a node has had `spike_weights`. */
  isWeighted = false;
  #isChecked = false;
  readonly #states: Region<"f64">[] = [];
  readonly #writerOf: (status: DeviceStatus) => (batch: TrainBatch) => void;

  constructor(readonly pool: Generators) {
    this.#writerOf = byStatus((status) => pool.model.trains!(status, pool.context.clock));
  }

  /** Whether each connection has a train of its own. */
  get areIndividual(): boolean {
    const { model, defaults } = this.pool;
    return model.individual === true && defaults.individual_spike_trains !== false;
  }

  addNode(): void {
    const node = this.byNode.push([]) - 1;
    if (!this.areIndividual) this.add(node);
    this.touch();
  }

  /** A new train of a node. */
  add(node: number): number {
    const train = this.owners.push(node) - 1;
    this.byNode[node].push(train);
    return train;
  }

  /** Notes that a node's status has changed. */
  touch(): void {
    this.#isChecked = false;
  }

  flush(): void {
    const { pool: { context, model, statuses, name }, owners: { length: size } } = this;
    const { circuit, clock } = context;
    if (size === 0) return;
    this.group ??= context.addGroup(
      new Group(circuit, inertProgram(), size, { schedule: this }, name),
    );
    this.group.grow(size);
    for (let train = this.#states.length; model.initialState && train < size; train++) {
      const initial = model.initialState(statuses[this.owners[train]], clock);
      this.#states.push(this.group.allocate("f64", initial.length));
      circuit.heap.view(this.#states[train]).set(initial);
    }
    if (this.#isChecked || this.isWeighted) return;
    this.#isChecked = true;
    this.isWeighted = statuses.some(({ spike_weights }) => (spike_weights as number[])?.length > 0);
    if (this.isWeighted) circuit.revision++;
  }

  emit(from: number, to: number, write: (step: number, train: number) => void): void {
    const { context, statuses } = this.pool;
    const key = context.keyFor("trains", context.circuit.groups.indexOf(this.group!));
    const ofTrains = new RandomStream(key);
    const ofNodes = ofTrains.substream(0);
    let node = 0;
    const batch = {
      from,
      to,
      trains: [] as number[],
      random: (train: number, part: number) =>
        train < 0 ? ofNodes.reseed(node, part) : ofTrains.reseed(train, part),
      state: (train: number) => context.circuit.heap.view(this.#states[train]),
      spike(step: number, train: number, count: number): void {
        for (let spike = 0; spike < count; spike++) write(step, train);
      },
    };
    for (; node < statuses.length; node++) {
      batch.trains = this.byNode[node];
      if (batch.trains.length > 0) this.#writerOf(statuses[node])(batch);
    }
  }

  /** The state of each train, one after another. */
  checkpoint(): Stateful {
    const { heap } = this.pool.context.circuit;
    return {
      identity: () => ({ "number of trains": this.owners.length }),
      details: () => ({
        "generator of each train": this.owners.join(),
        individual_spike_trains: `${this.areIndividual}`,
      }),
      state: () => ({
        trains: Float64Array.from(this.#states.flatMap((state) => [...heap.view(state)])),
      }),
      stage: (saved) => {
        const all = saved.array("trains", ["f64"]);
        if (all.length !== this.#states.reduce((sum, { length }) => sum + length, 0)) {
          saved.refuse("mismatched", "has trains with other numbers of phases");
        }
        return () => {
          let read = 0;
          for (const state of this.#states) {
            heap.view(state).set(all.subarray(read, read += state.length));
          }
          this.touch();
        };
      },
    };
  }
}
