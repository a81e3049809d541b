// Circular coordinates, after de Silva, Morozov and Vejdemo-Johansson (2011).

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { ShapeError } from "../../tensor/internal.ts";
import {
  arctan2,
  cos,
  matmul,
  remainder,
  sin,
  stack,
  type Tensor,
  type TensorLike,
  transpose,
} from "../../tensor/mod.ts";
import { matrixOf, rowsAt } from "../arguments.ts";
import { TURN } from "../circle.ts";
import { zScores } from "./projection.ts";
import type { Topology } from "./topology.ts";

/** Angles from 0 up to 2π, with a column for each loop. Their zeros and senses are arbitrary. */
export interface CircularCoordinates {
  /** For each bin of the rates. */
  readonly angles: Tensor;
  /** For each landmark. */
  readonly landmarkAngles: Tensor;
}

function dot(one: Float64Array, other: Float64Array): number {
  return one.reduce((sum, value, at) => sum + value * other[at], 0);
}

/** Solves L f = b for the Laplacian of the pairs in `edges`, by conjugate gradients. */
function solveLaplacian(edges: readonly number[], b: Float64Array): Float64Array {
  const [solution, residual, direction] = [new Float64Array(b.length), b.slice(), b.slice()];
  let error = dot(b, b);
  const goal = 1e-20 * error;
  for (let round = 0; round < 10 * b.length && error > goal; round++) {
    const image = new Float64Array(b.length);
    for (let at = 0; at < edges.length; at += 2) {
      const gap = direction[edges[at]] - direction[edges[at + 1]];
      image[edges[at]] += gap;
      image[edges[at + 1]] -= gap;
    }
    const [stride, before] = [error / dot(direction, image), error];
    direction.forEach((value, at) => {
      solution[at] += stride * value;
      residual[at] -= stride * image[at];
    });
    error = dot(residual, residual);
    direction.forEach((value, at) => direction[at] = residual[at] + error / before * value);
  }
  return solution;
}

/** The angle of each landmark around each of the longest loops. */
function anglesOfLandmarks({ h1, distances }: Topology, loops: number): Tensor {
  const { data, shape: [size] } = distances;
  const bars = h1.slice(0, loops);
  const longest = (data as Float64Array).reduce(
    (most, d) => d < Infinity && d > most ? d : most,
    0,
  );
  // Every cocycle must still be one at the radius.
  const radius = Math.min(
    ...bars.map(({ birth, death }) => birth + 0.99 * (Math.min(death, longest) - birth)),
  );
  if (bars.some(({ birth }) => birth > radius)) {
    throw new RangeError(
      `The ${loops} longest loops never exist at the same radius. Ask for fewer.`,
    );
  }
  const edges: number[] = [];
  for (let one = 0; one < size; one++) {
    for (let other = one + 1; other < size; other++) {
      if (data[one * size + other] <= radius) edges.push(one, other);
    }
  }
  const turns = bars.map(({ cocycle }) => {
    const inflow = new Float64Array(size);
    for (let at = 0; at < cocycle.size; at += 3) {
      const [from, to, value] = cocycle.data.subarray(at, at + 3);
      if (data[from * size + to] > radius) continue;
      inflow[to] += value;
      inflow[from] -= value;
    }
    return solveLaplacian(edges, inflow);
  });
  return remainder(stack(turns, { axis: 1 }), 1).mul(TURN);
}

/**
 * Where the activity is in each bin, around the longest `loops` (2) that {@linkcode analyzeTopology}
 * found in the same rates.
 */
export function decodeCircularCoordinates(
  topology: Topology,
  rates: TensorLike,
  options: { readonly loops?: number } = {},
): CircularCoordinates {
  checkOptions("decodeCircularCoordinates", options, ["loops"]);
  const loops = checkInteger("loops", options.loops ?? 2, 1);
  if (topology.h1.length < loops) {
    throw new RangeError(`Cannot decode ${loops} loops: the barcode has ${topology.h1.length}.`);
  }
  const scores = zScores(matrixOf("The rates", rates, "bins by neurons"));
  const last = Math.max(...topology.landmarks);
  if (last >= scores.shape[0]) {
    throw new ShapeError(`The rates have ${scores.shape[0]} bins, and a landmark is bin ${last}.`);
  }
  const landmarkAngles = anglesOfLandmarks(topology, loops);
  const neurons = transpose(rowsAt(scores, topology.landmarks));
  const [across, up] = [cos, sin].map((part) =>
    matmul(scores, matmul(neurons, part(landmarkAngles)))
  );
  return { angles: remainder(arctan2(up, across), TURN), landmarkAngles };
}
