// Poisson counts. Small means invert the distribution from its upper end, so that a rare count is a
// small random number and keeps its digits: the count is the number of k with u < P(count > k).

import type { Builder, Local } from "./builder.ts";
import { constant, type Expr, FALSE, type FloatType, TRUE } from "./expression.ts";
import { apply, exp, log } from "./functions.ts";
import * as op from "./operators.ts";
import { constantSampler, fineUniform, tableClassOf } from "./poisson_table.ts";
import type { Words } from "./random.ts";

const WORD_VALUES = 4294967296;
/** The distance between fractions of 16 bits. */
const COARSE_STEP = 1 / (1 << 16);
/** Transformed rejection holds from this mean on. */
const LARGE_MEAN = 10;
/** Below this, a probability found by subtraction has lost too many digits. */
const CANCELLED = { f32: 1e-4, f64: 1e-11 };
const LOG_ROOT_TWO_PI = 0.9189385332046728;
const STIRLING_FROM = 8;

/**
 * P(count > k) from P(count = k), far above the mean. The rest of the series is nearly geometric.
 */
function farSurvival(mean: Expr, k: Expr, mass: Expr): Expr {
  const ratio = (step: number) => op.div(mean, op.add(k, step));
  let sum = op.div(ratio(5), op.sub(1, ratio(6)));
  for (let step = 4; step >= 1; step--) sum = op.mul(ratio(step), op.add(sum, 1));
  return op.mul(mass, sum);
}

function invert(code: Builder, type: FloatType, mean: Expr, words: Words, count: Local): void {
  const u = fineUniform(type, words);
  const mass = code.local(type, exp(op.neg(mean)));
  const survival = code.local(type, op.neg(apply("expm1", op.neg(mean))));
  code.while(() => op.less(u, survival.get()), () => {
    const k = op.add(count.get(), 1);
    const next = op.div(op.mul(mass.get(), mean), k);
    const left = op.sub(survival.get(), next);
    count.set(k);
    mass.set(next);
    const isPrecise = op.greater(op.max(left, u), CANCELLED[type]);
    survival.set(op.usually(isPrecise, left, farSurvival(mean, k, next)));
  });
}

/** What Stirling's formula leaves out of log(k!), for k of at least 1. */
function stirlingError(k: Expr): Expr {
  const square = op.div(1, op.mul(k, k));
  const series = [-1 / 1680, 1 / 1260, -1 / 360, 1 / 12].reduce<Expr>(
    (sum, term) => op.add(op.mul(sum, square), term),
    constant(k.type, 1 / 1188),
  );
  let error = op.div(series, k);
  for (let n = 1, factorial = 1; n < STIRLING_FROM; factorial *= ++n) {
    const exact = op.sub(log(factorial), op.add(op.mul(log(n), n + 0.5), LOG_ROOT_TWO_PI - n));
    error = op.select(op.equal(k, n), op.convert(k.type, exact), error);
  }
  return error;
}

/** log P(count = k), in Loader's (2000) form, which does not cancel. `excess` is k − mean. */
function logMass(mean: Expr, k: Expr, excess: Expr): Expr {
  const v = op.div(excess, op.add(k, mean));
  const square = op.mul(v, v);
  let series: Expr = constant(k.type, 0);
  for (let power = k.type === "f32" ? 7 : 15; power >= 3; power -= 2) {
    series = op.mul(op.add(series, 1 / power), square);
  }
  const near = op.mul(v, op.add(excess, op.mul(k, series, 2)));
  const far = op.sub(op.mul(k, log(op.div(k, mean))), excess);
  const deviance = op.select(op.less(op.abs(v), 0.1), near, far);
  const general = op.add(deviance, op.mul(log(k), 0.5), LOG_ROOT_TWO_PI, stirlingError(k));
  return op.neg(op.select(op.equal(k, 0), mean, general));
}

