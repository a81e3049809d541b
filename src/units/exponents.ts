// Exponents and powers that come out the same on every engine, which Math.pow's do not.

const MAX_DENOMINATOR = 1e6;
const TOLERANCE = 1e-13;

/** The simple fraction that `value` is a rounding of, so that 0.1 + 0.2 - 0.3 cancels to 0. */
export function tidyExponent(value: number): number {
  if (Number.isInteger(value)) return value + 0; // -0 becomes 0
  let [numerator, denominator, lastNumerator, lastDenominator] = [1, 0, 0, 1];
  for (let rest = value; denominator <= MAX_DENOMINATOR; rest = 1 / (rest - Math.floor(rest))) {
    const whole = Math.floor(rest);
    [numerator, lastNumerator] = [whole * numerator + lastNumerator, numerator];
    [denominator, lastDenominator] = [whole * denominator + lastDenominator, denominator];
    const error = Math.abs(numerator / denominator - value);
    if (error <= TOLERANCE * Math.max(1, Math.abs(value))) return numerator / denominator + 0;
  }
  return value;
}

/** `base` to a finite power, from products and square roots, which IEEE 754 fixes exactly. */
export function raise(base: number, exponent: number): number {
  if (exponent < 0) return 1 / raise(base, -exponent);
  let result = 1;
  for (let rest = Math.floor(exponent), square = base; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result *= square;
    square *= square;
  }
  for (let rest = exponent % 1, root = base; rest > 0; rest = rest * 2 % 1) {
    root = Math.sqrt(root);
    if (rest >= 0.5) result *= root;
  }
  return result;
}

/** The number nearest to 10 to the power `exponent`, when that is whole. */
export function powerOfTen(exponent: number): number {
  const whole = Math.floor(exponent);
  return Number(`1e${whole}`) * raise(10, exponent - whole);
}
