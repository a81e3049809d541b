// How a generator or a recorder is described.
//
// Steps count from 0, and what happens in step s has the stamp s + 1: it belongs to the step's end.

import type { Signal, Stateful } from "../../engine/internal.ts";
import type { RandomStream } from "../../random/mod.ts";
import type { Clock } from "../schema/clock.ts";
import type { ValueOf } from "../schema/declarations.ts";
import type { FieldDeclarations, Readings, Value, Values } from "../schema/schema.ts";
import { stepped } from "./signals.ts";

/** When every device is active: after `origin + start`, and up to `origin + stop`. */
export const WINDOW = { origin: [0, "ms"], start: [0, "ms"], stop: [Infinity, "ms"] } as const;

/**
 * What a declared field of a device holds.
 * @internal
 */
export type FieldValue<Declared> = Declared extends string ? string
  : Declared extends { names: unknown } ? readonly string[]
  : Declared extends { nodes: unknown } ? readonly number[]
  : ValueOf<Declared>;

/** The values of one device, with whatever its model's `adjust` has noted beside them. */
export type DeviceStatus<Declared = unknown> =
  & { readonly [Name in keyof Declared]: FieldValue<Declared[Name]> }
  & { readonly origin: number; readonly start: number; readonly stop: number }
  & Values;

/** The circumstances of a change to a device. */
export interface Change<Declared> {
  readonly given: ReadonlySet<string>;
  /** The status before, which for a new device is the model's defaults. */
  readonly previous: DeviceStatus<Declared>;
  readonly clock: Clock;
  /** The number of steps that have been run. */
  readonly now: number;
  readonly isNew: boolean;
  readonly isConnected: boolean;
}

/** The spike trains of one generator, during steps `from` to `to`. */
export interface TrainBatch {
  readonly from: number;
  readonly to: number;
  readonly trains: readonly number[];
  /** Random numbers that depend only on the train and `part`. Train −1 is the generator's own. */
  random(train: number, part: number): RandomStream;
  /** A train's state, which began as the model's `initialState`. */
  state(train: number): Float64Array;
  spike(step: number, train: number, count: number): void;
}

/** What one recorder has taken in. */
export interface Recording {
  /** Its entries of the recorder's status. */
  readings(status: DeviceStatus): Readings;
  /** Hears which names have been set on the recorder, which may clear it. */
  changed(given: ReadonlySet<string>): void;

  /** What a checkpoint holds of it. */
  checkpoint(): Stateful;
}

/** A model of generator or recorder. */
export interface DeviceModel<Declared extends FieldDeclarations = FieldDeclarations> {
  readonly parameters: Declared;
  /** The defaults that depend on the resolution. */
  defaults?(clock: Clock): Values;
  readonly unsupported?: Readonly<Record<string, Value | undefined>>;
  readonly readOnly?: readonly string[];
  check?(status: DeviceStatus<Declared>, change: Change<Declared>): string | undefined | false;
  adjust?(status: DeviceStatus<Declared>, change: Change<Declared>): Values;

  /** What a generator's `signals` are to its targets. */
  readonly emits?: "current" | "noise" | "poisson" | "rate";
  signals?(status: DeviceStatus<Declared>, clock: Clock): readonly Signal[];
  /** The name under which a multimeter reads a generator, and what it reads, if that is known. */
  readonly recordable?: string;
  recorded?(status: DeviceStatus<Declared>, clock: Clock): Signal;

  /** Writes a generator's spikes on the host. */
  trains?(status: DeviceStatus<Declared>, clock: Clock): (batch: TrainBatch) => void;
  /** Whether each target gets a train of its own, unless `individual_spike_trains` is false. */
  readonly individual?: boolean;
  initialState?(status: DeviceStatus<Declared>, clock: Clock): readonly number[];
  /** Whether its shared train, too, may pass only static synapses. */
  readonly isStaticOnly?: boolean;
  /** Whether NEST delivers its spikes as it does a neuron's. */
  readonly isLikeNeuron?: boolean;

  /** What a recorder takes in. */
  readonly records?: "spikes" | "samples" | "weights" | "pairs";
  record?(clock: Clock): Recording;
}

/** A device is active at the stamps above `after` and up to `upTo`. */
export function boundsOf(status: DeviceStatus, clock: Clock): { after: number; upTo: number } {
  const { origin, start, stop } = status;
  return { after: clock.steps(origin + start), upTo: clock.steps(origin + stop) };
}

/** A test of whether a device is active at a stamp. */
export function windowOf(status: DeviceStatus, clock: Clock): (stamp: number) => boolean {
  const { after, upTo } = boundsOf(status, clock);
  return (stamp) => after < stamp && stamp <= upTo;
}

/**
 * How many steps ahead a generator of currents looks at its window: a current that is sent over the
 * shortest delay then flows from `start` to `stop`.
 */
export const CURRENT_LEAD = 2;

/** `signal` in the steps whose number plus `lead` is in the device's window, and otherwise 0. */
export function whileActive(
  status: DeviceStatus,
  clock: Clock,
  lead: number,
  signal: Signal,
): Signal {
  const { after, upTo } = boundsOf(status, clock);
  const [first, end] = [after + 1 - lead, upTo + 1 - lead];
  return stepped((step) => step >= first && step < end ? signal(step) : 0, (step) => {
    if (step < first) return first;
    return step < end ? Math.min(end, signal.until?.(step) ?? step + 1) : Infinity;
  });
}

/** Keeps what is worked out from a status for as long as that status is in use. */
export function byStatus<Result>(
  compute: (status: DeviceStatus) => Result,
): (status: DeviceStatus) => Result {
  const results = new WeakMap<DeviceStatus, Result>();
  return (status) => {
    if (!results.has(status)) results.set(status, compute(status));
    return results.get(status)!;
  };
}
