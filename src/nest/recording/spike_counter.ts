import {
  plainState,
  type SpikeObserver,
  spikeReaderOf,
  type Stateful,
} from "../../engine/internal.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import type { Pool } from "../nodes/pool.ts";

/** Counts the spikes of all neurons. */
export class SpikeCounter implements SpikeObserver {
  count = 0;

  constructor(readonly pools: readonly Pool[]) {}

  collect(from: number, to: number): void {
    const add = (_step: number, spikes: number): void => void (this.count += spikes);
    for (const pool of this.pools) {
      if (!(pool instanceof NeuronPool) || pool.isDevice || !pool.group?.canSpike) continue;
      const { circuit, spikes, range } = pool.group;
      spikeReaderOf(circuit.heap).count(spikes, from, to, range, add);
    }
  }

  checkpoint(): Stateful {
    return plainState("count", () => this.count, (count) => this.count = count);
  }
}
