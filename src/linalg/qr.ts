import { QrDecomposition } from "ml-matrix";
import { checkChoice, checkOptions } from "../../kernels/checks.ts";
import { record } from "../tensor/internal.ts";
import { arange, lessEqual, matmul, pad, type Tensor, where } from "../tensor/mod.ts";
import { type Carried, type Operand, putTogether, takeApart } from "../units/internal.ts";
import { eachMatrix, sidesOf, transposed } from "./matrices.ts";
import { solveStacks } from "./solve.ts";

/** Each matrix with zeros below its diagonal, and with `strict` also on it. */
function upper(x: Tensor, strict = false): Tensor {
  const [rows, columns] = x.shape.slice(-2).map((length) => arange(length));
  return where(lessEqual(rows.reshape([-1, 1]).add(Number(strict)), columns), x, 0);
}

/** The orthonormal factor of matrices that are at least as tall as they are wide. */
function orthonormalise(a: Tensor): Tensor {
  const [q] = eachMatrix("qr", a, [a.shape.slice(-2)], (matrix) => {
    const { orthogonalMatrix, upperTriangularMatrix } = new QrDecomposition(matrix);
    return [orthogonalMatrix.mulRowVector(upperTriangularMatrix.diag().map((r) => r < 0 ? -1 : 1))];
  });
  return record(q, [a], (gradient) => {
    const overlap = matmul(transposed(q), gradient);
    const mirrored = upper(overlap).add(transposed(upper(overlap, true)));
    const r = upper(matmul(transposed(q), a));
    return [transposed(solveStacks(r, transposed(gradient.sub(matmul(q, mirrored)))))];
  });
}

/** Options of {@linkcode qr}. */
export interface QrOptions {
  /** `"complete"` makes `q` square. By default it has as few columns as will do. */
  mode?: "reduced" | "complete";
}

/**
 * Factors each matrix into `q`, with orthonormal columns, and the upper triangular `r`, which has
 * the unit. The diagonal of `r` is not negative, which makes the factors unique.
 */
export function qr<Input extends Operand>(
  a: Input,
  options: QrOptions = {},
): { q: Tensor; r: Carried<Input> } {
  checkOptions("qr", options, ["mode"]);
  const mode = checkChoice("mode", options.mode ?? "reduced", ["reduced", "complete"]);
  const [numbers, unit] = takeApart(a);
  const [rows, columns] = sidesOf("qr", numbers);
  const missing = mode === "complete" ? Math.max(0, rows - columns) : 0;
  const widths = numbers.shape.map(() => [0, 0] as const as [number, number]).with(-1, [
    0,
    missing,
  ]);
  const q = orthonormalise(pad(numbers.slice("...", [0, rows]), widths));
  return { q, r: putTogether(upper(matmul(transposed(q), numbers)), unit) };
}
