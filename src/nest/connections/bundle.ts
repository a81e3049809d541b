// Connections of one synapse model from one pool to one receptor type of another. In the engine
// they are one projection, whether one call made them or thousands.

import {
  addSynapses,
  assign,
  computeDelays,
  extremes,
  identifiedBy,
  keepersOf,
  plainState,
  requireRoomForDelay,
  type Setting,
  type Slice,
  type Stateful,
  type Synapses,
  together,
} from "../../engine/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import type { Pool } from "../nodes/pool.ts";
import type { Values } from "../schema/schema.ts";
import { idleProgramOf } from "../synapses/synapse_model.ts";
import type { Inlet, SynapseType } from "./synapse_type.ts";

/** How one kind of node reaches another. */
export interface Route extends Inlet {
  /** Whether the sources are a generator's trains, and not its nodes. */
  readonly fromTrains?: boolean;
  /** Sets a new bundle to work. What it gives is called before each run that follows a change. */
  attach(bundle: Bundle): (() => void) | void;
}

/** What the connections of a bundle have in common. */
export interface Ends {
  readonly pre: Pool;
  readonly post: Pool;
  readonly type: SynapseType;
  readonly receptor: number;
  readonly route: Route;
}

/** What a bundle is built from. */
export interface Contents {
  readonly pre: Slice;
  readonly post: Slice;
  readonly rule: unknown;
  /** Each of the type's own variables, in the order of storage. */
  readonly values: ReadonlyMap<string, Setting>;
  /** In whole steps, as a time. */
  readonly delay: Setting;
  /** Refuses what has been built, if it must. */
  readonly check?: (bundle: Bundle) => void;
}

/** Refuses a delay of so many steps between two pools, if memory cannot hold what is on its way. */
export function requireRoomBetween({ pre, post, route }: Ends, steps: number): void {
  if (post instanceof DevicePool || (pre instanceof DevicePool && pre.isMeter)) return;
  const [sources, targets] = [pre, post].map(({ ids, group }) => ({ size: ids.length, group }));
  // What has no program is a generator's feed, which goes straight to the targets' input.
  const keepers = route.program ? keepersOf(route.program, sources, targets) : { targets };
  requireRoomForDelay(pre.context.circuit, keepers, steps);
}

/** The connections of one projection. */
export class Bundle implements Ends {
  readonly pre: Pool;
  readonly post: Pool;
  readonly type: SynapseType;
  readonly receptor: number;
  readonly route: Route;
  synapses!: Synapses;
  /** The signs that its weights have had. */
  readonly signs = { positive: false, negative: false };
  /** Brings its part of the circuit up to date with its weights, its delays and its pools. */
  refresh: () => void = () => {};

  constructor(ends: Ends, { values, delay, check, ...wiring }: Contents) {
    ({ pre: this.pre, post: this.post, type: this.type } = ends);
    ({ receptor: this.receptor, route: this.route } = ends);
    const { circuit } = this.pre.context;
    const { model } = this.type;
    const columns = [...values].flatMap(([name, value]) =>
      typeof value === "number" ? [] : [this.type.variableOf(name)]
    );
    addSynapses(circuit, {
      ...wiring,
      program: this.route.program ?? idleProgramOf(model),
      columns,
      hasDelays: typeof delay !== "number",
      isOnEveryRank: this.post instanceof DevicePool ||
        (this.pre instanceof DevicePool && this.pre.isMeter),
    }, (synapses) => {
      this.synapses = synapses;
      synapses.delays = computeDelays(synapses, delay);
      this.#assign(values);
      this.takeCommon();
      check?.(this);
      if (model.registered) return;
      this.#noteSigns(synapses.extremes(...extremes(this.column("weight"))));
    });
  }

  /** Sets it to work, once nothing can refuse it any more. */
  attach(): this {
    this.refresh = (this.synapses.total > 0 && this.route.attach(this)) || this.refresh;
    return this;
  }

  /** In NEST a generator's spikes never wait for the next run, and no weight recorder sees them. */
  get isFromNeurons(): boolean {
    return !(this.pre instanceof DevicePool) || (this.pre.model.isLikeNeuron ?? false);
  }

  /** The id of the source of a row. */
  sourceId(row: number): number {
    const index = this.synapses.pre.range.start + row;
    const { trains } = this.pre as DevicePool;
    return this.pre.ids[this.route.fromTrains ? trains!.owners[index] : index];
  }

