// Runs a routine for one matrix over a stack of them.

import { Matrix } from "ml-matrix";
import { allocate, floatOf, ShapeError, showShape, sizeOf } from "../tensor/internal.ts";
import { type Shape, swapaxes, Tensor } from "../tensor/mod.ts";

/** The rows and columns of the matrices in the last two axes. */
export function sidesOf(
  owner: string,
  x: Tensor,
  kind: "any" | "square" = "any",
): [number, number] {
  const [rows, columns] = x.shape.slice(-2);
  if (x.ndim >= 2 && rows * columns > 0 && (kind === "any" || rows === columns)) {
    return [rows, columns];
  }
  const expected = kind === "any" ? "matrices" : "square matrices";
  throw new ShapeError(
    `${owner} needs ${expected} that are not empty, found the shape ${showShape(x.shape)}.`,
  );
}

/** Each matrix transposed. */
export function transposed(x: Tensor): Tensor {
  return swapaxes(x, -1, -2);
}

/** Gives `compute` each matrix, and stacks what it returns, which has the given `shapes`. */
export function eachMatrix(
  owner: string,
  x: Tensor,
  shapes: readonly Shape[],
  compute: (matrix: Matrix, index: number) => (Matrix | number[])[],
): Tensor[] {
  const [rows, columns] = sidesOf(owner, x);
  // The iterative routines would never converge.
  const odd = x.data.find((value) => !Number.isFinite(value));
  if (odd !== undefined) throw new RangeError(`${owner} needs finite numbers, found ${odd}.`);
  const batch = x.shape.slice(0, -2);
  const results = shapes.map((shape) =>
    new Tensor(allocate(floatOf(x.dtype), sizeOf([...batch, ...shape])), [...batch, ...shape])
  );
  for (let index = 0; index < sizeOf(batch); index++) {
    const values = x.data.subarray(index * rows * columns, (index + 1) * rows * columns);
    compute(Matrix.from1DArray(rows, columns, values), index).forEach((part, at) =>
      results[at].data.set(
        Array.isArray(part) ? part : part.to1DArray(),
        index * sizeOf(shapes[at]),
      )
    );
  }
  return results;
}

/** A power of two near the largest element. The library's thresholds are absolute. */
export function scaleOf(matrix: Matrix): number {
  const largest = Math.max(matrix.max(), -matrix.min());
  let scale = 1;
  while (largest > 0 && scale > largest) scale /= 2;
  while (scale < largest / 2) scale *= 2;
  return scale;
}