/** Hörmann's (1993) transformed rejection, PTRS, with his letters. */
function reject(
  code: Builder,
  type: FloatType,
  mean: Expr,
  words: (attempt: Expr) => Words,
  count: Local,
): void {
  const b = op.add(op.mul(op.sqrt(mean), 2.53), 0.931);
  const a = op.sub(op.mul(b, 0.02483), 0.059);
  const squeeze = op.sub(0.9277, op.div(3.6224, op.sub(b, 2)));
  const scale = op.add(op.div(1.1328, op.sub(b, 3.4)), 1.1239);
  // The mean's whole part is added last, or f32 would round the proposal before its floor.
  const fraction = op.sub(mean, op.floor(mean));
  const attempt = code.local("u32", 0);
  const pending = code.local("bool", TRUE);
  code.while(() => pending.get(), () => {
    const number = attempt.get();
    const [first, second] = words(number);
    attempt.set(op.add(number, 1));
    const u = op.mul(op.convert(type, op.convert("i32", first)), 1 / WORD_VALUES);
    const v = op.mul(op.add(op.convert(type, second), 0.5), 1 / WORD_VALUES);
    const margin = op.sub(0.5, op.abs(u));
    const slope = op.add(op.div(op.mul(a, 2), margin), b);
    const offset = op.floor(op.add(op.mul(slope, u), fraction, 0.43));
    const k = op.add(op.floor(mean), offset);
    const height = op.div(op.mul(v, scale), op.add(op.div(a, op.mul(margin, margin)), b));
    const fits = op.lessEqual(log(height), logMass(mean, k, op.sub(offset, fraction)));
    const isInside = op.and(op.greaterEqual(margin, 0.07), op.lessEqual(v, squeeze));
    count.set(k);
    pending.set(op.usually(isInside, FALSE, op.not(op.and(op.greaterEqual(k, 0), fits))));
  });
}

/** Gives so many random bits, as a u32. They must be independent of all `words`. */
export type LeadingBits = (bits: 16 | 32) => Expr;

/**
 * A Poisson count, as a float of `type`. `words` gives fresh random bits for each u32 attempt,
 * counted from 0. Most counts of a small mean rest on their first bits, which a caller who has them
 * more cheaply gives as `leading`. A mean that is zero, negative or NaN gives 0, and an infinite
 * one gives infinity.
 */
export function poissonFrom(
  code: Builder,
  type: FloatType,
  mean: Expr,
  words: (attempt: Expr) => Words,
  leading?: LeadingBits,
): Expr {
  if (mean.kind === "constant" && !(mean.value > 0)) return constant(type, 0);
  if (mean.kind === "constant" && tableClassOf(mean.value) !== undefined) {
    const [first, second] = words(constant("u32", 0));
    return constantSampler(code, mean.value)(type, [leading?.(32) ?? first, second]);
  }
  const rate = op.convert(type, mean);
  const count = code.local(type, 0);
  const [first, second] = words(constant("u32", 0));
  const coarse = leading?.(16) ?? op.shiftRight(first, 16);
  const bits: Words = [op.or(op.shiftLeft(coarse, 16), op.and(first, 0xffff)), second];
  const draw = (): void =>
    code.if(op.greaterEqual(rate, LARGE_MEAN), () => {
      code.if(op.finite(rate), () => reject(code, type, rate, words, count), () => count.set(rate));
    }, () => invert(code, type, rate, bits, count));
  // P(count > 0) lies between m − m²/2 and m, and P(count > 1) is below m²/2. For a small mean m,
  // that and the first bits settle nearly every draw.
  const low = op.mul(op.convert(type, op.convert("i32", coarse)), COARSE_STEP);
  code.if(op.less(low, rate), () => {
    const doubt = op.mul(rate, rate, 0.5);
    const isOne = op.and(
      op.greaterEqual(low, doubt),
      op.less(op.add(low, COARSE_STEP), op.sub(rate, doubt)),
    );
    code.if(isOne, () => count.set(1), draw);
  });
  return count.get();
}
