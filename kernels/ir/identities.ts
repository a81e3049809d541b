// Local simplifications, made whenever an operation is built. Multiplying by a constant zero gives
// zero even for an infinite factor: derivatives and sparse matrices depend on that.

import {
  constant,
  type Expr,
  isConstant,
  isFloat,
  type Primitive,
  type ScalarType,
} from "./expression.ts";

function argumentOf(expr: Expr, operator: Primitive): Expr | undefined {
  return expr.kind === "operation" && expr.operator === operator ? expr.args[0] : undefined;
}

/** An expression at hand that equals the operation, if there is one. */
export function identity(
  operator: Primitive,
  type: ScalarType,
  [a, b, c]: readonly Expr[],
): Expr | undefined {
  switch (operator) {
    case "add":
    case "xor":
      return isConstant(a, 0) ? b : isConstant(b, 0) ? a : undefined;
    case "sub":
    case "shiftLeft":
    case "shiftRight":
      return isConstant(b, 0) ? a : undefined;
    case "mul":
      if (isConstant(a, 0) || isConstant(b, 0)) return constant(type, 0);
      return isConstant(a, 1) ? b : isConstant(b, 1) ? a : undefined;
    case "div":
      return isConstant(b, 1) || isConstant(a, 0) ? a : undefined;
    case "max":
      return isConstant(b, -Infinity) ? a : undefined;
    case "min":
      return isConstant(b, Infinity) ? a : undefined;
    case "neg":
    case "not":
      return argumentOf(a, operator);
    case "and":
    case "or": {
      const ones = constant(type, -1).value;
      const [neutral, absorbing] = operator === "and" ? [ones, 0] : [0, ones];
      if (isConstant(b, neutral) || isConstant(a, absorbing) || a === b) return a;
      return isConstant(a, neutral) || isConstant(b, absorbing) ? b : undefined;
    }
    case "select":
      if (a.kind === "constant") return a.value ? b : c;
      return b === c || (c.kind === "constant" && isConstant(b, c.value)) ? b : undefined;
    case "convert": {
      if (a.type === type) return a;
      const original = argumentOf(a, "convert");
      const lossless = a.type === "f64" ||
        (!isFloat(a.type) && !isFloat(type) && a.type !== "bool");
      return lossless && original?.type === type ? original : undefined;
    }
    default:
      return undefined;
  }
}
