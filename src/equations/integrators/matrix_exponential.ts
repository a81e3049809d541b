// The exponential of a sparse matrix of expressions.

import { add, constant, type Expr, mul } from "../../../kernels/ir/mod.ts";

/** For each row, the entries that are not zero, by column. */
export type Matrix = readonly ReadonlyMap<number, Expr>[];

// The matrix is always halved this often. Since e^Z − I is carried and not e^Z, halving too often
// costs no digits, so no norm is needed, and entries such as 1/C = 4e9 in SI do no harm. Rates up
// to 10^7 a step keep full precision.
const HALVINGS = 30;
const SCALE = 1 / (1 << HALVINGS);
const TAYLOR_DEGREE = 6;

/** The sum as a balanced tree, which keeps the result shallow. */
export function balancedSum(terms: readonly Expr[]): Expr {
  if (terms.length <= 1) return terms[0] ?? constant("f64", 0);
  const half = terms.length >> 1;
  return add(balancedSum(terms.slice(0, half)), balancedSum(terms.slice(half)));
}

function product(left: Matrix, right: Matrix): Matrix {
  return left.map((row) => {
    const terms = new Map<number, Expr[]>();
    for (const [inner, a] of row) {
      for (const [column, b] of right[inner]) {
        if (!terms.has(column)) terms.set(column, []);
        terms.get(column)!.push(mul(a, b));
      }
    }
    return new Map([...terms].map(([column, parts]) => [column, balancedSum(parts)]));
  });
}

/** I + factor·matrix. */
function identityPlus(factor: number, matrix: Matrix): Matrix {
  return scaled(factor, matrix).map((row, k) => row.set(k, add(1, row.get(k) ?? 0)));
}

function scaled(factor: number, matrix: Matrix): Map<number, Expr>[] {
  return matrix.map((row) => new Map([...row].map(([k, entry]) => [k, mul(factor, entry)])));
}

/** e^Z, and its mean over the step, (e^Z − I)/Z. Z may be singular or defective. */
export function matrixExponential(z: Matrix): { exponential: Matrix; mean: Matrix } {
  const small = scaled(SCALE, z);
  let mean = identityPlus(1 / (TAYLOR_DEGREE + 1), small);
  for (let power = TAYLOR_DEGREE; power >= 2; power--) {
    mean = identityPlus(1 / power, product(small, mean));
  }
  let excess = product(small, mean);
  for (let doubling = 0; doubling < HALVINGS; doubling++) {
    // With E = e^Z − I, doubling Z multiplies the mean by I + E/2, and E by twice that.
    const growth = identityPlus(0.5, excess);
    mean = product(mean, growth);
    excess = scaled(2, product(excess, growth));
  }
  return { exponential: identityPlus(1, excess), mean };
}
