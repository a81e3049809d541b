// The meaning of each primitive, on numbers. Every printer must give these very bits.

import { type Constant, constant, isFloat, type Primitive, type ScalarType } from "./expression.ts";

const bits = new DataView(new ArrayBuffer(8));

function convert(value: number, from: ScalarType, to: ScalarType): number {
  if (!isFloat(from) || isFloat(to) || to === "bool") return value;
  const [least, most] = to === "i32" ? [-0x80000000, 0x7fffffff] : [0, 0xffffffff];
  return Math.min(Math.max(value, least), most);
}

function compute(operator: Primitive, type: ScalarType, args: readonly Constant[]): number {
  const [a, b, c] = args.map((argument) => argument.value);
  switch (operator) {
    case "add":
      return a + b;
    case "sub":
      return a - b;
    case "mul":
      return isFloat(type) ? a * b : Math.imul(a, b);
    case "div":
      return a / b;
    case "rem":
      return a % b;
    case "neg":
      return -a;
    case "abs":
      return Math.abs(a);
    // One instruction on x86, and a NaN in the first argument comes through.
    case "min":
      return b < a ? b : a;
    case "max":
      return a < b ? b : a;
    case "sqrt":
      return Math.sqrt(a);
    case "floor":
      return Math.floor(a);
    case "ceil":
      return Math.ceil(a);
    case "trunc":
      return Math.trunc(a);
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "not":
      return type === "bool" ? 1 - a : ~a;
    case "shiftLeft":
      return a << b;
    case "shiftRight":
      return type === "i32" ? a >> b : a >>> b;
    case "popcount":
      return (a >>> 0).toString(2).replaceAll("0", "").length;
    case "trailingZeros":
      return a === 0 ? 32 : 31 - Math.clz32(a & -a);
    case "equal":
      return Number(a === b);
    case "notEqual":
      return Number(a !== b);
    case "less":
      return Number(a < b);
    case "lessEqual":
      return Number(a <= b);
    case "select":
      return a ? b : c;
    case "convert":
      return convert(a, args[0].type, type);
    case "bitcast":
      if (type === "f32") bits.setUint32(0, a);
      else bits.setFloat32(0, a);
      return type === "f32" ? bits.getFloat32(0) : bits.getUint32(0);
    case "highWord":
    case "lowWord":
      bits.setFloat64(0, a);
      return bits.getUint32(operator === "highWord" ? 0 : 4);
    case "fromWords":
      bits.setUint32(0, a);
      bits.setUint32(4, b);
      return bits.getFloat64(0);
  }
}

/** Applies a primitive to constants. */
export function fold(operator: Primitive, type: ScalarType, args: readonly Constant[]): Constant {
  if (operator === "select") return args[args[0].value ? 1 : 2];
  const result = constant(type, compute(operator, type, args));
  const base = type === "u32" ? args[0].base ?? args[1]?.base : undefined;
  return base === undefined ? result : { ...result, base };
}
