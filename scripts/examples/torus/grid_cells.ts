// The spikes of one module of grid cells, in an animal that forages in a box.

import {
  GridCellNetwork,
  type NavigationData,
  OpenLoopNavigationTask,
} from "../../../src/cann/mod.ts";
import type { Spikes } from "../../../src/io/mod.ts";
import { RandomStream } from "../../../src/random/mod.ts";
import { type Tensor, unstack } from "../../../src/tensor/mod.ts";
import { quantity } from "../../../src/units/mod.ts";

const STEP_S = 0.02;
const PEAK_HZ = 30;

/** Poisson spikes at the rates of the sheet's input, and the true phases of any places. */
export function recordGridCells(side: number, seconds: number): {
  spikes: Spikes;
  path: NavigationData;
  phasesOf: (positions: Tensor) => [number, number][];
} {
  const duration = quantity(seconds, "s");
  const path = new OpenLoopNavigationTask({ duration, dt: quantity(STEP_S, "s"), width: 1.5 }).data;
  const sheet = new GridCellNetwork(side, { mappingRatio: 12, a: 1, A: PEAK_HZ });
  const random = new RandomStream(1);
  const [indices, times]: number[][] = [[], []];
  unstack(path.position).forEach((place, step) => {
    sheet.getStimulusByPos(place).data.forEach((rate, cell) => {
      for (let count = random.poisson(rate * STEP_S); count > 0; count--) {
        indices.push(cell);
        times.push((step + random.uniform()) * STEP_S);
      }
    });
  });
  return {
    spikes: { indices, times: quantity(times, "s"), size: side * side, duration },
    path,
    phasesOf: (positions) => unstack(positions).map((place) => sheet.positionToPhase(place)),
  };
}

/**
 * How well an angle follows a combination of two true phases, from 0 to 1, and that combination.
 * Cohomology may give any two independent loops of the torus.
 */
export function matchPhases(
  angles: ArrayLike<number>,
  phases: readonly (readonly number[])[],
): { locking: number; winding: [number, number] } {
  const windings = [-1, 0, 1].flatMap((p) => [-1, 0, 1].map((q): [number, number] => [p, q]));
  return windings.filter(([p, q]) => p || q).map((winding) => {
    const errors = phases.map(([p, q], at) => angles[at] - winding[0] * p - winding[1] * q);
    const [across, up] = [Math.cos, Math.sin].map((part) =>
      errors.reduce((sum, error) => sum + part(error), 0)
    );
    return { locking: Math.hypot(across, up) / errors.length, winding };
  }).reduce((best, each) => each.locking > best.locking ? each : best);
}
