import {
  plainState,
  scanEvents,
  type SpikeObserver,
  type Stateful,
} from "../../engine/internal.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import type { Pool } from "../nodes/pool.ts";

/** Counts the spikes of all neurons. */
export class SpikeCounter implements SpikeObserver {
  count = 0;

  constructor(readonly pools: readonly Pool[]) {}

  collect(from: number, to: number): void {
    const count = (): number => this.count++;
    for (const pool of this.pools) {
      if (!(pool instanceof NeuronPool) || pool.isDevice || !pool.group?.canSpike) continue;
      scanEvents(pool.group.spikes, from, to, pool.group.range, count);
    }
  }

  checkpoint(): Stateful {
    return plainState("count", () => this.count, (count) => this.count = count);
  }
}
