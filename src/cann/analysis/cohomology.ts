import { checkInteger, checkOptions, describeValue } from "../../../kernels/checks.ts";
import { asTensor, ShapeError, showShape } from "../../tensor/internal.ts";
import { Tensor, type TensorLike } from "../../tensor/mod.ts";
import { matrixOf } from "../arguments.ts";
import { loopsOf } from "./cocycles.ts";
import { filtrationOf, spanningEdges } from "./filtration.ts";

/** Options of {@linkcode persistentCohomology}. */
export interface CohomologyOptions {
  /** Whether the input is a matrix of distances, read above its diagonal. It may hold `Infinity`. */
  readonly distanceMatrix?: boolean;
  /** The prime of the field of coefficients, up to 251: 47. */
  readonly coeff?: number;
  /** The longest edge. By default there is no limit. */
  readonly threshold?: number;
}

/** The radii between which a component or a loop exists. */
export interface Bar {
  /** Where it appears. */
  readonly birth: number;
  /** Where it is gone, or `Infinity`. */
  readonly death: number;
}

/** A bar of dimension 1. */
export interface LoopBar extends Bar {
  /** Rows of (i, j, value) for the edges i → j on which its cocycle is not 0, lifted about 0. */
  readonly cocycle: Tensor;
}

/** The bars of each dimension, longest first. */
export interface Barcode {
  /** Components. */
  readonly h0: readonly Bar[];
  /** Loops. */
  readonly h1: readonly LoopBar[];
}

export const MAX_POINTS = 8192;

export const lifetime = ({ birth, death }: Bar): number => death - birth;

export function checkPrime(coeff: unknown): number {
  const prime = checkInteger("coeff", coeff, 2, 251);
  for (let factor = 2; factor < prime; factor++) {
    if (prime % factor === 0) throw new RangeError(`coeff must be a prime, found ${prime}.`);
  }
  return prime;
}

function euclideanDistances({ data, shape: [size, width] }: Tensor): Float64Array {
  const distances = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = row + 1; column < size; column++) {
      let sum = 0;
      for (let axis = 0; axis < width; axis++) {
        const gap = data[row * width + axis] - data[column * width + axis];
        sum += gap * gap;
      }
      distances[row * size + column] = Math.sqrt(sum);
    }
  }
  return distances;
}

function checkedDistances({ data, shape }: Tensor): ArrayLike<number> {
  if (shape.length !== 2 || shape[0] !== shape[1] || shape[0] === 0) {
    throw new ShapeError(`A matrix of distances must be square, found ${showShape(shape)}.`);
  }
  const at = data.findIndex((distance) => !(distance >= 0));
  if (at < 0) return data;
  throw new RangeError(
    `A distance must be at least 0, found ${data[at]} at [${Math.floor(at / shape[0])}, ${
      at % shape[0]
    }].`,
  );
}

/**
 * The Vietoris–Rips barcode, in dimensions 0 and 1, of up to 8,192 points by their coordinates.
 *
 * ```ts
 * import { persistentCohomology } from "saltatory/cann";
 *
 * persistentCohomology([[0, 0], [1, 0], [1, 1], [0, 1]]).h1; // one loop, from 1 to √2
 * ```
 */
export function persistentCohomology(points: TensorLike, options: CohomologyOptions = {}): Barcode {
  checkOptions("persistentCohomology", options, ["distanceMatrix", "coeff", "threshold"]);
  const prime = checkPrime(options.coeff ?? 47);
  const { threshold = Infinity } = options;
  if (typeof threshold !== "number" || !(threshold >= 0)) {
    throw new RangeError(`threshold must be at least 0, found ${describeValue(threshold)}.`);
  }
  const given = asTensor(points);
  const size = checkInteger("The number of points", given.shape[0], 1, MAX_POINTS);
  const distances = options.distanceMatrix
    ? checkedDistances(given)
    : euclideanDistances(matrixOf("The points", given, "points by coordinates"));
  const filtration = filtrationOf(distances, size, threshold);
  const { lengths, from, to } = filtration;
  const spanning = spanningEdges(filtration);
  const h0 = Array.from(
    { length: size },
    (_, at) => ({ birth: 0, death: lengths[spanning[at]] ?? Infinity }),
  );
  const h1 = loopsOf(filtration, spanning, prime).map(({ birth, death, edges, values }) => {
    const rows = new Int32Array(3 * edges.length);
    edges.forEach((edge, at) => {
      rows.set([from[edge], to[edge], values[at] - (values[at] > prime / 2 ? prime : 0)], 3 * at);
    });
    const cocycle = new Tensor(rows, [edges.length, 3]);
    return {
      birth: lengths[birth],
      death: death === undefined ? Infinity : lengths[death],
      cocycle,
    };
  });
  const ranked = <Each extends Bar>(bars: Each[]) =>
    bars.filter((bar) => lifetime(bar) > 0)
      .sort((one, other) => lifetime(other) - lifetime(one) || one.birth - other.birth);
  return { h0: ranked(h0), h1: ranked(h1) };
}
