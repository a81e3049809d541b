// The nodes of one model of generator or recorder.

import {
  Group,
  plainState,
  type Signal,
  type Signals,
  type Stateful,
  STATELESS,
  together,
} from "../../engine/internal.ts";
import type { Context } from "../context/context.ts";
import {
  type DeviceModel,
  type DeviceStatus,
  type Recording,
  WINDOW,
} from "../devices/device_model.ts";
import type { EventLog } from "../devices/event_log.ts";
import { badFiling, FILING } from "../devices/filing.ts";
import { inertProgram } from "../devices/inert.ts";
import { READ_ONLY, UNSUPPORTED_BY_NODES } from "../schema/node_fields.ts";
import { Each, type Readings, Schema, type Value, type Values } from "../schema/schema.ts";
import { Pool } from "./pool.ts";
import type { Columns, Rows } from "./rows.ts";
import { Trains } from "./trains.ts";

/** The signals of a pool's generators. They are worked out again only for a new status. */
class PoolSignals implements Signals {
  readonly #statuses: DeviceStatus[] = [];
  readonly #signals: (readonly Signal[])[] = [];

  constructor(readonly pool: DevicePool) {}

  get group(): Group {
    return this.pool.group!;
  }

  get edits(): number {
    return this.pool.edits;
  }

  of(node: number): readonly Signal[] {
    const { statuses, model, context } = this.pool;
    const status = statuses[node];
    if (this.#statuses[node] === status) return this.#signals[node];
    const isShared = node > 0 && this.#statuses[node - 1] === status;
    this.#signals[node] = isShared
      ? this.#signals[node - 1]
      : model.signals!(status, context.clock);
    this.#statuses[node] = status;
    return this.#signals[node];
  }
}

/** The nodes of one model of generator or recorder. */
export class DevicePool extends Pool {
  readonly schema: Schema;
  defaults: Values;
  /** A status is replaced, never changed, so what is worked out from one can be kept with it. */
  readonly statuses: DeviceStatus[] = [];
  readonly recordings: Recording[] = [];
  readonly trains?: Trains;
  /** Counts the changes to its statuses. */
  edits = 0;
  #signals?: Signals;

  constructor(context: Context, name: string, readonly model: DeviceModel) {
    super(context, name);
    const filing = this.#canFile ? FILING : {};
    const backend = this.#canFile
      ? {}
      : model.record
      ? { record_to: "memory" }
      : { stimulus_source: "" };
    this.schema = new Schema(name, { ...WINDOW, label: "", ...filing, ...model.parameters }, {
      unsupported: { ...UNSUPPORTED_BY_NODES, ...backend, ...model.unsupported },
      readOnly: [...READ_ONLY, "filenames", ...model.readOnly ?? []],
    });
    this.defaults = { ...this.schema.initial, ...model.defaults?.(context.clock) };
    if (model.trains) this.trains = new Trains(this);
  }

  get #canFile(): boolean {
    return this.model.record !== undefined && this.model.records !== "pairs";
  }

  copy(name: string): DevicePool {
    return Object.assign(new DevicePool(this.context, name, this.model), {
      defaults: this.defaults,
    });
  }

  /** Whether its nodes are the sources of connections to what they record. */
  get isMeter(): boolean {
    return this.model.records === "samples";
  }

  /** What its generators put out in each step. They must be in the engine. */
  get signals(): Signals {
    return this.#signals ??= new PoolSignals(this);
  }

  /**
   * The file of a recorder. All threads share it, under the name that NEST gives the first one's.
   */
  filenameOf(index: number): string {
    const opened = (this.recordings[index] as EventLog).stream?.path;
    if (opened !== undefined) return `${opened}`;
    const { settings: { data_path, data_prefix }, nodeCount } = this.context;
    const { label, file_extension } = this.statuses[index];
    const folder = data_path.replace(/[^/]$/, "$&/");
    const id = `${this.ids[index]}`.padStart(`${nodeCount}`.length, "0");
    return `${folder}${data_prefix}${label || this.name}-${id}-0.${file_extension}`;
  }

  status(index: number): Values {
    return this.statuses[index];
  }

  readings(status: Values, index?: number): Readings {
    const { recordable, record } = this.model;
    const recording = index === undefined ? record?.(this.context.clock) : this.recordings[index];
    return {
      ...recordable && { recordables: () => [recordable] },
      ...status.record_to === "ascii" && index !== undefined &&
        { filenames: () => [this.filenameOf(index)] },
      ...recording?.readings(status as DeviceStatus),
    };
  }

  read(name: string, rows: Rows): unknown[] | undefined {
    // What a recorder has counted is shown in place of the field.
    if (!this.schema.fields.has(name) || name === "n_events") return undefined;
    return rows.map((index) => {
      const value = this.statuses[index][name];
      return typeof value === "object" ? [...value] : value;
    });
  }

