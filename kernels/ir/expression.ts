// Expressions are immutable, pure and shared: a graph, not a tree. Memory is read and variables
// change only in statements (program.ts), so any expression may be moved or computed once.

/** The two floating-point types. */
export type FloatType = "f32" | "f64";
/** The type of an expression. Integers wrap. */
export type ScalarType = FloatType | "i32" | "u32" | "bool";

/** Operators that every printer implements. `fold.ts` states their exact meaning. */
export type Primitive =
  | "add"
  | "sub"
  | "mul"
  | "div"
  | "rem"
  | "neg"
  | "abs"
  | "min"
  | "max"
  | "sqrt"
  | "floor"
  | "ceil"
  | "trunc"
  | "and"
  | "or"
  | "xor"
  | "not"
  | "shiftLeft"
  | "shiftRight"
  | "popcount"
  | "trailingZeros"
  | "equal"
  | "notEqual"
  | "less"
  | "lessEqual"
  | "select"
  | "convert"
  | "bitcast"
  | "highWord"
  | "lowWord"
  | "fromWords";

/** Functions that are expanded into primitives before printing, so that all backends agree. */
export type MathFunction =
  | "exp"
  | "expm1"
  | "exprel"
  | "log"
  | "log1p"
  | "log10"
  | "pow"
  | "sin"
  | "cos"
  | "tan"
  | "sinh"
  | "cosh"
  | "tanh"
  | "arcsin"
  | "arccos"
  | "arctan"
  | "normalQuantile";

/** Operators between scalars and vectors. Only `vectorize` introduces them. */
export type LaneOperator = "splat" | "laneIndex" | "anyLane" | "allLanes" | "laneBits" | "laneSum";

/** Everything that an {@link Operation} can do. */
export type Operator =
  | Primitive
  | MathFunction
  | LaneOperator
  | "usually"
  | "withSlope"
  | "firstRandomWord"
  | "secondRandomWord";

/** A number, already rounded to its type. Booleans are 0 and 1. */
export interface Constant {
  /** What kind of node this is. */
  readonly kind: "constant";
  /** The type of its value. */
  readonly type: ScalarType;
  /** The number. */
  readonly value: number;
  /** Set on an address in a heap: that of the region which it points into. */
  readonly base?: number;
  /** It is the same for all SIMD lanes. */
  readonly varying?: undefined;
}

/** A value given from outside. Symbols are told apart by identity; names are never printed. */
export interface IrSymbol {
  /** What kind of node this is. */
  readonly kind: "symbol";
  /** The type of its value. */
  readonly type: ScalarType;
  /** For reading it in a debugger. */
  readonly name: string;
  /** Whether it has a value for each SIMD lane. */
  readonly varying?: boolean;
}

/** An operator applied to arguments. */
export interface Operation {
  /** What kind of node this is. */
  readonly kind: "operation";
  /** The type of its value. */
  readonly type: ScalarType;
  /** What is computed. */
  readonly operator: Operator;
  /** The arguments, in order. */
  readonly args: readonly Expr[];
  /** Whether it has a value for each SIMD lane. */
  readonly varying?: boolean;
}

/** A function that the IR does not know. Its owner replaces it before anything is compiled. */
export interface External {
  /** What kind of node this is. */
  readonly kind: "external";
  /** The type of its value. */
  readonly type: ScalarType;
  /** The name that its owner knows it by. */
  readonly name: string;
  /** The arguments, in order. */
  readonly args: readonly Expr[];
  /** It is the same for all SIMD lanes. */
  readonly varying?: undefined;
}

/** A typed, pure expression. */
export type Expr = Constant | IrSymbol | Operation | External;

/** An expression, or a number that takes the type of the operands beside it. */
export type Operand = Expr | number;

/** Whether `type` is f32 or f64. */
export function isFloat(type: ScalarType): type is FloatType {
  return type === "f32" || type === "f64";
}

/** `value` rounded or wrapped to `type`. */
export function constant(type: ScalarType, value: number): Constant {
  return { kind: "constant", type, value: roundTo(type, value) };
}

function roundTo(type: ScalarType, value: number): number {
  switch (type) {
    case "f32":
      return Math.fround(value);
    case "f64":
      return value;
    case "i32":
      return value | 0;
    case "u32":
      return value >>> 0;
    case "bool":
      return Number(value !== 0);
  }
}

/** The boolean constant true. */
export const TRUE: Constant = constant("bool", 1);
/** The boolean constant false. */
export const FALSE: Constant = constant("bool", 0);

/** A new symbol, distinct from every other. */
export function symbol(name: string, type: ScalarType): IrSymbol {
  return { kind: "symbol", type, name };
}

/** A call of a function that the caller will replace with `rewrite`. */
export function external(name: string, type: ScalarType, args: readonly Expr[]): External {
  return { kind: "external", type, name, args };
}

/** Whether `expr` is the constant `value`. */
export function isConstant(expr: Expr, value: number): boolean {
  return expr.kind === "constant" && expr.value === value;
}

/** Gives a number the type `type`, and checks that an expression has it. */
export function typed(type: ScalarType, operand: Operand): Expr {
  if (typeof operand === "number") return constant(type, operand);
  if (operand.type === type) return operand;
  throw new TypeError(`Expected an expression of type ${type}, found ${operand.type}.`);
}
