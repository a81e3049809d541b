// What all parts of a kernel share. It knows none of them.

import {
  Circuit,
  type Group,
  identifiedBy,
  plainState,
  type Stateful,
  together,
} from "../../engine/internal.ts";
import { deriveKey, type RandomKey, seedKey } from "../../random/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";
import { Clock } from "../schema/clock.ts";
import type { KernelSettings } from "./settings.ts";
import { Slices } from "./slices.ts";

/** Apart from the engine's own streams. */
const STREAMS = { calls: 100, trains: 101 };

/** A kernel's settings, time, circuit, range of delays and random streams. */
export class Context {
  readonly clock: Clock;
  readonly circuit: Circuit;
  readonly slices: Slices;
  /** The number of nodes, which is also the id of the latest. */
  nodeCount = 0;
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
    this.slices = new Slices(this.clock, this.circuit);
  }

  /** The random stream of the `ordinal`th thing of a kind. */
  keyFor(kind: keyof typeof STREAMS, ordinal: number): RandomKey {
    return deriveKey(seedKey(this.settings.rng_seed), STREAMS[kind], ordinal);
  }

  /** A random stream that no other call has had. */
  nextKey(): RandomKey {
    return this.keyFor("calls", this.#calls++);
  }

  /**
   * Runs a call that changes something. If it fails, later calls draw what they would have drawn.
   */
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

  /** Takes some settings. Only those that differ cost a new plan. */
  adopt(settings: Partial<KernelSettings>): void {
    const differs = ([name, value]: [string, unknown]) =>
      value !== Reflect.get(this.settings, name);
    if (Object.entries(settings).some(differs)) this.circuit.revision++;
    Object.assign(this.settings, settings);
  }

  /** Adds a group to the circuit. */
  addGroup(group: Group): Group {
    this.circuit.groups.push(group);
    this.circuit.revision++;
    return group;
  }

  /** What a checkpoint holds of the kernel itself. */
  checkpoint(): Stateful {
    const { use_wfr, wfr_tol, wfr_max_iterations, wfr_comm_interval } = this.settings;
    const settings = { use_wfr, wfr_tol, wfr_max_iterations, wfr_comm_interval };
    return together(
      identifiedBy({ "number of nodes": this.nodeCount }),
      plainState("kernel", () => ({ calls: this.#calls, settings }), (saved) => {
        this.#calls = saved.calls;
        this.adopt(saved.settings);
      }),
      this.slices.checkpoint(),
    );
  }
}
