// Random data for measuring the event products.

import { RandomStream } from "saltatory/random";

/** The indices and weights of a square matrix with the same number of connections in each row. */
export function randomRows(rows: number, connections: number, seed: number = 1) {
  const random = new RandomStream(seed);
  const indices = new Int32Array(rows * connections);
  const weights = new Float32Array(indices.length);
  for (let position = 0; position < indices.length; position++) {
    indices[position] = random.uniform() * rows;
    weights[position] = random.uniform();
  }
  return { indices, weights, shape: [rows, rows] };
}

/** A byte for each position, which is 1 with the chance `activity`. */
export function randomSpikes(size: number, activity: number, seed: number = 2): Uint8Array {
  const random = new RandomStream(seed);
  return Uint8Array.from({ length: size }, () => Number(random.uniform() < activity));
}
