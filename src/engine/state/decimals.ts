// A variable may move to f64 only after it was set. What was given as 0.3 should then be 0.3 again,
// and not 0.30000001192092896.

/** The decimal digits that an f32 can tell apart. */
const DIGITS = 7;
/** The powers of ten by their exponent. Parsing gives the same bits in every runtime. */
const POWERS = Array.from({ length: 64 }, (_, exponent) => Number(`1e${exponent}`));

/** Copies f32 values. One that is the nearest f32 to a decimal of seven digits becomes that. */
export function copyAsDecimals(from: ArrayLike<number>, to: Float32Array | Float64Array): void {
  for (let k = 0; k < from.length; k++) {
    const value = from[k];
    const scale = POWERS[DIGITS - 1 - Math.floor(Math.log10(Math.abs(value)))] ?? NaN;
    const decimal = Math.round(value * scale) / scale;
    to[k] = Math.fround(decimal) === value ? decimal : value;
  }
}
