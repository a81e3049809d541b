// The edges of a Vietoris–Rips complex, in the order in which they appear.

/** The rank of a pair that has no edge. */
export const ABSENT = 0x7fffffff;

export interface Filtration {
  readonly size: number;
  /** Each edge's length, rising, and its two ends, of which the first is the lower. */
  readonly lengths: Float64Array;
  readonly from: Uint16Array;
  readonly to: Uint16Array;
  /** The edge between two points, as a symmetric matrix. Equal lengths have a fixed order. */
  readonly ranks: Int32Array;
}

/** Beyond the radius at which one point reaches all others, the complex is a cone without holes. */
function enclosingRadius(distances: ArrayLike<number>, size: number): number {
  let least = Number.MAX_VALUE;
  for (let row = 0; row < size; row++) {
    let most = 0;
    for (let column = 0; column < size; column++) {
      const at = row < column ? row * size + column : column * size + row;
      if (column !== row) most = Math.max(most, distances[at]);
    }
    least = Math.min(least, most);
  }
  return least;
}

function firstAtLeast(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reads the part of `distances` above the diagonal. */
export function filtrationOf(
  distances: ArrayLike<number>,
  size: number,
  threshold: number,
): Filtration {
  const limit = Math.min(threshold, enclosingRadius(distances, size));
  const eachEdge = (visit: (row: number, column: number, length: number) => void) => {
    for (let row = 0; row < size; row++) {
      for (let column = row + 1; column < size; column++) {
        const length = distances[row * size + column];
        if (length <= limit) visit(row, column, length);
      }
    }
  };
  const all = new Float64Array(size * (size - 1) / 2);
  let count = 0;
  eachEdge((_row, _column, length) => all[count++] = length);
  // Sorting bare numbers and looking each up is several times faster than sorting with a callback.
  const lengths = all.subarray(0, count).sort();
  const [from, to] = [new Uint16Array(count), new Uint16Array(count)];
  const ties = new Int32Array(count);
  const ranks = new Int32Array(size * size).fill(ABSENT);
  eachEdge((row, column, length) => {
    const first = firstAtLeast(lengths, length);
    const edge = first + ties[first]++;
    from[edge] = row;
    to[edge] = column;
    ranks[row * size + column] = ranks[column * size + row] = edge;
  });
  return { size, lengths, from, to, ranks };
}

/** The edges that join two components, as in Kruskal's algorithm. */
export function spanningEdges({ size, from, to }: Filtration): number[] {
  const parents = Int32Array.from({ length: size }, (_, at) => at);
  const root = (point: number) => {
    while (parents[point] !== point) point = parents[point] = parents[parents[point]];
    return point;
  };
  const edges: number[] = [];
  for (let edge = 0; edge < from.length && edges.length < size - 1; edge++) {
    const [one, other] = [root(from[edge]), root(to[edge])];
    if (one === other) continue;
    parents[one] = other;
    edges.push(edge);
  }
  return edges;
}
