// A random matrix of fixed connection number, multiplied as a point of a sweep says.

import {
  compactSpikes,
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
  readonly connections: number;
  readonly indices: Int32Array;
  readonly weights: number | Float32Array;
}

/** Sixteenths from 0.5 to 1.5, which every dtype holds, and whose sum is the same in any order. */
const drawWeight = (random: RandomStream): number => (8 + random.integer(17)) / 16;

/** Draws `connections` columns for each row. The mean weight is 1. */
export function drawWiring(
  point: Point,
  { sources, targets, connections }: Record<"sources" | "targets" | "connections", number>,
  random: RandomStream,
): Wiring {
  const shape: [number, number] = point.delivery === "post"
    ? [sources, targets]
    : [targets, sources];
  const indices = random.fillIntegers(new Int32Array(shape[0] * connections), shape[1]);
  const weights = point.weights === "one"
    ? 1
    : new Float32Array(indices.length).map(() => drawWeight(random));
  return { shape, connections, indices, weights };
}

/** `fcnmv` for a batch of one, and else `fcnmm`. */
export class Projection {
  readonly #point: Point;
  readonly #matrix: EventMatrix;
  readonly #direction: { transpose: boolean };

  constructor(point: Point, { shape, indices, weights }: Wiring) {
    const { dtype, backend, variant, threads } = this.#point = point;
    this.#matrix = fixedNumberMatrix({ shape, indices, weights, dtype }, {
      backend,
      variant,
      threads,
    });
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
