// Draws a source's targets by distance. Targets are proposed at the bound of their run, by skipping
// those between, and then kept with the ratio of their own probability to that bound.

import { WORD_VALUES } from "../random/internal.ts";
import type { RandomStream } from "../random/mod.ts";
import { cellAlong, type CellGrid } from "./cell_grid.ts";
import type { Row } from "./row.ts";
import { buildStencil, type Line, type Run } from "./stencil.ts";

/** A probability that depends on distance. */
export interface Falloff {
  /** It is 0 beyond this. */
  readonly reach: number;
  readonly peak: number;
  /** Whether it never rises with distance. */
  readonly falling: boolean;
  at(distance: number): number;
}

type Visit = (first: number, end: number, run: Run) => void;

const BINS = 1024;
const SAMPLES_PER_RUN = 4;

/** The targets of a grid, as one source after another sees them. */
export class Neighbourhood {
  readonly #grid: CellGrid;
  readonly #falloff: Falloff;
  readonly #lines: Line[];
  /** For each bin of distance, a lower and an upper bound. They spare most calls of the falloff. */
  readonly #bounds = new Float64Array(2 * (BINS + 2));
  readonly #binsPerLength: number;
  /** The source's x, y and z, then the period of each axis. */
  readonly #place = new Float64Array(6);

  constructor(grid: CellGrid, falloff: Falloff) {
    const { reach, peak, falling } = falloff;
    const boundAt = (distance: number) => falling || distance > reach ? falloff.at(distance) : peak;
    this.#grid = grid;
    this.#falloff = falloff;
    this.#lines = buildStencil(grid, reach, boundAt);
    this.#binsPerLength = BINS / reach;
    for (let bin = 0; bin <= BINS; bin++) {
      this.#bounds[2 * bin] = falling ? falloff.at((bin + 1.001) / BINS * reach) : 0;
      this.#bounds[2 * bin + 1] = boundAt(Math.max(0, bin - 0.001) / BINS * reach);
    }
    this.#place.set(grid.extent.map((length, axis) => grid.periodic[axis] ? length : Infinity), 3);
  }

  /** About how many targets a source has. */
  expected(sources: Float64Array, source: number): number {
    let sum = 0;
    this.#visitRuns(sources, source, (first, end) => {
      const samples = Math.min(end - first, SAMPLES_PER_RUN);
      const stride = (end - first) / samples;
      for (let sample = 0.5; sample < samples; sample++) {
        sum += stride * this.#falloff.at(this.#distanceTo(first + Math.floor(sample * stride)));
      }
    });
    return sum;
  }

  /** Appends a source's targets to `row`, in the order of their cells. */
  draw(sources: Float64Array, source: number, random: RandomStream, row: Row): void {
    const wait = this.#wait;
    wait[0] = random.exponential();
    this.#visitRuns(sources, source, (first, end, run) => {
      if (run.bound === 1) return this.#tryAll(first, end, 1, random, row);
      let left = wait[0];
      let point = first;
      while (left < (end - point) * run.hazard) {
        point = Math.min(end - 1, point + Math.floor(left / run.hazard)) | 0;
        this.#tryAll(point, ++point, run.bound, random, row);
        left = random.exponential();
      }
      wait[0] = left - (end - point) * run.hazard;
    });
  }

  /** The waiting time until the next proposal, which carries over from run to run. */
  readonly #wait = new Float64Array(1);

  #tryAll(first: number, end: number, bound: number, random: RandomStream, row: Row): void {
    const { indices } = this.#grid;
    const bounds = this.#bounds;
    const binsPerLength = this.#binsPerLength;
    const scale = bound / WORD_VALUES;
    const targets = row.reserve(end - first);
    let length = row.length;
    for (let point = first; point < end; point++) {
      const distance = this.#distanceTo(point);
      const scaled = distance * binsPerLength;
      const bin = scaled < BINS + 1 ? scaled | 0 : BINS + 1;
      const level = (random.word() + 0.5) * scale;
      // Counting instead of branching: the outcome cannot be predicted.
      let kept = +(level < bounds[2 * bin]);
      if (kept !== +(level < bounds[2 * bin + 1])) kept = +(level < this.#falloff.at(distance));
      targets[length] = indices[point];
      length += kept;
    }
    row.length = length;
  }

  #distanceTo(point: number): number {
    const { points } = this.#grid;
    const place = this.#place;
    let x = Math.abs(points[3 * point] - place[0]);
    let y = Math.abs(points[3 * point + 1] - place[1]);
    let z = Math.abs(points[3 * point + 2] - place[2]);
    if (x + x > place[3]) x = place[3] - x;
    if (y + y > place[4]) y = place[4] - y;
    if (z + z > place[5]) z = place[5] - z;
    return Math.sqrt(x * x + y * y + z * z);
  }

  #visitRuns(sources: Float64Array, source: number, visit: Visit): void {
    const grid = this.#grid;
    const { starts, periodic } = grid;
    const [width, height, depth] = grid.cells.map((count) => count | 0);
    const place = this.#place;
    for (let axis = 0; axis < 3; axis++) place[axis] = sources[3 * source + axis];
    const x = cellAlong(grid, 0, place[0]);
    const ownY = cellAlong(grid, 1, place[1]);
    const ownZ = cellAlong(grid, 2, place[2]);
    for (const line of this.#lines) {
      const y = periodic[1] ? (ownY + line.y + height) % height : ownY + line.y;
      const z = periodic[2] ? (ownZ + line.z + depth) % depth : ownZ + line.z;
      if (y < 0 || y >= height || z < 0 || z >= depth) continue;
      const base = (z * height + y) * width;
      for (const run of line.runs) {
        let from = x + run.from;
        let end = x + run.to + 1;
        // A periodic run may come in two pieces, one at each end of the line.
        if (periodic[0] && from < 0) {
          visit(starts[base + from + width], starts[base + Math.min(end, 0) + width], run);
        } else if (periodic[0] && end > width) {
          visit(starts[base + Math.max(from - width, 0)], starts[base + end - width], run);
        }
        from = Math.max(from, 0);
        end = Math.min(end, width);
        if (from < end) visit(starts[base + from], starts[base + end], run);
      }
    }
  }
}
