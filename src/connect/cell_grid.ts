// Points sorted into the cells of a box, so that those near a place are found without a search.

/** A box in three dimensions. An unused dimension has no extent. */
export interface Box {
  readonly origin: readonly number[];
  readonly extent: readonly number[];
  readonly periodic: readonly boolean[];
}

/** Points in order of their cells. Cells are numbered along x first. */
export interface CellGrid extends Box {
  /** The number of cells along each axis. */
  readonly cells: readonly number[];
  /** The size of a cell along each axis. */
  readonly sides: readonly number[];
  /** Cell c holds the sorted points from `starts[c]` up to `starts[c + 1]`. */
  readonly starts: Int32Array;
  /** Each sorted point's own index. */
  readonly indices: Int32Array;
  /** Each sorted point's x, y and z. */
  readonly points: Float64Array;
}

type Lattice = Pick<CellGrid, "origin" | "cells" | "sides">;

const MIN_CELL_LIMIT = 1 << 18;
const CELLS_PER_POINT_LIMIT = 8;

/** The index along `axis` of the cell that holds a coordinate. */
export function cellAlong({ origin, cells, sides }: Lattice, axis: number, at: number): number {
  if (cells[axis] === 1) return 0;
  return Math.min(cells[axis] - 1, Math.floor((at - origin[axis]) / sides[axis])) | 0;
}

function cellOf(lattice: Lattice, points: Float64Array, point: number): number {
  let cell = 0;
  for (let axis = 2; axis >= 0; axis--) {
    cell = cell * lattice.cells[axis] + cellAlong(lattice, axis, points[3 * point + axis]);
  }
  return cell;
}

function latticeOf({ origin, extent }: Box, side: number): Lattice {
  const cells = extent.map((length) => length > side ? Math.round(length / side) : 1);
  return { origin, cells, sides: extent.map((length, axis) => length / cells[axis]) };
}

function cellCount({ cells }: Lattice): number {
  return cells[0] * cells[1] * cells[2];
}

/** Each cell's number of points, one place up, and how many others share a point's cell. */
function occupancy(lattice: Lattice, points: Float64Array): [Int32Array, crowding: number] {
  const counts = new Int32Array(cellCount(lattice) + 1);
  const size = points.length / 3;
  let pairs = 0;
  for (let point = 0; point < size; point++) pairs += counts[cellOf(lattice, points, point) + 1]++;
  return [counts, 2 * pairs / Math.max(1, size)];
}

/**
 * Sorts `points` into cells that shrink until a point shares its cell with about `crowding` others,
 * or until their side is `leastSide`. Clusters thus get cells that suit them.
 */
export function buildGrid(
  box: Box,
  points: Float64Array,
  crowding: number,
  leastSide: number,
): CellGrid {
  const size = points.length / 3;
  const cellLimit = Math.max(MIN_CELL_LIMIT, CELLS_PER_POINT_LIMIT * size);
  let side = Math.max(...box.extent);
  let lattice = latticeOf(box, side);
  let [starts, found] = occupancy(lattice, points);
  while (found > crowding && side > leastSide) {
    side = Math.max(leastSide, side * (found > 8 * crowding ? 0.5 : 0.8));
    if (cellCount(latticeOf(box, side)) > cellLimit) break;
    lattice = latticeOf(box, side);
    [starts, found] = occupancy(lattice, points);
  }
  for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  const places = starts.slice();
  const indices = new Int32Array(size);
  const sorted = new Float64Array(points.length);
  for (let point = 0; point < size; point++) {
    const place = places[cellOf(lattice, points, point)]++;
    indices[place] = point;
    for (let axis = 0; axis < 3; axis++) sorted[3 * place + axis] = points[3 * point + axis];
  }
  return { ...box, ...lattice, starts, indices, points: sorted };
}
