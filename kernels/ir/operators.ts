// Builds primitive operations, checking types and folding constants on the way.

import {
  type Constant,
  constant,
  type Expr,
  isConstant,
  isFloat,
  type Operand,
  type Primitive,
  type ScalarType,
  typed,
} from "./expression.ts";
import { fold } from "./fold.ts";
import { identity } from "./identities.ts";

/** The operation, or something simpler that equals it. */
export function primitive(operator: Primitive, type: ScalarType, args: readonly Expr[]): Expr {
  if (args.every((argument): argument is Constant => argument.kind === "constant")) {
    return fold(operator, type, args);
  }
  if (operator === "sub" && isConstant(args[0], 0)) return primitive("neg", type, [args[1]]);
  return identity(operator, type, args) ?? { kind: "operation", type, operator, args };
}

/** Gives operands one type: that of the first expression among them, or f64. */
export function alike(...operands: Operand[]): Expr[] {
  const type = operands.find((operand) => typeof operand !== "number")?.type ?? "f64";
  return operands.map((operand) => typed(type, operand));
}

function chain(operator: Primitive, operands: Operand[]): Expr {
  return alike(...operands).reduce((left, right) => primitive(operator, left.type, [left, right]));
}

function unary(operator: Primitive, value: Expr): Expr {
  return primitive(operator, value.type, [value]);
}

// An integer divisor of zero acts as one, so that no expression can trap.
function quotient(operator: "div" | "rem", a: Operand, b: Operand): Expr {
  const [dividend, divisor] = alike(a, b);
  if (operator === "div" && isFloat(divisor.type)) return chain("div", [dividend, divisor]);
  return chain(operator, [typed("u32", dividend), max(divisor, 1)]);
}

function shift(operator: "shiftLeft" | "shiftRight", value: Expr, count: Operand): Expr {
  return primitive(operator, value.type, [value, convert("u32", count)]);
}

/** The sum, from left to right. */
export const add = (...terms: Operand[]): Expr => chain("add", terms);
/** `a - b`. */
export const sub = (a: Operand, b: Operand): Expr => chain("sub", [a, b]);
/** The product, from left to right. */
export const mul = (...factors: Operand[]): Expr => chain("mul", factors);
/** `a / b` of floats, or of u32 rounded down. */
export const div = (a: Operand, b: Operand): Expr => quotient("div", a, b);
/** The remainder of two u32. */
export const rem = (a: Operand, b: Operand): Expr => quotient("rem", a, b);
/** `-value`. */
export const neg = (value: Expr): Expr => unary("neg", value);
/** The magnitude of a float. */
export const abs = (value: Expr): Expr => unary("abs", value);
/** `b < a ? b : a`, so a NaN in `a` comes through. */
export const min = (a: Operand, b: Operand): Expr => chain("min", [a, b]);
/** `a < b ? b : a`, so a NaN in `a` comes through. */
export const max = (a: Operand, b: Operand): Expr => chain("max", [a, b]);
/** `value` held between two bounds. NaN stays NaN. */
export const clamp = (value: Expr, low: Operand, high: Operand): Expr => min(max(value, low), high);
/** The correctly rounded square root. */
export const sqrt = (value: Expr): Expr => unary("sqrt", value);
/** Rounds a float down. */
export const floor = (value: Expr): Expr => unary("floor", value);
/** Rounds a float up. */
export const ceil = (value: Expr): Expr => unary("ceil", value);
/** Rounds a float towards zero. */
export const trunc = (value: Expr): Expr => unary("trunc", value);

