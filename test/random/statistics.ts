// Formulas of distributions, and tests of samples against them.

import assert from "node:assert/strict";

const logFactorials = [0];

export function logFactorial(n) {
  if (n > 1e5) return (n + 0.5) * Math.log(n) - n + 0.5 * Math.log(2 * Math.PI) + 1 / (12 * n);
  for (let k = logFactorials.length; k <= n; k++) {
    logFactorials[k] = logFactorials[k - 1] + Math.log(k);
  }
  return logFactorials[n];
}

function logChoose(n, k) {
  return k < 0 || k > n ? -Infinity : logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

export const poissonMass = (mean) => (k) => Math.exp(k * Math.log(mean) - mean - logFactorial(k));

export const binomialMass = (n, p) => (k) =>
  Math.exp(logChoose(n, k) + k * Math.log(p) + (n - k) * Math.log1p(-p));

export const hypergeometricMass = (total, marked, draws) => (k) =>
  Math.exp(logChoose(marked, k) + logChoose(total - marked, draws - k) - logChoose(total, draws));

/** Abramowitz and Stegun 26.2.17, good to 8e-8. */
export function normalCdf(z) {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const terms = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153];
  const tail = terms.reduce((sum, term) => (sum + term) * t, 0) * Math.exp(-z * z / 2) /
    Math.sqrt(2 * Math.PI);
  return z < 0 ? tail : 1 - tail;
}

/** Pearson's test of counts against a mass function, at about 4.5 standard deviations. */
export function assertFollows(samples, mass, label = "") {
  const counts = new Map();
  let least = Infinity;
  let most = 0;
  for (const value of samples) counts.set(value, (counts.get(value) ?? 0) + 1);
  for (const value of counts.keys()) {
    const possible = Number.isInteger(value) && mass(value) * samples.length > 1e-6;
    assert.ok(possible, `${label}: ${value} should not occur`);
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  const bins = [{ seen: 0, expected: 0 }];
  for (let value = Math.max(0, 2 * least - most - 5); value <= 2 * most - least + 5; value++) {
    if (bins.at(-1).expected >= Math.max(20, samples.length / 2000)) {
      bins.push({ seen: 0, expected: 0 });
    }
    bins.at(-1).seen += counts.get(value) ?? 0;
    bins.at(-1).expected += mass(value) * samples.length;
  }
  const rest = bins.pop();
  bins.at(-1).seen += rest.seen;
  bins.at(-1).expected += rest.expected;
  const freedom = bins.length - 1;
  assert.ok(freedom > 0, `${label}: too few samples to tell`);
  const sum = bins.reduce((sum, { seen, expected }) => sum + (seen - expected) ** 2 / expected, 0);
  // Wilson and Hilferty's cube root makes the sum normal.
  const z = (Math.cbrt(sum / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom));
  assert.ok(z < 4.5, `${label}: chi-square is ${sum} for ${freedom} degrees of freedom`);
}

/** Kolmogorov's test against a distribution function, at a level of about 1e-5. */
export function assertDistributed(samples, cdf, label = "") {
  const sorted = Float64Array.from(samples).sort();
  const gap = sorted.reduce((gap, x, k) => Math.max(gap, Math.abs(cdf(x) - k / sorted.length)), 0);
  assert.ok(gap * Math.sqrt(sorted.length) < 2.5, `${label}: the distributions are ${gap} apart`);
}
