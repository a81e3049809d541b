// The matrix arithmetic of attention and the graph layer, on rates or on bitstreams.

import { checkChoice } from "../../kernels/internal.ts";
import { deriveKey, seedKey } from "../random/internal.ts";
import { matmul, Tensor } from "../tensor/mod.ts";
import { checkLength, DEFAULT_SEED, type Matrix } from "./arguments.ts";
import { encodeInto } from "./encode.ts";
import { type OnEngine, workspaceOf } from "./engine.ts";
import { checkRowBits, multiplyEncoding } from "./product.ts";

/** How matrices are multiplied. */
export interface ModeOptions extends OnEngine {
  /**
   * "rate", the default, multiplies floats. "bitstream" clamps every factor to 0..1, encodes it
   * exactly, and multiplies by AND and popcount.
   */
  mode?: "rate" | "bitstream";
  /** In bitstream mode, the bits in a stream. The default is 1024. */
  length?: number;
  /** In bitstream mode, seeds the streams. The default is 44257. */
  seed?: number;
}

/** The names in {@link ModeOptions}. */
export const MODE_OPTIONS = ["mode", "length", "seed", "engine"];

/** The product of two matrices whose sizes agree. */
export type Multiply = (left: Matrix, right: Matrix) => Matrix;

/** A matrix as a tensor, without a copy. */
export function tensorOf({ data, rows, columns }: Matrix): Tensor {
  return new Tensor(data, [rows, columns]);
}

/** The matrix whose elements a function gives. */
export function tabulate(
  rows: number,
  columns: number,
  element: (row: number, column: number) => number,
): Matrix {
  const data = new Float64Array(rows * columns);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) data[at++] = element(row, column);
  }
  return { data, rows, columns };
}

/** Rows as columns. */
export function transposed({ data, rows, columns }: Matrix): Matrix {
  return tabulate(columns, rows, (column, row) => data[row * columns + column]);
}

/** Divides each row of `matrix` by the sum of that row of `by`, unless the sum is zero. */
export function divideRows({ data, rows, columns }: Matrix, by: Matrix): Matrix {
  const sums = new Float64Array(rows);
  by.data.forEach((value, at) => sums[Math.floor(at / by.columns)] += value);
  return tabulate(rows, columns, (row, column) => data[row * columns + column] / (sums[row] || 1));
}

/** The product that the options ask for. In bitstream mode, each factor gets streams of its own. */
export function multiplierFor(options: ModeOptions): Multiply {
  if (checkChoice("mode", options.mode ?? "rate", ["rate", "bitstream"]) === "rate") {
    if ((options.length ?? options.seed) !== undefined) {
      throw new TypeError('length and seed have no effect on rates. Add mode: "bitstream".');
    }
    return (left, right) => {
      const data = matmul(tensorOf(left), tensorOf(right)).data as Float64Array;
      return { data, rows: left.rows, columns: right.columns };
    };
  }
  const [length, key] = [checkLength(options.length), seedKey(options.seed ?? DEFAULT_SEED)];
  const workspace = workspaceOf(options.engine);
  let factors = 0;
  const nextDrawing =
    () => ({ length, key: deriveKey(key, factors++), encoding: "exact" } as const);
  return (left, right) => {
    if (left.data.length * right.data.length === 0) {
      return tabulate(left.rows, right.columns, () => 0);
    }
    checkRowBits(right.rows, length);
    const words = encodeInto(workspace, transposed(right).data, nextDrawing());
    const packed = { words, rows: right.columns, inputs: right.rows, length };
    const data = multiplyEncoding(workspace, packed, left, nextDrawing());
    workspace.forget(words);
    return { data, rows: left.rows, columns: right.columns };
  };
}
