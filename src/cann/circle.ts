// Angles.

import { cos, sin } from "../../kernels/portable_math.ts";

export const TURN = 2 * Math.PI;

/** The same place on a ring of length `period`, from −period/2 up to period/2. */
export function wrap(angle: number, period: number = TURN): number {
  return angle - period * Math.floor(angle / period + 0.5);
}

/** The direction of the weighted sum of unit vectors at `angles`. */
export function circularMean(angles: ArrayLike<number>, weights: ArrayLike<number>): number {
  let [across, up] = [0, 0];
  for (let at = 0; at < angles.length; at++) {
    across += weights[at] * cos(angles[at]);
    up += weights[at] * sin(angles[at]);
  }
  return Math.atan2(up, across);
}

/** `count` evenly spaced angles from −π, without +π. */
export function ringAngles(count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, at) => TURN * at / count - Math.PI);
}
