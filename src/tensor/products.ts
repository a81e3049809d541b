// Matrix and tensor products.

import { checkInteger, checkOptions } from "../../kernels/checks.ts";
import type { BackendChoice } from "../../kernels/dispatch.ts";
import { multiply } from "./arithmetic.ts";
import { expandDims, transpose } from "./axes.ts";
import { multiplyMatrices } from "./compiled.ts";
import { floatOf } from "./dtype.ts";
import { arithmeticType } from "./elements.ts";
import {
  broadcastShapes,
  resolveAxes,
  sameShape,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
} from "./shape.ts";
import { asTensor, record, Tensor, type TensorLike } from "./tensor.ts";
import { astype, broadcastTo, reshape } from "./views.ts";

/**
 * The products of two stacks of matrices with the same leading axes. Either may be read as
 * transposed, which costs no copy. Shapes are not checked.
 */
function matrixProduct(
  a: Tensor,
  b: Tensor,
  backend: BackendChoice = "auto",
  transposeLeft = false,
  transposeRight = false,
): Tensor {
  const batch = a.shape.slice(0, -2);
  const rows = a.shape.at(transposeLeft ? -1 : -2)!;
  const inner = a.shape.at(transposeLeft ? -2 : -1)!;
  const columns = b.shape.at(transposeRight ? -2 : -1)!;
  const shape = [...batch, rows, columns];
  sizeOf(shape);
  const dtype = arithmeticType(a, b);
  const working = floatOf(dtype);
  const layout = { batches: sizeOf(batch), rows, inner, columns, transposeLeft, transposeRight };
  const data = multiplyMatrices(working, a.data, b.data, layout, backend);
  return record(astype(new Tensor(data, shape), dtype), [a, b], (gradient, needed) => [
    needed[0] &&
    (transposeLeft
      ? matrixProduct(b, gradient, backend, transposeRight, true)
      : matrixProduct(gradient, b, backend, false, !transposeRight)),
    needed[1] &&
    (transposeRight
      ? matrixProduct(gradient, a, backend, true, transposeLeft)
      : matrixProduct(a, gradient, backend, !transposeLeft, false)),
  ]);
}

function mismatch(name: string, a: Tensor, b: Tensor, reason: string): ShapeError {
  return new ShapeError(
    `Cannot ${name} the shapes ${showShape(a.shape)} and ${showShape(b.shape)}: ${reason}.`,
  );
}

/** Options of {@linkcode matmul}. */
export interface MatmulOptions {
  /** The CPU backend that computes it and its gradient, `"auto"` by default. All give equal bits. */
  backend?: BackendChoice;
}

/**
 * The matrix product, as NumPy's `@`. Leading axes broadcast, and a vector counts as a row on the
 * left and as a column on the right.
 *
 * ```ts
 * import { matmul } from "saltatory/tensor";
 *
 * matmul([[1, 2], [3, 4]], [1, 1]).toArray(); // [3, 7]
 * ```
 */
export function matmul(left: TensorLike, right: TensorLike, options: MatmulOptions = {}): Tensor {
  checkOptions("matmul", options, ["backend"]);
  const a = asTensor(left);
  const b = asTensor(right);
  if (a.ndim === 0 || b.ndim === 0) throw mismatch("matmul", a, b, "a scalar is no matrix");
  const inner = a.shape.at(-1)!;
  if (inner !== b.shape.at(b.ndim === 1 ? -1 : -2)) {
    throw mismatch("matmul", a, b, "their inner lengths differ");
  }
  if (b.ndim <= 2) {
    // One right factor serves the whole stack, which is then one tall matrix.
    const leading = a.shape.slice(0, -1);
    const product = matrixProduct(
      reshape(a, [sizeOf(leading), inner]),
      reshape(b, [inner, b.shape[1] ?? 1]),
      options.backend,
    );
    return reshape(product, [...leading, ...b.shape.slice(1)]);
  }
  const fits = a.shape.slice(0, -2).every((length, axis) => {
    const other = b.shape[axis + b.ndim - a.ndim] ?? 1;
    return length === other || length === 1 || other === 1;
  });
  if (!fits) throw mismatch("matmul", a, b, "their leading axes do not broadcast");
  const batch = broadcastShapes(a.shape.slice(0, -2), b.shape.slice(0, -2));
  const stacked = (x: Tensor) => broadcastTo(x, [...batch, ...x.shape.slice(-2)]);
  const product = matrixProduct(
    stacked(a.ndim === 1 ? expandDims(a, 0) : a),
    stacked(b),
    options.backend,
  );
  return a.ndim === 1 ? reshape(product, [...batch, b.shape.at(-1)!]) : product;
}

/** Options of {@linkcode tensordot}. */
export interface TensordotOptions {
  /** The axes of each side to sum over, or how many of the left's last and the right's first. */
  axes?: number | readonly [left: Shape, right: Shape];
}

/** The sum of products over pairs of axes, two of them by default. */
export function tensordot(
  left: TensorLike,
  right: TensorLike,
  options: TensordotOptions = {},
): Tensor {
  checkOptions("tensordot", options, ["axes"]);
  const { axes = 2 } = options;
  const a = asTensor(left);
  const b = asTensor(right);
  const count = Array.isArray(axes)
    ? 0
    : checkInteger("The axes of tensordot", axes, 0, Math.min(a.ndim, b.ndim));
  const first = Array.from({ length: count }, (_, axis) => axis);
  const pairs = typeof axes === "number" ? [first.map((axis) => axis - count), first] : axes;
  const [summedA, summedB] = [resolveAxes(pairs[0], a.shape), resolveAxes(pairs[1], b.shape)];
  const lengths = (x: Tensor, listed: Shape) => listed.map((axis) => x.shape[axis]);
  const others = (x: Tensor, listed: Shape) =>
    [...x.shape.keys()].filter((axis) => !listed.includes(axis));
  if (!sameShape(lengths(a, summedA), lengths(b, summedB))) {
    throw mismatch(
      "contract",
      a,
      b,
      `axes ${showShape(summedA)} and ${showShape(summedB)} differ in length`,
    );
  }
  const asMatrix = (x: Tensor, rows: Shape, columns: Shape) =>
    reshape(transpose(x, [...rows, ...columns]), [
      sizeOf(lengths(x, rows)),
      sizeOf(lengths(x, columns)),
    ]);
  const [keptA, keptB] = [others(a, summedA), others(b, summedB)];
  const product = matrixProduct(asMatrix(a, keptA, summedA), asMatrix(b, summedB, keptB));
  return reshape(product, [...lengths(a, keptA), ...lengths(b, keptB)]);
}

/** NumPy's `dot`: the inner product of vectors, the product of matrices, or scaling by a scalar. */
export function dot(left: TensorLike, right: TensorLike): Tensor {
  const a = asTensor(left);
  const b = asTensor(right);
  if (a.ndim === 0 || b.ndim === 0) return multiply(left, right);
  return tensordot(a, b, { axes: [[-1], [b.ndim === 1 ? 0 : -2]] });
}

/** The matrix of all products of an element of `left` and one of `right`. */
export function outer(left: TensorLike, right: TensorLike): Tensor {
  return multiply(reshape(left, [-1, 1]), reshape(right, [1, -1]));
}
