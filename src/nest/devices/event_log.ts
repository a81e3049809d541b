import { RecordingStream } from "../../devices/internal.ts";
import { type Stateful, Tape } from "../../engine/internal.ts";
import type { Clock } from "../schema/clock.ts";
import type { Readings, Values } from "../schema/schema.ts";
import type { DeviceStatus, Recording } from "./device_model.ts";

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
  readonly stamps: Tape<Uint32Array> = new Tape(Uint32Array);
  readonly senders: Tape<Uint32Array> = new Tape(Uint32Array);
  readonly #columns: Tape<Float64Array>[] = [];
  /** With `record_to: "ascii"`, what takes its events away. */
  stream?: RecordingStream;
  /** How many it has taken. */
  #written = 0;

  constructor(readonly clock: Clock, readonly names: (status: DeviceStatus) => readonly string[]) {}

  /** Adds an event. Each column must then get its value. */
  add(stamp: number, sender: number): void {
    this.stamps.push(stamp);
    this.senders.push(sender);
  }

  /** The column of the name at a position in `names`. */
  column(position: number): Tape<Float64Array> {
    return this.#columns[position] ??= new Tape(Float64Array);
  }

  readings(status: DeviceStatus): Readings {
    return {
      n_events: () => this.#written + this.stamps.length,
      events: () => this.events(status),
    };
  }

  changed(given: Values): void {
    if (given.n_events === undefined) return;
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
    const [stamps, senders] = [this.stamps.view(), this.senders.view()];
    const compare = (a: number, b: number): number =>
      stamps[a] - stamps[b] || senders[a] - senders[b] || a - b;
    const isSorted = stamps.every((_, k) => k === 0 || compare(k - 1, k) < 0);
    const order = isSorted ? undefined : stamps.map((_, k) => k).sort(compare);
    const sorted = (values: ArrayLike<number>): Float64Array =>
      order ? new Float64Array(order).map((k) => values[k]) : new Float64Array(values);
    const columns = this.names(status).map((name, k) => [name, sorted(this.column(k).view())]);
    const times = sorted(stamps);
    return {
      ...Object.fromEntries(columns),
      senders: sorted(senders),
      times: status.time_in_steps ? times : times.map((stamp) => this.clock.ms(stamp)),
      ...status.time_in_steps && { offsets: new Float64Array(times.length) },
    };
  }

  checkpoint(): Stateful {
    return RecordingStream.around(this.stream, {
      identity: () => ({}),
      state: () => ({
        written: this.#written,
        stamps: this.stamps.view(),
        senders: this.senders.view(),
        ...Object.fromEntries(this.#columns.map((tape, at) => [`column ${at}`, tape.view()])),
      }),
      stage: (saved) => {
        const written = saved.number("written");
        const stamps = saved.array("stamps", ["u32"]);
        const senders = saved.array("senders", ["u32"], stamps.length);
        const columns: ArrayLike<number>[] = [];
        while (saved.has(`column ${columns.length}`)) {
          columns.push(saved.array(`column ${columns.length}`, ["f64"], stamps.length));
        }
        return () => {
          this.#written = written;
          this.stamps.replace(stamps);
          this.senders.replace(senders);
          this.#columns.length = 0;
          columns.forEach((values, at) => this.column(at).replace(values));
        };
      },
    });
  }
}
