// Mirrored orthogonal sampling (Wang, Emmerich and Bäck 2014): each draw is standard normal, but
// together they cover the directions more evenly than independent ones.

import type { RandomStream } from "../random/mod.ts";

function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let at = 0; at < left.length; at++) total += left[at] * right[at];
  return total;
}

/** Gives opposite pairs without end. Each run of `dimension` pairs is orthogonal. */
export function* mirroredNoise(
  random: RandomStream,
  dimension: number,
): Generator<Float64Array, never> {
  for (let earlier: Float64Array[] = [];; earlier = earlier.length < dimension ? earlier : []) {
    const drawn = random.fillNormal(new Float64Array(dimension));
    const wanted = dot(drawn, drawn);
    for (const other of earlier) {
      const overlap = dot(drawn, other) / dot(other, other);
      for (let at = 0; at < dimension; at++) drawn[at] -= overlap * other[at];
    }
    earlier.push(drawn);
    const stretch = Math.sqrt(wanted / dot(drawn, drawn));
    yield drawn.map((x) => stretch * x);
    yield drawn.map((x) => -stretch * x);
  }
}
