import { constant, type Expr, type Operand } from "../expression.ts";
import { add, mul } from "../operators.ts";

/** Σ coefficients[k]·x^k by Estrin's scheme, whose chain of dependent operations is short. */
export function polynomial(x: Expr, coefficients: readonly Operand[]): Expr {
  const terms = coefficients.map((term) =>
    typeof term === "number" ? constant(x.type, term) : term
  );
  // With three terms, Horner's rule is as short a chain, and needs no square.
  if (terms.length <= 3) return terms.reduceRight((sum, term) => add(term, mul(sum, x)));
  const pairs = [];
  for (let k = 0; k < terms.length; k += 2) {
    pairs.push(k + 1 < terms.length ? add(terms[k], mul(terms[k + 1], x)) : terms[k]);
  }
  return polynomial(mul(x, x), pairs);
}

/** The first `count` coefficients of a series. */
export function series(count: number, coefficient: (power: number) => number): number[] {
  return Array.from({ length: count }, (_, power) => coefficient(power));
}

/** n!, exact up to 22. */
export function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/** Shortens a power series for |x| ≤ radius by dropping its highest Chebyshev components. */
export function economize(
  coefficients: readonly number[],
  radius: number,
  count: number,
): number[] {
  // The Chebyshev polynomials of x/radius, scaled to a leading coefficient of 1.
  const chebyshev = [[1], [0, 1]];
  for (let degree = 2; degree < coefficients.length; degree++) {
    const weight = radius * radius / (degree === 2 ? 2 : 4);
    const [older, old] = chebyshev.slice(-2);
    chebyshev.push(series(degree + 1, (k) => (old[k - 1] ?? 0) - weight * (older[k] ?? 0)));
  }
  let remaining = [...coefficients];
  while (remaining.length > count) {
    const leading = remaining.pop()!;
    remaining = remaining.map((value, k, { length }) => value - leading * chebyshev[length][k]);
  }
  return remaining;
}
