// Linear systems.

import { LuDecomposition, Matrix } from "ml-matrix";
import { promote, record, ShapeError, showShape } from "../tensor/internal.ts";
import {
  broadcastShapes,
  broadcastTo,
  expandDims,
  eye,
  matmul,
  squeeze,
  type Tensor,
} from "../tensor/mod.ts";
import {
  type Carried,
  type CarriedByEither,
  type Operand,
  putTogether,
  quotientUnit,
  takeApart,
  UNITLESS,
} from "../units/internal.ts";
import { eachMatrix, sidesOf, transposed } from "./matrices.ts";

/** Solves for stacks of matrices with the same leading axes. */
export function solveStacks(a: Tensor, b: Tensor): Tensor {
  const [rows, columns] = b.shape.slice(-2);
  const wide = a.astype(promote(a.dtype, b.dtype));
  const [x] = eachMatrix("solve", wide, [[rows, columns]], (matrix, index) => {
    const factors = new LuDecomposition(matrix);
    if (factors.isSingular()) throw new RangeError("Cannot solve: the matrix is singular.");
    if (columns === 0) return [[]];
    const values = b.data.subarray(index * rows * columns, (index + 1) * rows * columns);
    return [factors.solve(Matrix.from1DArray(rows, columns, values))];
  });
  return record(x, [a, b], (gradient, needed) => {
    const pulled = solveStacks(transposed(a), gradient);
    return [needed[0] && matmul(pulled, transposed(x)).neg(), pulled];
  });
}

/**
 * The `x` for which `matmul(a, x)` is `b`, in the unit of `b` over that of `a`. `b` is a vector or
 * a stack of matrices, and leading axes broadcast.
 *
 * ```ts
 * import { solve } from "saltatory/linalg";
 * import { quantity } from "saltatory/units";
 *
 * `${solve(quantity([[2, 0], [0, 4]], "nS"), quantity([10, 10], "pA"))}`; // "[5, 2.5] mV"
 * ```
 */
export function solve<A extends Operand, B extends Operand>(a: A, b: B): CarriedByEither<A, B> {
  const [[left, leftUnit], [given, rightUnit]] = [takeApart(a), takeApart(b)];
  const [size] = sidesOf("solve", left, "square");
  const right = given.ndim === 1 ? expandDims(given, 1) : given;
  if (right.shape.at(-2) !== size) {
    throw new ShapeError(
      `Cannot solve a system of shape ${showShape(left.shape)} for ${showShape(given.shape)}.`,
    );
  }
  const batch = broadcastShapes(left.shape.slice(0, -2), right.shape.slice(0, -2));
  const stacked = (x: Tensor) => broadcastTo(x, [...batch, ...x.shape.slice(-2)]);
  const x = solveStacks(stacked(left), stacked(right));
  const unit = (leftUnit ?? rightUnit) && quotientUnit(rightUnit ?? UNITLESS, leftUnit ?? UNITLESS);
  return putTogether(given.ndim === 1 ? squeeze(x, { axis: -1 }) : x, unit);
}

/** The inverse of each matrix, in the inverse unit. */
export function inv<Input extends Operand>(a: Input): Carried<Input> {
  const [numbers, unit] = takeApart(a);
  const identity = eye(sidesOf("inv", numbers, "square")[0], { dtype: numbers.dtype });
  return putTogether(solveStacks(numbers, broadcastTo(identity, numbers.shape)), unit?.reverse());
}
