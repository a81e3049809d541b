// Rescales numbers from one unit to another.

import {
  allocate,
  floatOf,
  multiply,
  record,
  Tensor,
  type TypedArray,
} from "../tensor/internal.ts";
import { powerOfTen } from "./exponents.ts";
import { decimalOf, type Unit } from "./unit.ts";

/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => powerOfTen(exponent));

/** The power of ten that brings the first `digits` digits of `value` before the point. */
function scaleFor(value: number, digits: number): number {
  const limit = EXACT_POWERS[digits];
  const size = Math.abs(value);
  let exponent = Math.min(digits + 2, EXACT_POWERS.length - 1);
  while (exponent < EXACT_POWERS.length - 1 && size * EXACT_POWERS[exponent + 1] < limit) {
    exponent++;
  }
  while (exponent > 0 && size * EXACT_POWERS[exponent] >= limit) exponent--;
  return EXACT_POWERS[exponent];
}

/**
 * `value / divisor`, or the short decimal within rounding of it. A plain quotient would return
 * about one in fifty of the values that went in as `x * divisor` with a changed last digit.
 */
function cleanQuotient(value: number, divisor: number): number {
  const quotient = value / divisor;
  const scale = scaleFor(quotient, 15);
  const digits = Math.round(quotient * scale);
  const decimal = digits / scale;
  if (Math.abs(decimal - quotient) > 2 * Number.EPSILON * Math.abs(quotient)) return quotient;
  const isShort = Math.round(digits / 1000) * 1000 === digits;
  return isShort || decimal * divisor === value ? decimal : quotient;
}

/** {@linkcode cleanQuotient} for a value that was rounded to f32. */
function cleanSingleQuotient(value: number, divisor: number): number {
  const quotient = value / divisor;
  const scale = scaleFor(quotient, 6);
  const decimal = Math.round(quotient * scale) / scale;
  const isSource = Math.fround(decimal * divisor) === value ||
    Math.fround(Math.fround(decimal) * divisor) === value;
  return isSource ? decimal : quotient;
}

/** How many of `to` make one `from`. */
export function unitRatio(from: Unit, to: Unit): number {
  const [source, target] = [decimalOf(from), decimalOf(to)];
  return source.factor / target.factor * powerOfTen(source.scale - target.scale);
}

/**
 * `value` in `from`, expressed in `to`, which has the same dimension. Going to SI multiplies by
 * the unit's magnitude, as Brian2's `20*ms` does, and the way back undoes that rounding.
 */
export function rescale<Value extends number | Tensor>(value: Value, from: Unit, to: Unit): Value;
export function rescale(value: number | Tensor, from: Unit, to: Unit): number | Tensor {
  if (from.magnitude === to.magnitude) return value;
  const toSI = to.magnitude === 1;
  const ratio = toSI ? from.magnitude : unitRatio(to, from);
  if (typeof value === "number") return toSI ? value * ratio : cleanQuotient(value, ratio);
  const out = allocate(floatOf(value.dtype), value.size);
  rescaleInto(out, value.data, toSI, ratio);
  const result = new Tensor(out, value.shape);
  return record(result, [value], (gradient) => [multiply(gradient, toSI ? ratio : 1 / ratio)]);
}

/** {@linkcode rescale} for an array that nobody else holds, between units that differ. */
export function rescaleInPlace<Data extends Float32Array | Float64Array>(
  data: Data,
  from: Unit,
  to: Unit,
): Data {
  const toSI = to.magnitude === 1;
  rescaleInto(data, data, toSI, toSI ? from.magnitude : unitRatio(to, from));
  return data;
}

function rescaleInto(out: TypedArray, data: TypedArray, toSI: boolean, ratio: number): void {
  if (toSI) {
    for (let at = 0; at < out.length; at++) out[at] = data[at] * ratio;
  } else if (data instanceof Float32Array) {
    for (let at = 0; at < out.length; at++) out[at] = cleanSingleQuotient(data[at], ratio);
  } else {
    for (let at = 0; at < out.length; at++) out[at] = cleanQuotient(data[at], ratio);
  }
}
