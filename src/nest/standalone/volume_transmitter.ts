// One volume transmitter, outside any network.

import { checkOptions } from "../../../kernels/internal.ts";
import { defaultsOf } from "../schema/declarations.ts";
import { deliveryPeriod, volume_transmitter as MODEL } from "../neurons/relays.ts";
import {
  entryOf,
  isWhole,
  type Milliseconds,
  numbersOf,
  type Numeric,
  scalarOf,
  wholeOf,
} from "./arguments.ts";

/** The spikes that reached a transmitter at one time. */
export interface SpikeCount {
  /** The time in ms. */
  readonly spike_time: number;
  /** The number of spikes. It is 0 in the entry that starts a history. */
  readonly multiplicity: number;
}

/** The options of a {@link volume_transmitter}. */
export interface TransmitterOptions {
  /** It delivers once in so many times `min_delay`. The default is 1. */
  readonly deliver_interval?: Numeric;
  /** The network's shortest delay, a multiple of `dt`. The default is 1 ms. */
  readonly min_delay?: Milliseconds;
  /** The length of a step. The default is 0.1 ms. */
  readonly dt?: Milliseconds;
  /** A label. */
  readonly name?: string;
}

/** What reaches a transmitter in one step. The arrays have the same size. */
export interface TransmitterInput {
  /** The start of the step. The default is the end of the one before. */
  readonly t?: Milliseconds;
  /** Counts of spikes. If any is not whole, each value above 0 is one spike. */
  readonly spikes?: Numeric;
  /** The count of each entry of `spikes` that is above 0. */
  readonly multiplicities?: Numeric;
  /** The step that each entry arrives at the end of, counted from 1. The default is this one. */
  readonly stampSteps?: Numeric;
}

/** What one step of a transmitter has led to. */
export interface TransmitterOutput {
  /** Whether it has delivered. */
  readonly triggered: boolean;
  /** The time of that delivery in ms. */
  readonly t_trig: number | null;
  /** What it has delivered. */
  readonly delivered_spikes: readonly SpikeCount[];
  /** What it holds now. */
  readonly spike_history: readonly SpikeCount[];
}

/** What `get` of a transmitter knows. */
export interface TransmitterStatus {
  /** It delivers once in so many times `min_delay`. */
  readonly deliver_interval: number;
  /** As it was given. */
  readonly min_delay: Milliseconds;
  /** What `setLocalDeviceId` was given. */
  readonly local_device_id: number;
  /** What it holds now. */
  readonly spike_history: readonly SpikeCount[];
  /** What it delivered last. */
  readonly last_delivery_spikes: readonly SpikeCount[];
  /** When that was, in ms. */
  readonly last_delivery_time: number;
  /** How often it has delivered. */
  readonly n_deliveries: number;
}

function wholeNumbers(name: string, value: unknown, size: number): number[] {
  const numbers = numbersOf(name, value);
  if (numbers.length === size) return numbers.map((each) => wholeOf(`Each of ${name}`, each));
  throw new RangeError(`${name} must have the size of spikes, ${size}, found ${numbers.length}.`);
}

/** The count and the stamp of each entry of the input to the step that ends at the stamp `now`. */
function arrivalsOf(
  { spikes = [], multiplicities, stampSteps }: TransmitterInput,
  now: number,
): number[][] {
  const values = numbersOf("spikes", spikes);
  if (values.length === 0) return [];
  const given = multiplicities === undefined
    ? undefined
    : wholeNumbers("multiplicities", multiplicities, values.length);
  if (given?.some((count) => count < 0)) {
    throw new RangeError("multiplicities must not be negative.");
  }
  const counts = given ?? (values.every(isWhole) ? values.map(Math.round) : values.map(() => 1));
  const stamps = stampSteps === undefined
    ? undefined
    : wholeNumbers("stampSteps", stampSteps, values.length);
  if (stamps?.some((stamp) => stamp < now)) {
    throw new RangeError(`stampSteps must be at least that of the present step, ${now}.`);
  }
  return values.flatMap((value, k) => value > 0 ? [[counts[k], stamps?.[k] ?? now]] : []);
}

const countAt = (spike_time: number, multiplicity: number): SpikeCount =>
  Object.freeze({ spike_time, multiplicity });

/**
 * Collects a neuromodulator's spikes, and hands them over at regular times. A script steps it by
 * hand. A call that fails changes nothing.
 *
 * ```ts
 * import { volume_transmitter } from "saltatory/nest";
 *
 * const transmitter = new volume_transmitter({ min_delay: 0.2 });
 * transmitter.update({ spikes: [1, 1], multiplicities: [2, 3] });
 * console.log(transmitter.update().delivered_spikes); // 0 at 0 ms, and 5 at 0.1 ms
 * ```
 */
export class volume_transmitter {
  /** It delivers once in so many times `min_delay`. */
  readonly deliver_interval: number;
  /** The network's shortest delay, as it was given. */
  readonly min_delay: Milliseconds;
  /** The label that it was given. */
  readonly name: string | undefined;
  readonly #dt: number;
  readonly #period: number;
  #localDeviceId = 0;
  #stamp = 0;
  #pending = new Map<number, number>();
  #history: SpikeCount[] = [];
  #delivery = { spikes: [] as readonly SpikeCount[], time: 0, count: 0 };

