// A foraging animal: its speed and its rate of turning each drift about a mean.

import { cos, exp, sin } from "../../../kernels/portable_math.ts";
import type { RandomStream } from "../../random/mod.ts";
import { TURN, wrap } from "../circle.ts";

/** In metres and seconds. */
export interface Walk {
  readonly width: number;
  readonly height: number;
  readonly start: readonly number[];
  readonly dt: number;
  readonly speedMean: number;
  readonly speedStd: number;
}

/** The times over which speed and turning forget themselves, after Raudies and Hasselmo (2012). */
const SPEED_MEMORY = 0.7;
const TURNING_MEMORY = 0.08;
const TURNING_STD = TURN / 3;

/** Where a point would be if walls at 0 and `length` were mirrors. */
const reflected = (place: number, length: number): number => Math.abs(wrap(place, 2 * length));

/** `count` rows of (x, y). */
export function randomWalk(count: number, walk: Walk, random: RandomStream): Float64Array {
  const { dt, width, height } = walk;
  const drift = (memory: number) => {
    const kept = exp(-dt / memory);
    let value = random.normal();
    return () => value = kept * value + Math.sqrt(1 - kept * kept) * random.normal();
  };
  const [pace, turning] = [drift(SPEED_MEMORY), drift(TURNING_MEMORY)];
  const positions = new Float64Array(2 * count);
  let [x, y] = walk.start;
  let heading = random.uniform(0, TURN);
  for (let row = 0; row < count; row++) {
    positions[2 * row] = reflected(x, width);
    positions[2 * row + 1] = reflected(y, height);
    heading = wrap(heading + TURNING_STD * turning() * dt);
    const stride = Math.max(0, walk.speedMean + walk.speedStd * pace()) * dt;
    x += stride * cos(heading);
    y += stride * sin(heading);
  }
  return positions;
}
