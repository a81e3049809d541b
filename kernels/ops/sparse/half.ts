// The two 16-bit float formats. IEEE binary16 has 10 bits of fraction, and bfloat16 has 7.

import * as ir from "../../ir/mod.ts";

/** A 16-bit float format. */
export type HalfType = "f16" | "bf16";

const FORMATS = {
  f16: { fractionBits: 10, bias: 15, infinity: 0x7c00 },
  bf16: { fractionBits: 7, bias: 127, infinity: 0x7f80 },
};
const SIGN = 0x8000;
const scratch = new DataView(new ArrayBuffer(8));

function powerOfTwo(exponent: number): number {
  scratch.setUint32(0, (exponent + 1023) << 20);
  scratch.setUint32(4, 0);
  return scratch.getFloat64(0);
}

/** The bits of the nearest value, with ties to even. */
export function toHalf(type: HalfType, value: number): number {
  const { fractionBits, bias, infinity } = FORMATS[type];
  if (Number.isNaN(value)) return infinity | (1 << (fractionBits - 1));
  scratch.setFloat64(0, value);
  const high = scratch.getUint32(0);
  const sign = (high >>> 16) & SIGN;
  const exponent = Math.max(((high >>> 20) & 0x7ff) - 1023, 1 - bias);
  if (exponent > bias) return sign | infinity;
  const steps = Math.abs(value) * powerOfTwo(fractionBits - exponent);
  const nearest = Math.round(steps);
  const even = nearest - steps === 0.5 ? nearest & ~1 : nearest;
  // The leading one of `even` carries into the exponent, as does a fraction that rounded up.
  return sign | (((exponent + bias - 1) << fractionBits) + even);
}

/** The value that 16 bits stand for. */
export function fromHalf(type: HalfType, bits: number): number {
  const { fractionBits, bias, infinity } = FORMATS[type];
  const sign = bits & SIGN ? -1 : 1;
  const magnitude = bits & ~SIGN;
  if (magnitude >= infinity) return magnitude === infinity ? sign * Infinity : NaN;
  const exponent = Math.max(magnitude >>> fractionBits, 1);
  const steps = magnitude - ((exponent - 1) << fractionBits);
  return sign * steps * powerOfTwo(exponent - bias - fractionBits);
}

/** The f32 that the low 16 bits of a u32 stand for. */
export function widenHalf(type: HalfType, bits: ir.Expr): ir.Expr {
  if (type === "bf16") return ir.bitcast(ir.shiftLeft(bits, 16));
  const magnitude = ir.and(bits, SIGN - 1);
  const rebias = ir.constant("u32", (127 - 15) << 23);
  const special = ir.greaterEqual(magnitude, FORMATS.f16.infinity);
  const normal = ir.add(ir.shiftLeft(magnitude, 13), ir.select(special, ir.mul(rebias, 2), rebias));
  // Subnormals come from integers, since a GPU flushes them and a CPU is slow with them.
  const tiny = ir.mul(ir.convert("f32", ir.convert("i32", magnitude)), powerOfTwo(-24));
  const unsigned = ir.select(ir.less(magnitude, 1 << 10), ir.bitcast(tiny), normal);
  return ir.bitcast(ir.or(unsigned, ir.shiftLeft(ir.and(bits, SIGN), 16)));
}
