// The nodes of one model of generator or recorder.

import {
  Group,
  plainState,
  type Signals,
  type Stateful,
  STATELESS,
  together,
} from "../../engine/internal.ts";
import { byStatus, type DeviceModel, type DeviceStatus, WINDOW } from "../devices/device_model.ts";
import { inertProgram } from "../devices/inert.ts";
import { Trains } from "../devices/trains.ts";
import type { Kernel } from "../kernel.ts";
import { badFiling, filenameOf, FILING } from "../recording/ascii.ts";
import type { EventLog } from "../recording/event_log.ts";
import type { Recording } from "../recording/recording.ts";
import { Schema, type Values } from "../schema.ts";
import { Pool, READ_ONLY, type Readings, UNSUPPORTED_BY_NODES } from "./pool.ts";

/** The nodes of one model of generator or recorder. */
export class DevicePool extends Pool {
  readonly schema: Schema;
  defaults: Values;
  /** A status is replaced, never changed, so what is worked out from one can be kept with it. */
  readonly statuses: DeviceStatus[] = [];
  readonly recordings: Recording[] = [];
  readonly trains?: Trains;
  #signals?: Signals;

  constructor(kernel: Kernel, name: string, readonly model: DeviceModel) {
    super(kernel, name);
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
    this.defaults = { ...this.schema.initial, ...model.defaults?.(kernel.clock) };
    if (model.trains) this.trains = new Trains(this);
  }

  get #canFile(): boolean {
    return this.model.record !== undefined && this.model.records !== "pairs";
  }

  copy(name: string): DevicePool {
    return Object.assign(new DevicePool(this.kernel, name, this.model), {
      defaults: this.defaults,
    });
  }

  /** Whether its nodes are the sources of connections to what they record. */
  get isMeter(): boolean {
    return this.model.records === "samples";
  }

  /** What its generators put out in each step. They must be in the engine. */
  get signals(): Signals {
    const signalsOf = byStatus((status) => this.model.signals!(status, this.kernel.clock));
    return this.#signals ??= { group: this.group!, of: (node) => signalsOf(this.statuses[node]) };
  }

  status(index: number): Values {
    return this.statuses[index];
  }

  readings(status: Values, index?: number): Readings {
    const { recordable, record } = this.model;
    const recording = index === undefined ? record?.(this.kernel.clock) : this.recordings[index];
    return {
      ...recordable && { recordables: () => [recordable] },
      ...status.record_to === "ascii" && index !== undefined &&
        { filenames: () => [filenameOf(this, index)] },
      ...recording?.readings(status as DeviceStatus),
    };
  }

  settle(given: Values, index?: number, isDefault = false): Values {
    const { clock, circuit } = this.kernel;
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
      if (this.model.record) this.recordings.push(this.model.record(this.kernel.clock));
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
    const { kernel, ids: { length: size } } = this;
    if (size === 0) return;
    this.group ??= kernel.addGroup(new Group(kernel.circuit, inertProgram(), size, {}, this.name));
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