  /** An empty transmitter at time 0. */
  constructor(options: TransmitterOptions = {}) {
    checkOptions("volume_transmitter", options, ["deliver_interval", "min_delay", "dt", "name"]);
    const {
      deliver_interval = defaultsOf(MODEL.parameters).deliver_interval,
      min_delay = 1,
      dt = 0.1,
    } = options;
    this.deliver_interval = wholeOf("deliver_interval", deliver_interval);
    const complaint = MODEL.check!(this);
    if (complaint) throw new RangeError(`${complaint}.`);
    this.min_delay = min_delay;
    this.name = options.name;
    this.#dt = scalarOf("dt", dt, "ms");
    if (this.#dt <= 0) throw new RangeError(`dt must be above 0, found ${this.#dt} ms.`);
    const steps = this.#steps("min_delay", min_delay);
    if (steps < 1) throw new RangeError("min_delay must be at least one step.");
    this.#period = deliveryPeriod(this.deliver_interval, steps);
    this.initState();
  }

  /** What `setLocalDeviceId` was given. */
  get localDeviceId(): number {
    return this.#localDeviceId;
  }

  /** The time of the latest delivery in ms, or 0. */
  get lastDeliveryTime(): number {
    return this.#delivery.time;
  }

  /** What it delivered last. */
  get lastDeliverySpikes(): readonly SpikeCount[] {
    return this.#delivery.spikes;
  }

  /** How often it has delivered. */
  get nDeliveries(): number {
    return this.#delivery.count;
  }

  /** Gives it a number, as NEST does to tell a device's copies apart. */
  setLocalDeviceId(id: Numeric): void {
    this.#localDeviceId = wholeOf("local_device_id", id);
  }

  /** The same as `localDeviceId`. */
  getLocalDeviceId(): number {
    return this.#localDeviceId;
  }

  /** Gives 0 for receptor type 0, and refuses any other. */
  handlesTestEvent(receptorType: Numeric): number {
    const receptor = wholeOf("receptorType", receptorType);
    if (MODEL.port(receptor, 0)) return 0;
    throw new RangeError(`Unknown receptor_type ${receptor} for volume_transmitter.`);
  }

  /** What it holds: an empty entry at the latest delivery, and the spikes since. */
  deliverSpikes(): readonly SpikeCount[] {
    return Object.freeze([...this.#history]);
  }

  /** One of its values: by default `deliver_interval`. */
  get<Key extends keyof TransmitterStatus = "deliver_interval">(key?: Key): TransmitterStatus[Key] {
    const status: TransmitterStatus = {
      deliver_interval: this.deliver_interval,
      min_delay: this.min_delay,
      local_device_id: this.localDeviceId,
      spike_history: this.deliverSpikes(),
      last_delivery_spikes: this.lastDeliverySpikes,
      last_delivery_time: this.lastDeliveryTime,
      n_deliveries: this.nDeliveries,
    };
    return entryOf(
      "volume_transmitter",
      status,
      key ?? "deliver_interval",
    ) as TransmitterStatus[Key];
  }

  /** Forgets all spikes and deliveries, and goes back to time 0. */
  initState(): void {
    this.#stamp = 0;
    this.#pending.clear();
    this.#history = [countAt(0, 0)];
    this.#delivery = { spikes: Object.freeze([]), time: 0, count: 0 };
  }

  /** Does nothing: a transmitter needs no setting up. It is there for scripts that call it on each device. */
  connect(): void {}

  /** What `update` would give for a step without a delivery. It changes nothing. */
  flush(): TransmitterOutput {
    return {
      triggered: false,
      t_trig: null,
      delivered_spikes: [],
      spike_history: this.deliverSpikes(),
    };
  }

  /** Runs one step. Spikes that arrive at the time of a delivery are part of it. */
  update(input: TransmitterInput = {}): TransmitterOutput {
    checkOptions("update", input, ["t", "spikes", "multiplicities", "stampSteps"]);
    const now = 1 + (input.t === undefined ? this.#stamp : this.#steps("t", input.t));
    for (const [count, stamp] of arrivalsOf(input, now)) {
      this.#pending.set(stamp, (this.#pending.get(stamp) ?? 0) + count);
    }
    this.#stamp = now;
    const time = now * this.#dt;
    const count = this.#pending.get(now) ?? 0;
    this.#pending.delete(now);
    if (count > 0) this.#history.push(countAt(time, count));
    if (now % this.#period !== 0) return this.flush();
    const spikes = this.deliverSpikes();
    this.#delivery = { spikes, time, count: this.#delivery.count + 1 };
    this.#history = [countAt(time, 0)];
    return { ...this.flush(), triggered: true, t_trig: time, delivered_spikes: spikes };
  }

  #steps(name: string, time: Milliseconds): number {
    const ms = scalarOf(name, time, "ms");
    if (isWhole(ms / this.#dt)) return Math.round(ms / this.#dt);
    throw new RangeError(`${name} must be a multiple of dt (${this.#dt} ms), found ${ms} ms.`);
  }
}
