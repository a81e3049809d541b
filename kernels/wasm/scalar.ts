// Operations on single values.

import { type Compute, isFloat, type Operator, type ScalarType } from "../ir/mod.ts";
import { type Assembler, scalarPrefix } from "./assembler.ts";

const MNEMONICS: Partial<Record<Operator, string>> = {
  shiftLeft: "shl",
  shiftRight: "shr",
  popcount: "popcnt",
  trailingZeros: "ctz",
  equal: "eq",
  notEqual: "ne",
  less: "lt",
  lessEqual: "le",
};
const SIGNED: readonly Operator[] = ["div", "rem", "min", "max", "shiftRight", "less", "lessEqual"];

/** The suffix that says how an integer is read. */
export const signOf = (type: ScalarType): string => type === "i32" ? "_s" : "_u";

/** The instruction's name after its prefix, for an operator on arguments of `type`. */
export function mnemonic(operator: Operator, type: ScalarType): string {
  const suffix = !isFloat(type) && SIGNED.includes(operator) ? signOf(type) : "";
  return (MNEMONICS[operator] ?? operator) + suffix;
}

function convert(code: Assembler, from: ScalarType, to: ScalarType): void {
  if (isFloat(from) && isFloat(to)) code.op(to === "f32" ? "f32.demote_f64" : "f64.promote_f32");
  else if (isFloat(from)) code.op(`i32.trunc_sat_${from}${signOf(to)}`);
  else if (isFloat(to)) code.op(`${to}.convert_i32${from === "u32" ? "_u" : "_s"}`);
}

/** Pushes the result of an operation, or of one lane of it. */
export function pushScalar(code: Assembler, { operator, args, result }: Compute, lane = 0): void {
  const from = args[0].type;
  const prefix = scalarPrefix(from);
  const push = (...positions: number[]): void =>
    positions.forEach((position) => code.pushLane(args[position], lane));
  switch (operator) {
    case "min":
    case "max":
      push(1, 0, ...operator === "min" ? [1, 0] : [0, 1]);
      code.op(`${prefix}.${mnemonic("less", from)}`);
      return code.op("select");
    case "select":
      push(1, 2, 0);
      return code.op("select");
    case "neg":
      if (!isFloat(from)) code.constant(from, 0);
      push(0);
      return code.op(isFloat(from) ? `${prefix}.neg` : "i32.sub");
    case "not":
      push(0);
      if (from !== "bool") code.constant(from, -1);
      return code.op(from === "bool" ? "i32.eqz" : "i32.xor");
    case "convert":
      push(0);
      return convert(code, from, result.type);
    case "bitcast":
      push(0);
      return code.op(`${scalarPrefix(result.type)}.reinterpret_${prefix}`);
    case "highWord":
    case "lowWord":
      push(0);
      code.op("i64.reinterpret_f64");
      code.longConstant(operator === "highWord" ? 32 : 0);
      code.op("i64.shr_u");
      return code.op("i32.wrap_i64");
    case "fromWords":
      push(0);
      code.op("i64.extend_i32_u");
      code.longConstant(32);
      code.op("i64.shl");
      push(1);
      code.op("i64.extend_i32_u");
      code.op("i64.or");
      return code.op("f64.reinterpret_i64");
    default:
      push(...args.keys());
      return code.op(`${prefix}.${mnemonic(operator, from)}`);
  }
}