/** Logical on booleans, bitwise on integers. */
export const and = (...operands: Operand[]): Expr => chain("and", operands);
/** Logical on booleans, bitwise on integers. */
export const or = (...operands: Operand[]): Expr => chain("or", operands);
/** Logical on booleans, bitwise on integers. */
export const xor = (...operands: Operand[]): Expr => chain("xor", operands);
/** Logical on booleans, bitwise on integers. */
export const not = (value: Expr): Expr => unary("not", value);
/** Shifts by `count` modulo 32. */
export const shiftLeft = (value: Expr, count: Operand): Expr => shift("shiftLeft", value, count);
/** Shifts by `count` modulo 32, keeping the sign of an i32. */
export const shiftRight = (value: Expr, count: Operand): Expr => shift("shiftRight", value, count);
/** The number of set bits. */
export const popcount = (value: Expr): Expr => unary("popcount", value);
/** The position of the lowest set bit, or 32. */
export const trailingZeros = (value: Expr): Expr => unary("trailingZeros", value);

/** `a == b`, of numbers. */
export const equal = (a: Operand, b: Operand): Expr => primitive("equal", "bool", alike(a, b));
/** `a != b`, of numbers. */
export const notEqual = (a: Operand, b: Operand): Expr =>
  primitive("notEqual", "bool", alike(a, b));
/** `a < b`. */
export const less = (a: Operand, b: Operand): Expr => primitive("less", "bool", alike(a, b));
/** `a <= b`. */
export const lessEqual = (a: Operand, b: Operand): Expr =>
  primitive("lessEqual", "bool", alike(a, b));
/** `a > b`. */
export const greater = (a: Operand, b: Operand): Expr => less(b, a);
/** `a >= b`. */
export const greaterEqual = (a: Operand, b: Operand): Expr => lessEqual(b, a);

/** `condition ? whenTrue : whenFalse`. Both sides are computed. */
export function select(condition: Expr, whenTrue: Operand, whenFalse: Operand): Expr {
  const sides = alike(whenTrue, whenFalse);
  return primitive("select", sides[0].type, [typed("bool", condition), ...sides]);
}

/** Like {@link select}, but `otherwise` is computed only when some lane needs it. */
export function usually(condition: Expr, value: Expr, otherwise: Operand): Expr {
  const args = [typed("bool", condition), ...alike(value, otherwise)];
  if (condition.kind === "constant") return args[condition.value ? 1 : 2];
  return { kind: "operation", type: value.type, operator: "usually", args };
}

/** `value`, whose derivative with respect to `argument` is taken to be `slope`. */
export function withSlope(value: Expr, argument: Expr, slope: Expr): Expr {
  if (value.kind === "constant" && argument.kind === "constant") return value;
  const args = alike(value, argument, slope);
  return { kind: "operation", type: value.type, operator: "withSlope", args };
}

/** Changes type. Floats become integers towards zero, saturating, with NaN as 0. */
export function convert(type: ScalarType, value: Operand): Expr {
  if (typeof value === "number") return constant(type, value);
  if (type === "bool" && value.type !== "bool") return notEqual(value, 0);
  return primitive("convert", type, [value]);
}

/** The bits of an f32 as a u32, or the other way round. */
export function bitcast(value: Expr): Expr {
  if (value.type === "f32") return primitive("bitcast", "u32", [value]);
  return primitive("bitcast", "f32", [typed("u32", value)]);
}

/** The upper 32 bits of an f64. */
export const highWord = (value: Expr): Expr => primitive("highWord", "u32", [typed("f64", value)]);
/** The lower 32 bits of an f64. */
export const lowWord = (value: Expr): Expr => primitive("lowWord", "u32", [typed("f64", value)]);
/** The f64 with these upper and lower bits. */
export const fromWords = (high: Operand, low: Operand): Expr =>
  primitive("fromWords", "f64", [typed("u32", high), typed("u32", low)]);

/** Whether a float is neither infinite nor NaN. */
export const finite = (value: Expr): Expr => equal(sub(value, value), 0);

/** -1, 0 or 1. NaN stays NaN. */
export function sign(value: Expr): Expr {
  const one = constant(value.type, 1);
  return select(greater(value, 0), one, select(less(value, 0), neg(one), value));
}