  /** The rows that belong to a node of the source's pool. */
  rowsOf(index: number): number[] {
    const { start, end } = this.synapses.pre.range;
    const indices = this.route.fromTrains
      ? (this.pre as DevicePool).trains!.byNode[index]
      : [index];
    return indices.filter((each) => each >= start && each < end).map((each) => each - start);
  }

  /** A variable's shared value, or a view of its column. It is good until the next allocation. */
  column(name: string): number | Float32Array | Float64Array {
    const stored = this.synapses.stored(this.type.variableOf(name));
    return typeof stored === "number" ? stored : this.synapses.circuit.heap.view(stored);
  }

  /**
   * A function that reads a variable, "delay" or "target" of a synapse, until the next allocation.
   */
  reader(name: string): (synapse: number) => number {
    const { circuit: { heap }, delays, targets, post } = this.synapses;
    if (name === "target") {
      const view = heap.view(targets);
      return (synapse) => this.post.ids[post.range.start + view[synapse]];
    }
    if (name === "delay") {
      const each = delays.each && heap.view(delays.each);
      const { clock } = this.pre.context;
      return (synapse) => clock.ms(each?.[synapse] ?? delays.max);
    }
    const column = this.column(name);
    return typeof column === "number" ? () => column : (synapse) => column[synapse];
  }

  /** Gives some synapses new values of a variable, or new delays in steps. */
  write(name: string, chosen: ArrayLike<number>, values: number | ArrayLike<number>): void {
    const { synapses } = this;
    const { heap, settings: { dt } } = synapses.circuit;
    const { places, indices = chosen } = synapses.share?.find(chosen) ?? {};
    const fill = (column: Float32Array | Float64Array): void => {
      for (let k = 0; k < indices.length; k++) {
        column[indices[k]] = typeof values === "number" ? values : values[places?.[k] ?? k];
      }
    };
    if (name === "weight") this.#noteSigns(values);
    if (name !== "delay") return fill(heap.view(synapses.column(this.type.variableOf(name))));
    const { each, max } = synapses.delays;
    synapses.requireCopy(2 * 8);
    const steps = each
      ? new Float64Array(heap.view(each))
      : new Float64Array(synapses.size).fill(max);
    fill(steps);
    const times = synapses.whole(steps).map((delay) => delay * dt);
    synapses.delays = computeDelays(synapses, new Tensor(times));
  }

  /** Takes the present values of what all connections of its type share. */
  takeCommon(): void {
    const { model: { common = [] }, defaults } = this.type;
    this.#assign(new Map(common.map((name) => [name, defaults[name] as number])));
    if (common.includes("weight")) this.#noteSigns(defaults.weight as number);
  }

  #assign(values: ReadonlyMap<string, Setting>): void {
    const store = this.synapses;
    const settings = [...values].map(([name, value]) =>
      [store.variable(this.type.variableOf(name)), value] as const
    );
    assign({ store, range: store.range }, new Map(settings));
  }

  #noteSigns(weights: number | ArrayLike<number>): void {
    const [min, max] = extremes(weights);
    const { signs, synapses } = this;
    if ((max > 0 && !signs.positive) || (min < 0 && !signs.negative)) synapses.circuit.revision++;
    signs.positive ||= max > 0;
    signs.negative ||= min < 0;
  }

  /** What a plan has read of the part that `checkpoint` restores. Other defaults are variables. */
  #planned(): string {
    const { synapses, signs, type } = this;
    return [synapses.since, signs.positive, signs.negative, type.recorder, type.transmitter].join();
  }

  /** What the engine's projection does not hold. */
  checkpoint(): Stateful {
    const { type, receptor, signs } = this;
    return together(
      identifiedBy({ "synapse model": type.name, "receptor type": receptor }),
      plainState(
        "bundle",
        () => ({ signs, defaults: type.defaults }),
        // Format 1 has the projection's first step here.
        (saved: { signs: typeof signs; defaults: Values; since?: number }) => {
          const before = this.#planned();
          this.synapses.since = saved.since ?? this.synapses.since;
          type.defaults = saved.defaults;
          Object.assign(signs, saved.signs);
          if (this.#planned() !== before) this.synapses.circuit.revision++;
        },
      ),
    );
  }
}
