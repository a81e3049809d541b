// The timings of the baseline and the target, or why there are none.

import type { Facts, Scene } from "./scene.ts";
import { type Sample, sizeOf, type Timing, timingsOf } from "./selection.ts";
import { NothingToDraw } from "./surface.ts";
import { timingFacts } from "./wording.ts";

/** The timings of one value of the compared field. */
export function timingsFor({ rows, field }: Scene, value: string): Timing[] {
  const timings = timingsOf(rows, field, value);
  if (timings.length > 0) return timings;
  throw new NothingToDraw(`No row with ${field} = ${value} passes these filters.`);
}

/** The baseline's and the target's timings, and what to say of both at a size. */
export function contestOf(scene: Scene) {
  const { field, baseline, target } = scene;
  if (baseline === target) {
    throw new NothingToDraw(
      `The baseline and the target are both ${field} = ${target}. A speed-up needs two values: ` +
        "choose another, or compare another field.",
    );
  }
  const [before, after] = [timingsFor(scene, baseline), timingsFor(scene, target)];
  const at = (timings: Timing[], size: Sample) =>
    timings.find((one) => sizeOf(one) === sizeOf(size));
  const factsAt = (size: Sample): Facts => [
    ...timingFacts(baseline, at(before, size)),
    ...timingFacts(target, at(after, size)),
  ];
  return { before, after, factsAt, title: `Speed-up of ${target} over ${baseline}` };
}
