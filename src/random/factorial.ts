import { log, log1p } from "../../kernels/portable_math.ts";

/** log √(2π). */
export const LOG_ROOT_TWO_PI = 0.9189385332046728;

const SERIES_FROM = 16;

/** What Stirling's formula leaves out of log(n!), for n of at least 1. */
export function stirlingError(n: number): number {
  if (n < SERIES_FROM) return logFactorial(n) - (n + 0.5) * log(n) + n - LOG_ROOT_TWO_PI;
  const square = 1 / (n * n);
  return (1 / 12 - (1 / 360 - (1 / 1260 - square / 1680) * square) * square) / n;
}

function logFactorial(n: number): number {
  if (n >= SERIES_FROM) return (n + 0.5) * log(n) - n + LOG_ROOT_TWO_PI + stirlingError(n);
  let product = 1;
  for (let factor = 2; factor <= n; factor++) product *= factor;
  return log(product);
}

/** log(a!/b!), which keeps its digits when a and b are large and close. */
export function logFactorialRatio(a: number, b: number): number {
  if (a < SERIES_FROM || b < SERIES_FROM) return logFactorial(a) - logFactorial(b);
  const step = a - b;
  return (a + 0.5) * log1p(step / b) + step * (log(b) - 1) + stirlingError(a) - stirlingError(b);
}
