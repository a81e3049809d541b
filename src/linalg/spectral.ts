// Singular values and eigenvalues.

import { EigenvalueDecomposition, type Matrix, SingularValueDecomposition } from "ml-matrix";
import { checkOptions } from "../../kernels/checks.ts";
import { recordMany } from "../tensor/internal.ts";
import {
  type Complex,
  concatenate,
  expandDims,
  eye,
  matmul,
  square,
  type Tensor,
  where,
  zerosLike,
} from "../tensor/mod.ts";
import { type Carried, type Operand, putTogether, takeApart } from "../units/internal.ts";
import { eachMatrix, scaleOf, sidesOf, transposed } from "./matrices.ts";
import { qr } from "./qr.ts";

const asRow = (values: Tensor) => expandDims(values, -2);

/** `1 / (values[column] - values[row])`, and 0 on the diagonal. */
function inverseGaps(values: Tensor): Tensor {
  const identity = eye(values.shape.at(-1)!, { dtype: values.dtype });
  return where(identity, 0, asRow(values).sub(expandDims(values, -1)).add(identity).pow(-1));
}

/** The thin decomposition of matrices that are at least as tall as they are wide. */
function tallSvd(a: Tensor): Tensor[] {
  const [rows, columns] = a.shape.slice(-2);
  const parts = eachMatrix("svd", a, [[rows, columns], [columns], [columns, columns]], (matrix) => {
    const scale = scaleOf(matrix);
    const found = new SingularValueDecomposition(matrix.div(scale));
    const values = found.diagonal.map((value) => value * scale);
    return [found.leftSingularVectors, values, found.rightSingularVectors];
  });
  const [u, s, v] = parts;
  recordMany(parts, [a], ([byU, byS, byV]) => {
    const turn = (vectors: Tensor, gradient: Tensor) => {
      const overlap = matmul(transposed(vectors), gradient);
      return inverseGaps(square(s)).mul(overlap.sub(transposed(overlap)));
    };
    let left = u.mul(asRow(byS ?? zerosLike(s)));
    if (byU) left = left.add(matmul(u, turn(u, byU).mul(asRow(s))));
    if (byU && rows > columns) {
      left = left.add(byU.sub(matmul(u, matmul(transposed(u), byU))).div(asRow(s)));
    }
    if (byV) left = left.add(matmul(u.mul(asRow(s)), turn(v, byV)));
    return [matmul(left, transposed(v))];
  });
  return parts;
}

/** Adds orthonormal columns until each matrix is square. */
function complete(vectors: Tensor): Tensor {
  const [rows, columns] = vectors.shape.slice(-2);
  if (rows === columns) return vectors;
  const { q } = qr(vectors, { mode: "complete" });
  return concatenate([vectors, q.slice("...", [columns])], { axis: -1 });
}

/**
 * Factors each matrix into `u · diag(s) · vh`. The singular values `s` fall, and have the unit.
 * With `fullMatrices`, `u` and `vh` are square; by default they are as small as will do.
 */
export function svd<Input extends Operand>(
  a: Input,
  options: { fullMatrices?: boolean } = {},
): { u: Tensor; s: Carried<Input>; vh: Tensor } {
  checkOptions("svd", options, ["fullMatrices"]);
  const [numbers, unit] = takeApart(a);
  const [rows, columns] = sidesOf("svd", numbers);
  const [u, s, v] = rows >= columns ? tallSvd(numbers) : tallSvd(transposed(numbers)).toReversed();
  const [left, right] = options.fullMatrices ? [u, v].map(complete) : [u, v];
  return { u: left, s: putTogether(s, unit), vh: transposed(right) };
}

/** The singular values of each matrix, in falling order. */
export function svdvals<Input extends Operand>(a: Input): Carried<Input> {
  return svd(a).s;
}

/**
 * The eigenvalues, in rising order, of the symmetric part of each matrix. Column `k` of `vectors`
 * belongs to value `k`.
 */
export function eigh<Input extends Operand>(a: Input): { values: Carried<Input>; vectors: Tensor } {
  const [numbers, unit] = takeApart(a);
  const [size] = sidesOf("eigh", numbers, "square");
  const symmetric = numbers.div(2).add(transposed(numbers).div(2));
  const parts = eachMatrix("eigh", symmetric, [[size], [size, size]], (matrix) => {
    const scale = scaleOf(matrix);
    const found = new EigenvalueDecomposition(matrix.div(scale), { assumeSymmetric: true });
    return [found.realEigenvalues.map((value) => value * scale), found.eigenvectorMatrix];
  });
  const [values, vectors] = parts;
  recordMany(parts, [symmetric], ([byValues, byVectors]) => {
    const stretched = vectors.mul(asRow(byValues ?? zerosLike(values)));
    const turned = byVectors &&
      matmul(vectors, inverseGaps(values).mul(matmul(transposed(vectors), byVectors)));
    return [matmul(stretched.add(turned ?? 0), transposed(vectors))];
  });
  return { values: putTogether(values, unit), vectors };
}

/** Eigenvalues, then unit eigenvectors, each as real and imaginary parts. */
function complexEigen(matrix: Matrix): (Matrix | number[])[] {
  const scale = scaleOf(matrix);
  const found = new EigenvalueDecomposition(matrix.div(scale));
  const packed = found.eigenvectorMatrix;
  const [re, im] = [packed.clone(), packed.clone().fill(0)];
  found.imaginaryEigenvalues.forEach((imaginary, column) => {
    // A conjugate pair's two columns hold the real and the imaginary part of its first vector.
    const first = imaginary < 0 ? column - 1 : column;
    const real = packed.getColumnVector(first);
    const other = packed.getColumnVector(imaginary === 0 ? first : first + 1);
    other.mul(Math.sign(imaginary));
    const length = Math.hypot(real.norm(), other.norm());
    re.setColumn(column, real.div(length));
    im.setColumn(column, other.div(length));
  });
  const rescaled = (values: number[]) => values.map((value) => value * scale);
  return [rescaled(found.realEigenvalues), rescaled(found.imaginaryEigenvalues), re, im];
}

/**
 * The complex eigenvalues of each square matrix, in no stated order. Column `k` of `vectors` has
 * length 1 and belongs to value `k`. Unlike {@linkcode eigh}, it has no gradient.
 */
export function eig<Input extends Operand>(
  a: Input,
): { values: Complex<Carried<Input>>; vectors: Complex } {
  const [numbers, unit] = takeApart(a);
  const [size] = sidesOf("eig", numbers, "square");
  const shapes = [[size], [size], [size, size], [size, size]];
  const parts = eachMatrix("eig", numbers, shapes, complexEigen);
  recordMany(parts, [numbers], () => {
    throw new TypeError("eig has no gradient. Use eigh or svd, or pass stopGradient(a).");
  });
  return {
    values: { re: putTogether(parts[0], unit), im: putTogether(parts[1], unit) },
    vectors: { re: parts[2], im: parts[3] },
  };
}

/** The values of {@linkcode eig}. */
export function eigvals<Input extends Operand>(a: Input): Complex<Carried<Input>> {
  return eig(a).values;
}
