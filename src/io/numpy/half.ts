// IEEE 754 half precision, for which Node 20 has no typed array.

const SMALLEST = 1 / 0x1000000;

/** The number that 16 bits stand for. */
export function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const [exponent, fraction] = [bits >> 10 & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * SMALLEST * (exponent === 0 ? fraction : (1024 + fraction) * (1 << exponent - 1));
}

/** The bits of the nearest half-precision number. Ties go to the even one. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  let steps = Math.min(Math.abs(value), 65536) / SMALLEST;
  let halvings = 0;
  for (; steps >= 2048; steps /= 2) halvings++;
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return sign | (halvings * 1024 + rounded);
}
