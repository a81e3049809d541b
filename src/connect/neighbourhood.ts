// Draws a source's targets by distance. Targets are proposed at the bound of their run, by skipping
// those between, and then kept with the ratio of their own probability to that bound.

import { WORD_VALUES } from "../random/internal.ts";
import type { RandomStream } from "../random/mod.ts";
import { cellAlong, type CellGrid } from "./cell_grid.ts";
import type { Row } from "./row.ts";
import { buildStencil, type Line } from "./stencil.ts";

/** A probability that depends on distance. */
export interface Falloff {
  /** It is 0 beyond this. */
  readonly reach: number;
  readonly peak: number;
  /** Whether it never rises with distance. */
  readonly falling: boolean;
  at(distance: number): number;
}

const BINS = 1024;
const WAITS = 16;

/** The targets of a grid, as one source after another sees them. */
export class Neighbourhood {
  readonly #grid: CellGrid;
  readonly #falloff: Falloff;
  readonly #lines: Line[];
  /** For each bin of distance, a lower and an upper bound. They spare most calls of the falloff. */
  readonly #table = new Float64Array(2 * (BINS + 2));
  /** The period of each axis, which is infinite if it is open. */
  readonly #periods: Float64Array;
  /** The proposed points, the probability with which each was proposed, and its random word. */
  readonly #proposed: Int32Array;
  readonly #bounds: Float64Array;
  readonly #words: Uint32Array;
  /** Waiting times between proposals. What is left of the current one carries over to the next run. */
  readonly #waits = new Float64Array(WAITS);
  #wait = 0;

  constructor(grid: CellGrid, falloff: Falloff) {
    const { reach, peak, falling } = falloff;
    const boundAt = (distance: number) => falling || distance > reach ? falloff.at(distance) : peak;
    this.#grid = grid;
    this.#falloff = falloff;
    this.#lines = buildStencil(grid, reach, boundAt);
    for (let bin = 0; bin <= BINS; bin++) {
      this.#table[2 * bin] = falling ? falloff.at((bin + 1.001) / BINS * reach) : 0;
      this.#table[2 * bin + 1] = boundAt(Math.max(0, bin - 0.001) / BINS * reach);
    }
    this.#periods = Float64Array.from(
      grid.extent,
      (size, axis) => grid.periodic[axis] ? size : Infinity,
    );
    this.#proposed = new Int32Array(grid.indices.length);
    this.#bounds = new Float64Array(grid.indices.length);
    this.#words = new Uint32Array(grid.indices.length);
  }

  /** Appends a source's targets to `row`, in the order of their cells. */
  draw(sources: Float64Array, source: number, random: RandomStream, row: Row): void {
    const grid = this.#grid;
    const { cells, periodic } = grid;
    const height = cells[1] | 0;
    const depth = cells[2] | 0;
    const x = cellAlong(grid, 0, sources[3 * source]);
    const ownY = cellAlong(grid, 1, sources[3 * source + 1]);
    const ownZ = cellAlong(grid, 2, sources[3 * source + 2]);
    random.fillExponential(this.#waits);
    this.#wait = 0;
    let count = 0;
    for (const line of this.#lines) {
      let y = ownY + line.y;
      let z = ownZ + line.z;
      if (periodic[1]) y += y < 0 ? height : y >= height ? -height : 0;
      if (periodic[2]) z += z < 0 ? depth : z >= depth ? -depth : 0;
      if (y < 0 || y >= height || z < 0 || z >= depth) continue;
      count = this.#propose(line, z * height + y, x, random, count);
    }
    random.fillIntegers(this.#words, WORD_VALUES, count);
    this.#thin(sources, source, count, row);
  }

  /** Adds the proposals of one line of cells to the `count` that there are. */
  #propose({ runs }: Line, line: number, x: number, random: RandomStream, count: number): number {
    const { starts, cells, periodic } = this.#grid;
    const width = cells[0] | 0;
    const base = line * width;
    const low = starts[base];
    const high = starts[base + width];
    // Points beyond the ends of a periodic line count on as if the line were repeated.
    const size = periodic[0] ? high - low : 0;
    const proposed = this.#proposed;
    const bounds = this.#bounds;
    const waits = this.#waits;
    let wait = this.#wait;
    let left = waits[wait];
    let end = firstPoint(starts, base, width, size, x + runs[0].from);
    for (let index = 0; index < runs.length; index++) {
      const { to, bound, hazard } = runs[index];
      let point = end;
      end = firstPoint(starts, base, width, size, x + to + 1);
      for (; point < end; point++) {
        if (bound < 1) {
          const whole = (end - point) * hazard;
          if (left >= whole) {
            left -= whole;
            break;
          }
          point = Math.min(end - 1, point + (left / hazard | 0));
          wait = (wait + 1) & (WAITS - 1);
          if (wait === 0) random.fillExponential(waits);
          left = waits[wait];
        }
        proposed[count] = point < low ? point + size : point >= high ? point - size : point;
        bounds[count++] = bound;
      }
    }
    waits[this.#wait = wait] = left;
    return count;
  }

  #thin(sources: Float64Array, source: number, count: number, row: Row): void {
    const { indices, points } = this.#grid;
    const proposed = this.#proposed;
    const bounds = this.#bounds;
    const words = this.#words;
    const table = this.#table;
    const periods = this.#periods;
    const binsPerLength = BINS / this.#falloff.reach;
    const ownX = sources[3 * source];
    const ownY = sources[3 * source + 1];
    const ownZ = sources[3 * source + 2];
    const periodX = periods[0];
    const periodY = periods[1];
    const periodZ = periods[2];
    const targets = row.reserve(count);
    let length = row.length;
    for (let index = 0; index < count; index++) {
      const point = proposed[index];
      let x = Math.abs(points[3 * point] - ownX);
      let y = Math.abs(points[3 * point + 1] - ownY);
      let z = Math.abs(points[3 * point + 2] - ownZ);
      if (x + x > periodX) x = periodX - x;
      if (y + y > periodY) y = periodY - y;
      if (z + z > periodZ) z = periodZ - z;
      const distance = Math.sqrt(x * x + y * y + z * z);
      const scaled = distance * binsPerLength;
      const bin = scaled < BINS + 1 ? scaled | 0 : BINS + 1;
      const level = (words[index] + 0.5) * bounds[index] * (1 / WORD_VALUES);
      // Arithmetic instead of a branch, whose outcome cannot be predicted: 1 if below, else 0.
      let kept = -Math.floor(level - table[2 * bin]) | 0;
      const isPossible = -Math.floor(level - table[2 * bin + 1]) | 0;
      if (kept !== isPossible) kept = level < this.#falloff.at(distance) ? 1 : 0;
      targets[length] = indices[point];
      length = (length + kept) | 0;
    }
    row.length = length;
  }
}

/** The first point of the cell `x` of a line. `size` is the line's points if periodic, else 0. */
function firstPoint(
  starts: Int32Array,
  base: number,
  width: number,
  size: number,
  x: number,
): number {
  if (x < 0) return size === 0 ? starts[base] : starts[base + x + width] - size;
  if (x > width) return size === 0 ? starts[base + width] : starts[base + x - width] + size;
  return starts[base + x];
}