  /** The status that `given`, which has these names, leads to for a node, or else for a new one. */
  #settle(
    given: Values,
    names: ReadonlySet<string>,
    index?: number,
    isDefault = false,
  ): DeviceStatus {
    const { clock, circuit } = this.context;
    const previous = (index === undefined ? this.defaults : this.statuses[index]) as DeviceStatus;
    const next = { ...previous, ...given } as DeviceStatus;
    const { origin, start, stop } = next;
    const context = {
      given: names,
      previous,
      clock,
      now: circuit.step,
      isNew: index === undefined,
      isConnected: index !== undefined && this.connected.has(index),
    };
    const trainsDiffer = next.individual_spike_trains !== previous.individual_spike_trains;
    this.schema.accept(
      clock.offGrid("origin", origin) ?? clock.offGrid("start", start) ??
        clock.offGrid("stop", stop) ?? (
          (stop < start && `stop (${stop}) must not be before start (${start})`) ||
          (trainsDiffer && (!isDefault || this.ids.length > 0) &&
            "individual_spike_trains is set with SetDefaults or CopyModel, before any node is made") ||
          (this.#canFile &&
            badFiling(next, names, this.#hasFile(index))) ||
          this.model.check?.(next, context)
        ),
    );
    return Object.assign(next, this.model.adjust?.(next, context));
  }

  #hasFile(index?: number): boolean {
    return index !== undefined && (this.recordings[index] as EventLog)?.stream !== undefined;
  }

  /** Whether the same given values must lead to the same status for two nodes. */
  #areAlike(one: number, other: number): boolean {
    const { statuses, connected } = this;
    return statuses[one] === statuses[other] &&
      (connected.size === 0 || connected.has(one) === connected.has(other)) &&
      (!this.#canFile || this.#hasFile(one) === this.#hasFile(other));
  }

  /** The statuses of so many nodes, which are new without `rows`. Like neighbours share one. */
  #settleAll(count: number, given: Columns, rows?: Rows): DeviceStatus[] {
    const names = new Set(Object.keys(given));
    const varying = Object.entries(given).flatMap(([name, column]) =>
      column instanceof Each ? [{ name, values: column.values }] : []
    );
    const own = { ...given } as Record<string, Value>;
    const statuses = new Array<DeviceStatus>(count);
    for (let at = 0; at < count; at++) {
      let isAlike = at > 0 && (rows === undefined || this.#areAlike(rows.at(at - 1), rows.at(at)));
      for (let k = 0; k < varying.length; k++) {
        const { name, values } = varying[k];
        isAlike &&= Object.is(values[at], values[at - 1]);
        own[name] = values[at];
      }
      statuses[at] = isAlike ? statuses[at - 1] : this.#settle(own, names, rows?.at(at));
    }
    return statuses;
  }

  setDefaults(given: Values): void {
    this.defaults = this.#settle(given, new Set(Object.keys(given)), undefined, true);
  }

  planNodes(count: number, given: Columns): () => void {
    const statuses = this.#settleAll(count, given);
    return () => {
      for (const status of statuses) {
        this.trains?.addNode();
        if (this.model.record) this.recordings.push(this.model.record(this.context.clock));
        this.statuses.push(status);
      }
      this.edits++;
    };
  }

  planChange(rows: Rows, given: Columns): () => void {
    const statuses = this.#settleAll(rows.count, given, rows);
    const names = new Set(Object.keys(given));
    return () => {
      for (let at = 0; at < rows.count; at++) {
        this.statuses[rows.at(at)] = statuses[at];
        if (this.model.record) this.recordings[rows.at(at)].changed(names);
      }
      this.trains?.touch();
      this.edits++;
    };
  }

  flush(): void {
    const { context, ids: { length: size } } = this;
    if (size === 0) return;
    this.group ??= context.addGroup(
      new Group(context.circuit, inertProgram(), size, {}, this.name),
    );
    this.group.grow(size);
    this.trains?.flush();
  }

  checkpoint(): Stateful {
    const { statuses } = this;
    // Nodes that were made together share one status.
    const read = () => {
      const places = new Map([...new Set(statuses)].map((status, at) => [status, at]));
      return {
        distinct: [...places.keys()],
        ofNodes: statuses.map((status) => places.get(status)!),
      };
    };
    return together(
      plainState("statuses", read, ({ distinct, ofNodes }) => {
        this.edits++;
        statuses.forEach((old, index) => statuses[index] = distinct[ofNodes[index]] ?? old);
      }),
      this.trains?.checkpoint() ?? STATELESS,
    );
  }
}
