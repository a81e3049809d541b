// Everything between two resets: models, nodes, connections, and the circuit that runs them.

import { Simulator } from "../../engine/internal.ts";
import type { NetworkExplanation, RunOptions } from "../../engine/internal.ts";
import { Connections } from "../connections/connections.ts";
import { Context } from "../context/context.ts";
import { printingTime, printWarning } from "../context/messages.ts";
import type { KernelSettings } from "../context/settings.ts";
import { Directory } from "../nodes/directory.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import { openFiles, refuseOverwriting } from "../recording/ascii.ts";
import { SpikeCounter } from "../recording/spike_counter.ts";
import { Models } from "./models.ts";

/** The state behind a `Nest`. Its parts see it only as their {@link Context}. */
export class Kernel extends Context {
  readonly simulator: Simulator;
  readonly nodes: Directory = new Directory(this);
  readonly models: Models = new Models(this.nodes);
  readonly connections: Connections = new Connections();
  readonly spikeCounter: SpikeCounter = new SpikeCounter(this.models.pools);

  constructor(settings: KernelSettings) {
    super(settings);
    this.simulator = new Simulator(this.circuit, settings, {
      warn: (message) => printWarning(this.settings.verbosity, message),
    });
    this.circuit.observers.push(this.spikeCounter);
  }

  /** Draws everything from now on from this seed. */
  reseed(seed: number): void {
    const { circuit, nodes, models } = this;
    if (seed === this.settings.rng_seed) return;
    // Nothing has been drawn yet, so this is the seed that the kernel is built with.
    if (nodes.size === 0) circuit.seeds.clear();
    circuit.reseed(seed);
    for (const pool of models.pools) if (pool instanceof NeuronPool) pool.drawAhead();
  }

  /** Moves all nodes and connections into the engine. */
  flush(): void {
    for (const pool of this.models.pools) pool.flush();
    this.connections.flush();
  }

  /** Runs so many steps. With none, it only compiles. */
  async run(steps: number, options?: RunOptions): Promise<void> {
    this.circuit.requireIdle("simulate");
    const files = openFiles(this.models.pools);
    if (steps > 0 && files.length > 0) {
      await refuseOverwriting(files, this.settings.overwrite_files);
      this.circuit.requireIdle("simulate");
    }
    this.flush();
    this.connections.refresh();
    const prints = this.settings.print_time && steps > 0 && !this.circuit.spread?.world.rank;
    await this.simulator.run(steps, prints ? printingTime(options) : options, () => {
      this.slices.beginRun(steps);
      this.spikeCounter.count = 0;
    });
  }

  /** What would run each part now, and why. */
  async explain(): Promise<NetworkExplanation> {
    if (this.circuit.status === "idle") {
      this.flush();
      this.connections.refresh();
    }
    return await this.simulator.explain();
  }
}
