// Logarithms and powers, from primitives alone.

import { constant, type Expr, type FloatType } from "../expression.ts";
import {
  abs,
  add,
  and,
  bitcast,
  convert,
  div,
  equal,
  floor,
  fromWords,
  greater,
  highWord,
  less,
  lowWord,
  mul,
  neg,
  not,
  notEqual,
  or,
  select,
  shiftLeft,
  shiftRight,
  sqrt,
  sub,
  usually,
} from "../operators.ts";
import { expandExp, LN2_PARTS } from "./exponential.ts";
import { polynomial, series } from "./polynomial.ts";

const FORMATS = {
  f32: { leastNormal: 1.1754943508222875e-38, rootHalf: 0x3f3504f3, shift: 23, terms: 4 },
  f64: { leastNormal: 2.2250738585072014e-308, rootHalf: 0x3fe6a09e, shift: 20, terms: 10 },
};
const SUBNORMAL_LIFT = { exponent: 64, factor: 18446744073709551616 };

/** Whole exponents below 2^this are multiplied out, so that 2**3 is exactly 8. */
const WHOLE_EXPONENT_BITS = 6;

/** The natural logarithm. */
export function expandLog(x: Expr): Expr {
  const type = x.type as FloatType;
  const { leastNormal, rootHalf, shift, terms } = FORMATS[type];
  const subnormal = less(x, leastNormal);
  const normal = select(subnormal, mul(x, SUBNORMAL_LIFT.factor), x);
  // Split into 2^whole · mantissa, with the mantissa between √½ and √2.
  const word = type === "f32" ? bitcast(normal) : highWord(normal);
  const whole = shiftRight(convert("i32", sub(word, rootHalf)), shift);
  const scaled = sub(word, shiftLeft(convert("u32", whole), shift));
  const mantissa = type === "f32" ? bitcast(scaled) : fromWords(scaled, lowWord(normal));
  const lift = select(subnormal, constant(type, SUBNORMAL_LIFT.exponent), 0);
  const exponent = sub(convert(type, whole), lift);
  // ln m = 2·artanh s = (m − 1) − s·((m − 1) − 2s²/3 − 2s⁴/5 − …), where s = (m − 1)/(m + 1).
  const excess = sub(mantissa, 1);
  const s = div(excess, add(mantissa, 1));
  const square = mul(s, s);
  const higher = mul(square, polynomial(square, series(terms, (k) => 2 / (2 * k + 3))));
  const [ln2High, ln2Low] = LN2_PARTS[type];
  const small = sub(mul(exponent, ln2Low), mul(s, sub(excess, higher)));
  const value = add(add(excess, small), mul(exponent, ln2High));
  const special = select(equal(x, 0), -Infinity, select(greater(x, 0), x, NaN));
  return usually(and(greater(x, 0), less(x, Infinity)), value, special);
}

/** ln(1 + x). */
export function expandLog1p(x: Expr): Expr {
  const sum = add(x, 1);
  // The second factor undoes the rounding of the sum.
  const value = mul(expandLog(sum), div(x, sub(sum, 1)));
  return select(or(equal(sum, 1), equal(x, Infinity)), x, value);
}

/** The decimal logarithm, exact at powers of ten. */
export function expandLog10(x: Expr): Expr {
  const value = mul(expandLog(x), Math.LOG10E);
  const nearest = floor(add(value, 0.5));
  const exact = equal(wholePower(constant(x.type, 10), nearest), x);
  return usually(greater(abs(sub(value, nearest)), 1e-4), value, select(exact, nearest, value));
}

/** base^exponent by repeated squaring, for a whole exponent of few bits. */
function wholePower(base: Expr, exponent: Expr): Expr {
  const count = convert("i32", abs(exponent));
  let product: Expr = constant(base.type, 1);
  let square = base;
  for (let bit = 0; bit < WHOLE_EXPONENT_BITS; bit++) {
    product = select(notEqual(and(count, 1 << bit), 0), mul(product, square), product);
    square = mul(square, square);
  }
  return select(less(exponent, 0), div(1, product), product);
}

/** base^exponent, with the signs and special cases of C's `pow`. */
export function expandPow(base: Expr, exponent: Expr): Expr {
  if (exponent.kind === "constant" && exponent.value === 0.5) return sqrt(base);
  const isWhole = (value: Expr): Expr => equal(floor(value), value);
  const whole = isWhole(exponent);
  const magnitude = select(equal(abs(base), 1), 1, expandExp(mul(exponent, expandLog(abs(base)))));
  const signed = select(isWhole(mul(exponent, 0.5)), magnitude, neg(magnitude));
  const general = select(less(base, 0), select(whole, signed, NaN), magnitude);
  const short = and(whole, less(abs(exponent), 1 << WHOLE_EXPONENT_BITS));
  return usually(not(short), general, wholePower(base, exponent));
}
