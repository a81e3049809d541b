// From an animal's positions to its motion.

import { checkNumber } from "../../../kernels/checks.ts";
import { ShapeError, showShape } from "../../tensor/internal.ts";
import { Tensor } from "../../tensor/mod.ts";
import { wrap } from "../circle.ts";

/** A path through an arena, in metres, seconds and radians. Each array has a row for each sample. */
export type NavigationData = {
  /** The time of each sample. */
  readonly times: Tensor;
  /** Samples by (x, y). */
  readonly position: Tensor;
  /** The step from the sample before, over its time. The first row repeats the second. */
  readonly velocity: Tensor;
  /** The length of the velocity. */
  readonly speed: Tensor;
  /** The direction of the velocity, held while the animal is still, unless it was given. */
  readonly heading: Tensor;
  /** The rate of turning, positive to the left. */
  readonly angularVelocity: Tensor;
  /** The speed over its maximum. */
  readonly linearSpeedGains: Tensor;
  /** The rate of turning over its greatest magnitude. */
  readonly angularSpeedGains: Tensor;
};

/** Samples as they were recorded. */
export interface Recording {
  readonly times: Float64Array;
  readonly position: Tensor;
  readonly heading?: ArrayLike<number>;
}

/** Rounding, as to f32, may put a position on a wall just beyond it. */
const WALL = 1e-6;

function checkNoGap(what: string, count: number, isFinite: (row: number) => boolean): void {
  let first = 0;
  while (first < count && isFinite(first)) first++;
  if (first === count) return;
  let last = first;
  while (last + 1 < count && !isFinite(last + 1)) last++;
  const rows = last > first ? `rows ${first + 1} to ${last + 1}` : `row ${first + 1}`;
  throw new RangeError(
    `The ${what} is missing or not finite in ${rows} of ${count}. Fill the gap, or leave it out.`,
  );
}

/** Refuses samples that make no path. Its messages count rows from 1, as a table's reader does. */
export function checkRecording({ times, position, heading }: Recording): void {
  const count = position.shape[0];
  if (position.ndim !== 2 || position.shape[1] !== 2 || count < 2) {
    throw new ShapeError(
      `Positions must be at least 2 rows of (x, y), found the shape ${showShape(position.shape)}.`,
    );
  }
  for (const [name, list] of Object.entries({ times, headings: heading ?? times })) {
    if (list.length === count) continue;
    throw new ShapeError(`There are ${count} positions and ${list.length} ${name}.`);
  }
  const { data } = position;
  checkNoGap("time", count, (row) => Number.isFinite(times[row]));
  checkNoGap("position", count, (row) => Number.isFinite(data[2 * row] + data[2 * row + 1]));
  if (heading) checkNoGap("heading", count, (row) => Number.isFinite(heading[row]));
  for (let row = 1; row < count; row++) {
    if (times[row] > times[row - 1]) continue;
    throw new RangeError(
      `Times must increase, but row ${row + 1} is at ${times[row]} s and row ${row} at ` +
        `${times[row - 1]} s.`,
    );
  }
}

export function checkInside({ data }: Tensor, width: number, height: number): void {
  const at = data.findIndex((value, at) => {
    const share = checkNumber("A position", value) / (at % 2 ? height : width);
    return share < -WALL || share > 1 + WALL;
  });
  if (at < 0) return;
  const row = at >> 1;
  throw new RangeError(
    `The position (${data[2 * row]}, ${data[2 * row + 1]}) in row ${row + 1} is outside the ` +
      `arena, which reaches from (0, 0) to (${width}, ${height}).`,
  );
}

/** Values over their greatest magnitude. Magnitudes up to `noise` are rounding, and give 0. */
function gains(values: Float64Array, noise: number): Tensor {
  const most = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return new Tensor(values.map((value) => most > noise ? value / most : 0));
}

/** The motion along checked samples, which are not resampled. */
export function motionOf({ times, position, heading: given }: Recording): NavigationData {
  const places = Float64Array.from(position.data);
  const velocity = places.map((_, at) => {
    const to = at < 2 ? at + 2 : at;
    return (places[to] - places[to - 2]) / (times[to >> 1] - times[(to >> 1) - 1]);
  });
  const speed = times.map((_, row) => Math.hypot(velocity[2 * row], velocity[2 * row + 1]));
  const direction = (row: number) => Math.atan2(velocity[2 * row + 1], velocity[2 * row]);
  // An animal that starts still already faces the way that it will go.
  let held = direction(Math.max(0, speed.findIndex((each) => each > 0)));
  const heading = times.map((_, row) => {
    if (given) return wrap(given[row]);
    return held = speed[row] > 0 ? direction(row) : held;
  });
  const turning = times.map((time, row) =>
    row === 0 ? 0 : wrap(heading[row] - heading[row - 1]) / (time - times[row - 1])
  );
  return {
    times: new Tensor(times),
    position: new Tensor(places, position.shape),
    velocity: new Tensor(velocity, position.shape),
    speed: new Tensor(speed),
    heading: new Tensor(heading),
    angularVelocity: new Tensor(turning),
    linearSpeedGains: gains(speed, 0),
    angularSpeedGains: gains(turning, 1e-6),
  };
}
