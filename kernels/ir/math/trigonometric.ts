// Circular functions and their inverses, from primitives alone.

import { constant, type Expr, type FloatType } from "../expression.ts";
import {
  abs,
  add,
  and,
  clamp,
  convert,
  div,
  floor,
  greater,
  mul,
  neg,
  notEqual,
  select,
  sign,
  sqrt,
  sub,
} from "../operators.ts";
import { factorial, polynomial, series } from "./polynomial.ts";

/** What the f64 nearest to π/2 lacks. */
const HALF_PI_ERROR = 6.123233995736766e-17;

const FORMATS = {
  f32: { grids: [256, 1048576], terms: 5, arctanTerms: 9 },
  f64: { grids: [8388608, 140737488355328], terms: 9, arctanTerms: 21 },
};

/** π/2 as a sum. All but the last part are short, so their multiples are exact. */
function halfPiParts(grids: readonly number[]): number[] {
  let rest = Math.PI / 2;
  const parts = grids.map((grid) => {
    const part = Math.floor(rest * grid) / grid;
    rest -= part;
    return part;
  });
  return [...parts, rest + HALF_PI_ERROR];
}

const alternating = (power: number): number => power % 2 === 0 ? 1 : -1;

function sineAndCosine(x: Expr): { sine: Expr; cosine: Expr } {
  const { grids, terms } = FORMATS[x.type as FloatType];
  const turns = floor(add(mul(x, 2 / Math.PI), 0.5));
  const reduced = halfPiParts(grids).reduce((rest: Expr, part) => sub(rest, mul(turns, part)), x);
  // A huge argument has no digits left to reduce, but its sine must still be bounded.
  const angle = clamp(reduced, -1, 1);
  const square = mul(angle, angle);
  const taylor = (first: number): Expr =>
    polynomial(square, series(terms, (k) => alternating(k) / factorial(2 * k + first)));
  const [odd, even] = [mul(angle, taylor(1)), taylor(0)];
  const quadrant = convert("i32", sub(turns, mul(floor(mul(turns, 0.25)), 4)));
  const rotated = (quarters: Expr): Expr => {
    const value = select(notEqual(and(quarters, 1), 0), even, odd);
    return select(notEqual(and(quarters, 2), 0), neg(value), value);
  };
  return { sine: rotated(quadrant), cosine: rotated(add(quadrant, 1)) };
}

/** The sine. */
export const expandSin = (x: Expr): Expr => sineAndCosine(x).sine;
/** The cosine. */
export const expandCos = (x: Expr): Expr => sineAndCosine(x).cosine;

/** The tangent. */
export function expandTan(x: Expr): Expr {
  const { sine, cosine } = sineAndCosine(x);
  return div(sine, cosine);
}

/** The inverse tangent. */
export function expandArctan(x: Expr): Expr {
  const size = abs(x);
  const large = greater(size, Math.SQRT2 + 1);
  const middle = greater(size, Math.SQRT2 - 1);
  const rest = div(
    select(large, -1, select(middle, sub(size, 1), size)),
    select(large, size, select(middle, add(size, 1), 1)),
  );
  const offset = select(large, Math.PI / 2, select(middle, constant(x.type, Math.PI / 4), 0));
  const { arctanTerms } = FORMATS[x.type as FloatType];
  const taylor = series(arctanTerms, (k) => alternating(k) / (2 * k + 1));
  return mul(sign(x), add(offset, mul(rest, polynomial(mul(rest, rest), taylor))));
}

/** The inverse sine. */
export function expandArcsin(x: Expr): Expr {
  return expandArctan(div(x, sqrt(mul(sub(1, x), add(1, x)))));
}

/** The inverse cosine. */
export function expandArccos(x: Expr): Expr {
  return mul(expandArctan(sqrt(div(sub(1, x), add(1, x)))), 2);
}
