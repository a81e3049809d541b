// The cells around a source, as runs along x. Each run has a bound on the probability in it.

import { log1p } from "../../kernels/portable_math.ts";
import type { CellGrid } from "./cell_grid.ts";

/** Cells from `from` to `to` along x, in offsets from the source's cell. */
export interface Run {
  readonly from: number;
  to: number;
  /** Each target here is proposed with this probability, and then thinned. */
  bound: number;
  /** −log(1 − bound): the waiting time that one target uses up. */
  hazard: number;
}

/** The runs at one offset in y and z. */
export interface Line {
  readonly y: number;
  readonly z: number;
  readonly runs: readonly Run[];
}

// Above this bound, trying every target is quicker than skipping.
const DENSE_BOUND = 0.3;
// Joining cells into a run may add this many proposals, which cost about as much as a run does.
const WASTE_PER_RUN = 1;

/** The offsets that lead to different cells within `reach`. */
function offsetsAlong({ cells, sides, periodic }: CellGrid, axis: number, reach: number): number[] {
  const count = cells[axis];
  const near = count === 1 ? 0 : Math.floor(reach / sides[axis]) + 1;
  const below = Math.min(near, periodic[axis] ? (count - 1) >> 1 : count - 1);
  const above = Math.min(near, periodic[axis] ? count >> 1 : count - 1);
  return Array.from({ length: below + above + 1 }, (_, index) => (index - below) | 0);
}

/** `boundAt(d)` is at least the probability at any distance from d on. */
export function buildStencil(
  grid: CellGrid,
  reach: number,
  boundAt: (distance: number) => number,
): Line[] {
  let occupied = 0;
  for (let cell = 1; cell < grid.starts.length; cell++) {
    occupied += Number(grid.starts[cell] > grid.starts[cell - 1]);
  }
  const perCell = grid.indices.length / Math.max(1, occupied);
  const [xs, ys, zs] = [0, 1, 2].map((axis) => offsetsAlong(grid, axis, reach));

  function gapSquared(axis: number, offset: number): number {
    const gap = Math.max(0, Math.abs(offset) - 1) * grid.sides[axis];
    return gap * gap;
  }

  function runsAt(y: number, z: number): Run[] {
    const runs: Run[] = [];
    let needed = 0;
    for (const x of xs) {
      // Rounding may have put a point just across the border of its cell.
      const gap = Math.sqrt(gapSquared(0, x) + gapSquared(1, y) + gapSquared(2, z)) * (1 - 1e-9);
      const least = boundAt(gap);
      if (least === 0) continue;
      const bound = least > DENSE_BOUND ? 1 : least;
      const last = runs.at(-1);
      const joined = Math.max(bound, last?.bound ?? 0);
      needed += bound;
      if (last && (joined * (x - last.from + 1) - needed) * perCell <= WASTE_PER_RUN) {
        last.to = x;
        last.bound = joined;
      } else {
        runs.push({ from: x, to: x, bound, hazard: NaN });
        needed = bound;
      }
    }
    for (const run of runs) run.hazard = -log1p(-run.bound);
    return runs;
  }

  const lines = zs.flatMap((z) => ys.map((y) => ({ y, z, runs: runsAt(y, z) })));
  return lines.filter(({ runs }) => runs.length > 0);
}
