// The neighbourhood graph of UMAP under the cosine distance, as Gardner et al. (2022) use it.

import type { Tensor } from "../../tensor/mod.ts";

/** Rearranges `values` so that the `rank` + 1 least come first, and gives the greatest of them. */
function select(values: Float64Array, rank: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const pivot = values[rank];
    let [left, right] = [low, high];
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/** The β at which Σ exp(−β d) is `target`. The sum's logarithm is convex, so Newton's method rises to it. */
function sharpnessFor(distances: Float64Array, target: number): number {
  let sharpness = 0;
  for (let round = 0; round < 64; round++) {
    let [sum, slope] = [0, 0];
    for (let at = 0; at < distances.length; at++) {
      const weight = Math.exp(-sharpness * distances[at]);
      sum += weight;
      slope += weight * distances[at];
    }
    const excess = Math.log(sum / target);
    // Copies of a point keep their weight of 1 at any sharpness.
    if (excess < 1e-6 || slope < 1e-12) break;
    sharpness += excess * sum / slope;
  }
  return sharpness;
}

/** Keeps two numbers for each point, and works a row of weights out when it is needed. */
export class FuzzyGraph {
  readonly size: number;
  readonly #width: number;
  readonly #directions: Float64Array;
  readonly #reach: Float64Array;
  readonly #sharpness: Float64Array;
  readonly #row: Float64Array;

  /** A point counts as the first of its own `neighbours`, but has no edge to itself. */
  constructor(points: Tensor, neighbours: number) {
    const [size, width] = [this.size, this.#width] = points.shape;
    this.#directions = Float64Array.from(points.data);
    for (let point = 0; point < size; point++) {
      const own = this.#directions.subarray(point * width, (point + 1) * width);
      const length = Math.hypot(...own) || 1;
      own.forEach((value, axis) => own[axis] = value / length);
    }
    this.#row = new Float64Array(size);
    this.#reach = new Float64Array(size);
    this.#sharpness = new Float64Array(size);
    const others = Math.min(neighbours, size) - 1;
    for (let point = 0; point < size; point++) {
      const distances = this.#distancesFrom(point);
      this.#reach[point] = select(distances, others - 1);
      this.#sharpness[point] = sharpnessFor(distances.subarray(0, others), Math.log2(others + 1));
    }
  }

  #distancesFrom(point: number): Float64Array {
    const [directions, width, row] = [this.#directions, this.#width, this.#row];
    for (let other = 0; other < row.length; other++) {
      let cosine = 0;
      for (let axis = 0; axis < width; axis++) {
        cosine += directions[point * width + axis] * directions[other * width + axis];
      }
      row[other] = cosine < 1 ? 1 - cosine : 0;
    }
    row[point] = Infinity;
    return row;
  }

  /** w + wᵀ − w∘wᵀ between a point and each other. The next call overwrites it. */
  weightsOf(point: number): Float64Array {
    const [row, reach, sharpness] = [this.#distancesFrom(point), this.#reach, this.#sharpness];
    for (let other = 0; other < row.length; other++) {
      const distance = row[other];
      const out = distance <= reach[point] ? Math.exp(-sharpness[point] * distance) : 0;
      const back = distance <= reach[other] ? Math.exp(-sharpness[other] * distance) : 0;
      row[other] = out + back - out * back;
    }
    return row;
  }

  /** Points in dense places and apart: each has the greatest sum of weights to those not yet taken. */
  landmarks(count: number): Int32Array {
    const sums = new Float64Array(this.size).map((_, point) => {
      const weights = this.weightsOf(point);
      let sum = 0;
      for (let other = 0; other < weights.length; other++) sum += weights[other];
      return sum;
    });
    return new Int32Array(count).map(() => {
      let best = 0;
      for (let point = 1; point < sums.length; point++) if (sums[point] > sums[best]) best = point;
      const weights = this.weightsOf(best);
      for (let point = 0; point < sums.length; point++) sums[point] -= weights[point];
      sums[best] = -Infinity;
      return best;
    });
  }

  /** −ln w for each pair, which is infinite between points that are not neighbours. */
  distances(): Float64Array {
    const matrix = new Float64Array(this.size * this.size);
    for (let point = 0; point < this.size; point++) {
      matrix.set(this.weightsOf(point).map((w) => Math.max(0, -Math.log(w))), point * this.size);
      matrix[point * (this.size + 1)] = 0;
    }
    return matrix;
  }
}
