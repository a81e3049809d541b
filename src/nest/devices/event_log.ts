import { ChunkedTape, RecordingStream, StepTape } from "../../devices/internal.ts";
import type { Stateful } from "../../engine/internal.ts";
import type { Clock } from "../schema/clock.ts";
import type { Readings } from "../schema/schema.ts";
import type { DeviceStatus, Recording } from "./device_model.ts";
import { sortEvents } from "./event_order.ts";

/** A recorder's events, in order of time and then of sender: an array for each name. */
export interface Events {
  /** In ms, or in steps if the recorder has `time_in_steps`. */
  readonly times: Float64Array;
  /** The ids of the nodes. */
  readonly senders: Float64Array;
  /** A multimeter's recordables, or a weight recorder's `targets` and `weights`. */
  readonly [name: string]: Float64Array;
}

/** Events with a stamp, a sender and any further columns. */
export class EventLog implements Recording {
  readonly stamps: StepTape = new StepTape();
  readonly senders: ChunkedTape<Uint32Array> = new ChunkedTape(Uint32Array);
  readonly #columns: ChunkedTape<Float64Array>[] = [];
  /** With `record_to: "ascii"`, what takes its events away. */
  stream?: RecordingStream;
  /** How many it has taken. */
  #written = 0;

  constructor(readonly clock: Clock, readonly names: (status: DeviceStatus) => readonly string[]) {}

  /** Adds an event. Each column must then get its value. */
  add(stamp: number, sender: number): void {
    this.stamps.add(stamp, 1);
    this.senders.push(sender);
  }

  /** The column of the name at a position in `names`. */
  column(position: number): ChunkedTape<Float64Array> {
    return this.#columns[position] ??= new ChunkedTape(Float64Array);
  }

  readings(status: DeviceStatus): Readings {
    return {
      n_events: () => this.#written + this.stamps.length,
      events: () => this.events(status),
    };
  }

  changed(given: ReadonlySet<string>): void {
    if (!given.has("n_events")) return;
    this.#written = 0;
    for (const tape of [this.stamps, this.senders, ...this.#columns]) tape.clear();
  }

  /** Forgets the first events, which have been written. */
  drop(count: number): void {
    for (const tape of [this.stamps, this.senders, ...this.#columns]) tape.drop(count);
    this.#written += count;
  }

  /** The events that it holds. */
  events(status: DeviceStatus): Events {
    const names = this.names(status);
    const columns = names.map((_, position) => this.column(position).copy());
    const senders = this.senders.copyAs(Float64Array);
    const times = sortEvents(this.stamps, senders, columns);
    if (!status.time_in_steps) {
      for (let at = 0; at < times.length; at++) times[at] = this.clock.ms(times[at]);
    }
    return {
      ...Object.fromEntries(names.map((name, position) => [name, columns[position]])),
      senders,
      times,
      ...status.time_in_steps && { offsets: new Float64Array(times.length) },
    };
  }

  checkpoint(): Stateful {
    return RecordingStream.around(this.stream, {
      identity: () => ({}),
      state: () => ({
        written: this.#written,
        stamps: this.stamps.copyAs(Uint32Array),
        senders: this.senders.copy(),
        ...Object.fromEntries(this.#columns.map((tape, at) => [`column ${at}`, tape.copy()])),
      }),
      stage: (saved) => {
        const written = saved.number("written");
        const stamps = saved.array("stamps", ["u32"]);
        const senders = saved.array("senders", ["u32"], stamps.length);
        const columns: Float64Array[] = [];
        while (saved.has(`column ${columns.length}`)) {
          columns.push(
            saved.array(`column ${columns.length}`, ["f64"], stamps.length) as Float64Array,
          );
        }
        return () => {
          this.#written = written;
          this.stamps.replace(stamps);
          this.senders.replace(senders as Uint32Array);
          this.#columns.length = 0;
          columns.forEach((values, at) => this.column(at).replace(values));
        };
      },
    });
  }
}
