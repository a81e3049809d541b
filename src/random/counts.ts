// Exact samplers of counts. Each takes a time that does not grow with its mean.

import { exp, log, log1p } from "../../kernels/portable_math.ts";
import { LOG_ROOT_TWO_PI, logFactorialRatio, stirlingError } from "./factorial.ts";

/** What a sampler draws from. */
export interface UniformSource {
  uniform(): number;
}

// The rejection methods hold from this mean on.
const LARGE_MEAN = 10;

/** Walks up from 0, where P(k)/P(k − 1) is `scale / k - offset`. */
function invert(source: UniformSource, atZero: number, scale: number, offset: number): number {
  for (;;) {
    let left = source.uniform();
    let mass = atZero;
    // Rounding can leave a sliver that no count covers. It is drawn again.
    for (let count = 0; mass > 1e-20; count++) {
      if (left < mass) return count;
      left -= mass;
      mass *= scale / (count + 1) - offset;
    }
  }
}

function logPoissonMass(count: number, mean: number): number {
  if (count === 0) return -mean;
  const excess = count - mean;
  const deviance = count * log1p(excess / mean) - excess;
  return -deviance - 0.5 * log(count) - LOG_ROOT_TWO_PI - stirlingError(count);
}

/** Large means use Hörmann's (1993) transformed rejection, PTRS, with his letters. */
export function samplePoisson(source: UniformSource, mean: number): number {
  if (mean < LARGE_MEAN) return invert(source, exp(-mean), mean, 0);
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = source.uniform() - 0.5;
    const v = source.uniform();
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor((2 * a / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= squeeze) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
    if (log(height) <= logPoissonMass(count, mean)) return count;
  }
}

/** A rule asks about the same trials for row after row. */
const lastAsked = { trials: NaN, p: NaN, chance: NaN };

function chanceOfNone(trials: number, p: number): number {
  if (trials !== lastAsked.trials || p !== lastAsked.p) {
    lastAsked.trials = trials;
    lastAsked.p = p;
    lastAsked.chance = exp(trials * log1p(-p));
  }
  return lastAsked.chance;
}

/** Large means use Hörmann's (1993) transformed rejection, BTRS, with his letters. */
export function sampleBinomial(source: UniformSource, trials: number, p: number): number {
  if (p > 0.5) return trials - sampleBinomial(source, trials, 1 - p);
  const odds = p / (1 - p);
  const mean = trials * p;
  if (mean === 0) return 0;
  if (mean < LARGE_MEAN) return invert(source, chanceOfNone(trials, p), (trials + 1) * odds, odds);
  const spread = Math.sqrt(mean * (1 - p));
  const b = 1.15 + 2.53 * spread;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const squeeze = 0.92 - 4.2 / b;
  const mode = Math.floor((trials + 1) * p);
  for (;;) {
    const u = source.uniform() - 0.5;
    const v = source.uniform();
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor((2 * a / margin + b) * u + mean + 0.5);
    if (count < 0 || count > trials) continue;
    if (margin >= 0.07 && v <= squeeze) return count;
    const height = v * (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b);
    const logMass = logFactorialRatio(mode, count) +
      logFactorialRatio(trials - mode, trials - count) + (count - mode) * log(odds);
    if (log(height) <= logMass) return count;
  }
}

/**
 * How many of `draws` items, taken from `total` without replacement, are among the `marked` ones.
 * Stadlober's (1990) ratio of uniforms.
 */
export function sampleHypergeometric(
  source: UniformSource,
  total: number,
  marked: number,
  draws: number,
): number {
  if (2 * marked > total) return draws - sampleHypergeometric(source, total, total - marked, draws);
  if (2 * draws > total) return marked - sampleHypergeometric(source, total, marked, total - draws);
  const most = Math.min(marked, draws);
  if (most === 0) return 0;
  const mean = draws * marked / total;
  const variance = mean * (1 - marked / total) * (total - draws) / (total - 1);
  const width = 1.7155277699214135 * Math.sqrt(variance + 0.5) + 0.8989161620588988;
  const mode = Math.floor((draws + 1) * (marked + 1) / (total + 2));
  const others = total - marked - draws;
  for (;;) {
    const u = 1 - source.uniform();
    const count = Math.floor(mean + 0.5 + width * (source.uniform() - 0.5) / u);
    if (count < 0 || count > most) continue;
    const logMass = logFactorialRatio(mode, count) +
      logFactorialRatio(marked - mode, marked - count) +
      logFactorialRatio(draws - mode, draws - count) +
      logFactorialRatio(others + mode, others + count);
    if (2 * log(u) <= logMass) return count;
  }
}
