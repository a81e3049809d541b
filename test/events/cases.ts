// Matrices for the table of products, each with the plain list of its connections.

import * as events from "saltatory/events";
import { RandomStream } from "saltatory/random";

export type Format = "fixed" | "csr" | "dense" | "random";
export type WeightKind = "one" | "each";

export interface Shape {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  readonly connections: number;
}

/** A matrix as the operators take it, and as a dense array of its summed weights. */
export interface Case {
  readonly input: Record<string, unknown>;
  readonly dense: Float64Array;
}

/** Few columns, so that every longer row has duplicate targets. */
export const SHAPES: Shape[] = [0, 1, 31, 32, 33].map((connections) => (
  { name: `${connections} connections a row`, rows: 67, columns: 41, connections }
));
export const LONG_ROWS: Shape = {
  name: "70,000 connections a row",
  rows: 3,
  columns: 7,
  connections: 70_000,
};

/** Multiples of 1/8 below 4, which every dtype holds and f32 sums exactly in any order. */
export function exactWeight(random: RandomStream): number {
  return (Math.floor(random.uniform() * 64) - 32) / 8;
}

function storedCase(format: Format, kind: WeightKind, { rows, columns, connections }: Shape): Case {
  const random = new RandomStream(connections);
  const [indices, weights, indptr]: number[][] = [[], [], [0]];
  const dense = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const length = format === "csr" && row % 3 === 1 ? row % 2 * (connections >> 1) : connections;
    for (let next = 0; next < length; next++) {
      indices.push(Math.floor(random.uniform() * columns));
      weights.push(kind === "one" ? -1.5 : exactWeight(random));
      dense[row * columns + indices.at(-1)!] += weights.at(-1)!;
    }
    indptr.push(indices.length);
  }
  const input = {
    weights: kind === "one" ? -1.5 : Float32Array.from(weights),
    indices: Int32Array.from(indices),
    shape: [rows, columns],
    ...format === "csr" && { indptr },
  };
  return { input, dense };
}

export function makeCase(format: Format, kind: WeightKind, shape: Shape): Case {
  if (format === "fixed" || format === "csr") return storedCase(format, kind, shape);
  const { rows, connections } = shape;
  if (format === "dense") {
    const random = new RandomStream(connections);
    const dense = Float64Array.from({ length: rows * connections }, () => exactWeight(random));
    return { input: { weights: dense, shape: [rows, connections] }, dense };
  }
  // The law of a random matrix has tests of its own. Here every product must see the same one.
  const columns = Math.max(shape.columns, 2 * connections);
  const input = {
    weights: kind === "one" ? -1.5 : { low: -1, high: 2 },
    probability: connections / columns,
    seed: 5,
    shape: [rows, columns],
  };
  const dense = events.randomMatrix({ ...input, dtype: "f64" }).toDense().data as Float64Array;
  return { input, dense };
}

/** The dense product, by its definition. */
export function denseProduct(
  dense: ArrayLike<number>,
  [rows, columns]: readonly number[],
  spikes: ArrayLike<number>,
  transpose: boolean,
): number[] {
  const result = new Array<number>(transpose ? columns : rows).fill(0);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (spikes[transpose ? row : column] <= 0) continue;
      result[transpose ? column : row] += dense[row * columns + column];
    }
  }
  return result;
}
