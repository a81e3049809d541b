// The nodes of one model of generator or recorder.

import {
  Group,
  plainState,
  type Signals,
  type Stateful,
  STATELESS,
  together,
} from "../../engine/internal.ts";
import type { Context } from "../context/context.ts";
import {
  byStatus,
  type DeviceModel,
  type DeviceStatus,
  type Recording,
  WINDOW,
} from "../devices/device_model.ts";
import type { EventLog } from "../devices/event_log.ts";
import { badFiling, FILING } from "../devices/filing.ts";
import { inertProgram } from "../devices/inert.ts";
import { READ_ONLY, UNSUPPORTED_BY_NODES } from "../schema/node_fields.ts";
import { type Readings, Schema, type Values } from "../schema/schema.ts";
import { Pool } from "./pool.ts";
import { Trains } from "./trains.ts";

/** The nodes of one model of generator or recorder. */
export class DevicePool extends Pool {
  readonly schema: Schema;
  defaults: Values;
  /** A status is replaced, never changed, so what is worked out from one can be kept with it. */
  readonly statuses: DeviceStatus[] = [];
  readonly recordings: Recording[] = [];
  readonly trains?: Trains;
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
    const signalsOf = byStatus((status) => this.model.signals!(status, this.context.clock));
    return this.#signals ??= { group: this.group!, of: (node) => signalsOf(this.statuses[node]) };
  }

  /** The file of a recorder. All threads share it, under the name that NEST gives the first one's. */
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

  settle(given: Values, index?: number, isDefault = false): Values {
    const { clock, circuit } = this.context;
    const previous = (index === undefined ? this.defaults : this.statuses[index]) as DeviceStatus;
    const next = { ...previous, ...given } as DeviceStatus;
    const { origin, start, stop } = next;
    const context = {
      given: new Set(Object.keys(given)),
      previous,
      clock,
      now: circuit.step,
      isNew: index === undefined,
      isConnected: this.connected.has(index!),
    };
    const trainsDiffer = next.individual_spike_trains !== previous.individual_spike_trains;
    this.schema.accept(
      clock.offGrid("origin", origin) ?? clock.offGrid("start", start) ??
        clock.offGrid("stop", stop) ?? (
          (stop < start && `stop (${stop}) must not be before start (${start})`) ||
          (trainsDiffer && (!isDefault || this.ids.length > 0) &&
            "individual_spike_trains is set with SetDefaults or CopyModel, before any node is made") ||
          (this.#canFile &&
            badFiling(
              next,
              context.given,
              Boolean((this.recordings[index!] as EventLog)?.stream),
            )) ||
          this.model.check?.(next, context)
        ),
    );
    return { ...next, ...this.model.adjust?.(next, context) };
  }

  setDefaults(given: Values): void {
    this.defaults = this.settle(given, undefined, true);
  }

  append(status: Values, count: number): void {
    for (let k = 0; k < count; k++) {
      this.trains?.addNode();
      if (this.model.record) this.recordings.push(this.model.record(this.context.clock));
      this.statuses.push(status as DeviceStatus);
    }
  }

  change(index: number, _before: Values, after: Values, given: Values): () => void {
    return () => {
      this.statuses[index] = after as DeviceStatus;
      this.recordings[index]?.changed(given);
      this.trains?.touch();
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
        statuses.forEach((old, index) => statuses[index] = distinct[ofNodes[index]] ?? old);
      }),
      this.trains?.checkpoint() ?? STATELESS,
    );
  }
}
