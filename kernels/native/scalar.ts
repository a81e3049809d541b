// Operations on single values, as C. The names of the IR's types are defined in the prelude.

import { INFIX } from "../ir/infix.ts";
import { type Access, type Expr, isFloat, type Operator, type ScalarType } from "../ir/mod.ts";

/** The C type of one value. */
export const scalarType = (type: ScalarType): string => type === "bool" ? "u32" : type;

/** A constant with all its bits. */
export function literal(type: ScalarType, value: number): string {
  if (!isFloat(type)) return type === "i32" ? `((i32)${value})` : `${value}u`;
  if (Number.isNaN(value)) return `((${type})__builtin_nan(""))`;
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const magnitude = Number.isFinite(value) ? Math.abs(value).toExponential() : "__builtin_inf()";
  return `((${type})${sign}${magnitude})`;
}

/** A constant, or the generated name of a symbol. */
export function atom(expr: Expr): string {
  return expr.kind === "constant"
    ? literal(expr.type, expr.value)
    : (expr as { name: string }).name;
}

/** The name of the pointer that lies at an address. */
export const farPointer = (slot: Expr): string => `far_${atom(slot)}`;

/** A pointer to an element. `m` is the start of the heap. */
export function pointer(
  { buffer: { element, address, lent, far } }: Access,
  index: string,
): string {
  const start = far ? farPointer(far) : lent ? "lent" : "m";
  return `((${element} *)(${start} + ${atom(address)}) + ${index})`;
}

/** The lowest value of an integer type, and the first float that is too high for it. */
export function rangeOf(type: ScalarType): readonly [number, number] {
  return type === "i32" ? [-0x80000000, 0x80000000] : [0, 0x100000000];
}

function convert(from: ScalarType, to: ScalarType, a: string): string {
  if (!isFloat(from) || isFloat(to)) return `(${to})${a}`;
  const [least, beyond] = rangeOf(to);
  return `${a} >= ${literal(from, beyond)} ? ${literal(to, beyond - 1)} : ` +
    `${a} > ${literal(from, least)} ? (${to})${a} : ${a} == ${a} ? ${literal(to, least)} : 0`;
}

/** An operation that gives a `type`, on operands of which the first is a `from`. */
export function scalarOperation(
  operator: Operator,
  type: ScalarType,
  from: ScalarType,
  [a, b, c]: readonly string[],
): string {
  if (INFIX[operator]) return `${a} ${INFIX[operator]} ${b}`;
  const suffix = type === "f32" ? "f" : "";
  switch (operator) {
    case "neg":
      return `-${a}`;
    case "not":
      return type === "bool" ? `!${a}` : `~${a}`;
    case "abs":
      return `__builtin_fabs${suffix}(${a})`;
    case "min":
      return `${b} < ${a} ? ${b} : ${a}`;
    case "max":
      return `${a} < ${b} ? ${b} : ${a}`;
    case "shiftLeft":
      return `(${type})((u32)${a} << (${b} & 31))`;
    case "shiftRight":
      return `${a} >> (${b} & 31)`;
    case "popcount":
      return `__builtin_popcount(${a})`;
    case "trailingZeros":
      return `${a} ? __builtin_ctz(${a}) : 32`;
    case "select":
      return `${a} ? ${b} : ${c}`;
    case "convert":
      return convert(from, type, a);
    case "bitcast":
      return `BITCAST(${from}, ${type}, ${a})`;
    case "highWord":
    case "lowWord":
      return `(u32)(BITCAST(f64, u64, ${a}) >> ${operator === "highWord" ? 32 : 0})`;
    case "fromWords":
      return `BITCAST(u64, f64, (u64)${a} << 32 | ${b})`;
    default:
      // sqrt, floor, ceil and trunc.
      return `__builtin_${operator}${suffix}(${a})`;
  }
}
