// A random matrix, multiplied as a point of a sweep says.

import {
  compactSpikes,
  csrMatrix,
  type EventMatrix,
  type Explanation,
  fixedNumberMatrix,
  packSpikes,
  type SpikeMatrix,
  type Spikes,
} from "../../src/events/mod.ts";
import type { RandomStream } from "../../src/random/mod.ts";
import { Tensor } from "../../src/tensor/mod.ts";
import type { Point } from "./point.ts";

/** Rows are the sources of a scatter, and the targets of a gather. */
export interface Wiring {
  readonly shape: readonly [number, number];
  /** Where each row starts, if they differ in length. */
  readonly indptr?: Int32Array;
  readonly indices: Int32Array;
  readonly weights: number | Float32Array;
}

/** Sixteenths from 0.5 to 1.5, which every dtype holds, and whose sum is the same in any order. */
const drawWeight = (random: RandomStream): number => (8 + random.integer(17)) / 16;

/** Draws the point's number of connections for each row. The mean weight is 1. */
export function drawWiring(point: Point, rows: number, random: RandomStream): Wiring {
  const indices = random.fillIntegers(new Int32Array(rows * point.connections), point.neurons);
  const weights = point.weights === "one"
    ? 1
    : new Float32Array(indices.length).map(() => drawWeight(random));
  return { shape: [rows, point.neurons], indices, weights };
}

/** The same connections with a row for each column, from a wiring whose rows are equally long. */
export function transposed({ shape: [rows, columns], indices, weights }: Wiring): Wiring {
  const indptr = new Int32Array(columns + 1);
  for (const column of indices) indptr[column + 1]++;
  for (let column = 0; column < columns; column++) indptr[column + 1] += indptr[column];
  const [next, sources] = [indptr.slice(), new Int32Array(indices.length)];
  const moved = typeof weights === "number" ? undefined : new Float32Array(indices.length);
  indices.forEach((column, at) => {
    if (moved) moved[next[column]] = (weights as Float32Array)[at];
    sources[next[column]++] = at / (indices.length / rows);
  });
  return { shape: [columns, rows], indptr, indices: sources, weights: moved ?? weights };
}

/** A product with a vector for a batch of one, and else with a matrix. */
export class Projection {
  readonly #point: Point;
  readonly #matrix: EventMatrix;
  readonly #direction: { transpose: boolean };

  constructor(point: Point, { indptr, ...wiring }: Wiring) {
    const { dtype, backend, variant, threads } = this.#point = point;
    const dispatch = { backend, variant, threads };
    this.#matrix = indptr
      ? csrMatrix({ ...wiring, indptr, dtype }, dispatch)
      : fixedNumberMatrix({ ...wiring, dtype }, dispatch);
    this.#direction = { transpose: point.delivery === "post" };
  }

  /** The spikes of each member of the batch, in the point's encoding. */
  encode(vectors: readonly Tensor["data"][]): Spikes | SpikeMatrix {
    const { encoding } = this.#point;
    if (encoding !== "boolean") {
      const listed = vectors.map((one) =>
        (encoding === "packed" ? packSpikes : compactSpikes)(one)
      );
      return listed.length === 1 ? listed[0] : listed;
    }
    const [batch, size] = [vectors.length, vectors[0].length];
    const flags = new Uint8Array(size * batch);
    vectors.forEach((vector, member) => {
      for (let at = 0; at < size; at++) flags[at * batch + member] = vector[at];
    });
    return batch === 1 ? flags : new Tensor(flags, [size, batch]);
  }

  /** The input of each target, in the shape `[targets, batch]`. */
  async multiply(spikes: Spikes | SpikeMatrix): Promise<Tensor["data"]> {
    return this.#point.batch === 1
      ? await this.#matrix.matvec(spikes as Spikes, this.#direction)
      : (await this.#matrix.matmat(spikes as SpikeMatrix, this.#direction)).data;
  }

  explain(spikes: Spikes | SpikeMatrix): Promise<Explanation> {
    return this.#point.batch === 1
      ? this.#matrix.explainMatvec(spikes as Spikes, this.#direction)
      : this.#matrix.explainMatmat(spikes as SpikeMatrix, this.#direction);
  }

  dispose(): void {
    this.#matrix.dispose();
  }
}
