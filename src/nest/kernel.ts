// Everything between two resets: models, nodes, connections, and the circuit that runs them.

import type { BackendChoice, ir } from "../../kernels/mod.ts";
import {
  Circuit,
  type Group,
  identifiedBy,
  plainState,
  Simulator,
  type Stateful,
  together,
} from "../engine/internal.ts";
import type { RunOptions } from "../network/mod.ts";
import { deriveKey, type RandomKey, seedKey } from "../random/internal.ts";
import { NEST_UNITS } from "../units/internal.ts";
import { Clock } from "./clock.ts";
import { Connections } from "./connections/connections.ts";
import { Slices } from "./connections/slices.ts";
import { printingTime, printWarning, type Verbosity } from "./messages.ts";
import { Models } from "./models.ts";
import { Directory } from "./nodes/directory.ts";
import { NeuronPool } from "./nodes/neuron_pool.ts";
import { openFiles, refuseOverwriting } from "./recording/ascii.ts";
import { SpikeCounter } from "./recording/spike_counter.ts";

/** What a kernel is made with. Only the seed and the settings of relaxation may change later. */
export interface KernelSettings {
  readonly resolution: number;
  readonly backend: BackendChoice;
  readonly precision: ir.FloatType;
  readonly threads: number | "auto";
  rng_seed: number;
  use_wfr: boolean;
  wfr_tol: number;
  wfr_max_iterations: number;
  wfr_comm_interval: number;
  wfr_interpolation_order: number;
  overwrite_files: boolean;
  data_path: string;
  data_prefix: string;
  print_time: boolean;
  verbosity: Verbosity;
}

/** Apart from the engine's own streams. */
const STREAMS = { calls: 100, trains: 101 };

/** The state behind a `Nest`. */
export class Kernel {
  readonly clock: Clock;
  readonly circuit: Circuit;
  readonly simulator: Simulator;
  readonly slices: Slices;
  readonly spikeCounter: SpikeCounter;
  readonly models: Models = new Models(this);
  readonly nodes: Directory = new Directory(this);
  readonly connections: Connections = new Connections(this);
  /** The number of random streams that calls have taken. */
  #calls = 0;

  constructor(readonly settings: KernelSettings) {
    this.clock = new Clock(settings.resolution);
    this.circuit = new Circuit({
      dt: settings.resolution,
      precision: settings.precision,
      system: NEST_UNITS,
      get seed() {
        return settings.rng_seed;
      },
      set seed(seed) {
        settings.rng_seed = seed;
      },
    });
    this.simulator = new Simulator(this.circuit, settings, {
      warn: (message) => printWarning(this.settings.verbosity, message),
    });
    this.slices = new Slices(this);
    this.circuit.observers.push(this.spikeCounter = new SpikeCounter(this));
  }

  /** The random stream of the `ordinal`th thing of a kind. */
  keyFor(kind: keyof typeof STREAMS, ordinal: number): RandomKey {
    return deriveKey(seedKey(this.settings.rng_seed), STREAMS[kind], ordinal);
  }

  /** A random stream that no other call has had. */
  nextKey(): RandomKey {
    return this.keyFor("calls", this.#calls++);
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

  /** Runs a call that changes something. If it fails, later calls draw what they would have drawn. */
  change<Result>(action: string, work: () => Result): Result {
    this.circuit.requireIdle(action);
    const calls = this.#calls;
    try {
      return work();
    } catch (error) {
      this.#calls = calls;
      throw error;
    }
  }

  /** Adds a group to the circuit. */
  addGroup(group: Group): Group {
    this.circuit.groups.push(group);
    this.circuit.revision++;
    return group;
  }

  /** Moves all nodes and connections into the engine. */
  flush(): void {
    for (const pool of this.models.pools) pool.flush();
    this.connections.flush();
  }

  /** Runs so many steps. With none, it only compiles. */
  async run(steps: number, options?: RunOptions): Promise<void> {
    this.circuit.requireIdle("simulate");
    const files = openFiles(this);
    if (steps > 0 && files.length > 0) {
      await refuseOverwriting(files, this.settings.overwrite_files);
      this.circuit.requireIdle("simulate");
    }
    this.flush();
    this.slices.beginRun(steps);
    this.connections.refresh();
    this.spikeCounter.count = 0;
    const prints = this.settings.print_time && steps > 0 && !this.circuit.spread?.world.rank;
    await this.simulator.run(steps, prints ? printingTime(options) : options);
  }

  /** What a checkpoint holds of the kernel itself. */
  checkpoint(): Stateful {
    const { use_wfr, wfr_tol, wfr_max_iterations, wfr_comm_interval } = this.settings;
    const settings = { use_wfr, wfr_tol, wfr_max_iterations, wfr_comm_interval };
    return together(
      identifiedBy({ "number of nodes": this.nodes.size }),
      plainState("kernel", () => ({ calls: this.#calls, settings }), (saved) => {
        this.#calls = saved.calls;
        Object.assign(this.settings, saved.settings);
      }),
      this.slices.checkpoint(),
    );
  }
}
