// The bare event product, on a square matrix that stays on its backend.

import { RandomStream } from "../../src/random/mod.ts";
import type { Point, Trial } from "./point.ts";
import { drawWiring, Projection, type Wiring } from "./projection.ts";

/** The product by its definition, in the shape `[targets, batch]`. */
function plainProduct(wiring: Wiring, vectors: readonly Uint8Array[], scatters: boolean) {
  const { shape: [size], indices, weights } = wiring;
  const connections = indices.length / size;
  const sums = new Float64Array(size * vectors.length);
  vectors.forEach((spikes, member) => {
    for (let row = 0; row < size; row++) {
      if (scatters && !spikes[row]) continue;
      for (let at = row * connections; at < (row + 1) * connections; at++) {
        if (!scatters && !spikes[indices[at]]) continue;
        const weight = typeof weights === "number" ? weights : weights[at];
        sums[(scatters ? indices[at] : row) * vectors.length + member] += weight;
      }
    }
  });
  return sums;
}

/** Repeats one product. Its last result must equal the definition's exactly. */
export function operatorTrial(point: Point): Trial {
  const { neurons } = point;
  const random = new RandomStream(point.seed);
  const active = Math.max(1, Math.round(point.activity! * neurons));
  const vectors = Array.from(
    { length: point.batch! },
    () => random.shuffle(new Uint8Array(neurons).fill(1, 0, active)),
  );
  const wiring = drawWiring(point, neurons, random);
  const expected = plainProduct(wiring, vectors, point.delivery === "post");
  const projection = new Projection(point, wiring);
  const spikes = projection.encode(vectors);
  let result: ArrayLike<number> = [];
  return {
    async run() {
      for (let call = 0; call < point.steps; call++) result = await projection.multiply(spikes);
    },
    outcome() {
      const wrong = expected.findIndex((sum, at) => sum !== result[at]);
      if (wrong < 0) return projection.explain(spikes);
      throw new Error(`Element ${wrong} is ${result[wrong]}, and should be ${expected[wrong]}.`);
    },
    dispose: () => projection.dispose(),
  };
}
