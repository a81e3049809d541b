// Functions of time that several generators share.

import { sin } from "../../../kernels/portable_math.ts";
import { firstAtLeast, type Signal } from "../../engine/internal.ts";
import type { Clock } from "../schema/clock.ts";
import type { Values } from "../schema/schema.ts";
import type { Change, DeviceStatus } from "./device_model.ts";
import { stepped } from "./signals.ts";

/** A sine of a frequency in Hz and a phase in degrees, at the end of each step. */
export function sineOf(frequency: number, phase: number, clock: Clock): Signal {
  const angular = 2 * Math.PI * frequency / 1000;
  return (step) => sin(angular * clock.ms(step + 1) + phase * Math.PI / 180);
}

/** The complaint about times that are off the grid, unless that is allowed. */
export function offGrid(name: string, status: Values, clock: Clock): string | undefined {
  const time = (status[name] as number[]).find((each) => !clock.isOnGrid(each));
  if (time === undefined || status.allow_offgrid_times) return undefined;
  return `${clock.offGrid(`each of ${name}`, time)}. Set allow_offgrid_times to round it up`;
}

/** The complaint about an option that is changed apart from the times that it applies to. */
export function lateOption(
  option: string,
  times: string,
  status: Values,
  { given, previous }: Change<unknown>,
): string | false {
  return status[option] !== previous[option] && !given.has(times) &&
    (previous[times] as number[]).length > 0 && `${option} must be set together with ${times}`;
}

/** A value that changes at given times. */
export interface Staircase {
  check(status: DeviceStatus, change: Change<unknown>): string | undefined | false;
  adjust(status: DeviceStatus, change: Change<unknown>): Values;
  /** A change takes effect in the step that ends at its time. */
  signal(status: DeviceStatus, clock: Clock): Signal;
}

/** The staircase of two lists. New lists start from the value that the old ones had reached. */
export function staircase(times: string, values: string): Staircase {
  const signal: Staircase["signal"] = (status, clock) => {
    const stamps = (status[times] as number[]).map((time) => clock.steps(time));
    const { reached = 0, since = 0 } = status as Record<string, number | undefined>;
    const nextAfter = (step: number): number => firstAtLeast(stamps, step + 2, 0, stamps.length);
    return stepped((step) => {
      const last = nextAfter(step) - 1;
      return last >= 0 && stamps[last] > since ? (status[values] as number[])[last] : reached;
    }, (step) => (stamps[nextAfter(step)] ?? Infinity) - 1);
  };
  return {
    signal,
    check(status, change) {
      const { given, clock } = change;
      const stamps = (status[times] as number[]).map((time) => clock.steps(time));
      const heights = status[values] as number[];
      return (given.has(times) !== given.has(values) && `set ${times} and ${values} together`) ||
        (stamps.length !== heights.length && `${times} and ${values} must have the same length`) ||
        (!heights.every(Number.isFinite) && `${values} must be finite`) ||
        lateOption("allow_offgrid_times", times, status, change) ||
        offGrid(times, status, clock) ||
        (stamps.some((stamp, k) => stamp <= (stamps[k - 1] ?? 0)) &&
          `${times} must be above 0, and each in a later step than the one before`);
    },
    adjust(status, { given, previous, clock, now, isNew }): Values {
      if (!given.has(times)) return isNew ? { since: now } : {};
      return {
        [times]: (status[times] as number[]).map((time) => clock.ms(clock.steps(time))),
        reached: isNew ? 0 : signal(previous, clock)(now - 1),
        since: now,
      };
    },
  };
}
