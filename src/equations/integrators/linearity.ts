// Tells linear expressions by their form, and takes them apart.

import * as ir from "../../../kernels/ir/mod.ts";

/** A function that tells whether an expression is a constant plus multiples of `variables`. */
export function linearIn(variables: readonly ir.Expr[]): (expr: ir.Expr) => boolean {
  const unknowns = new Set(variables);
  const degree: (expr: ir.Expr) => number = ir.memoized((expr) => {
    if (unknowns.has(expr)) return 1;
    const degrees = ir.argumentsOf(expr).map((argument) => degree(argument));
    if (degrees.every((each) => each === 0)) return 0;
    const [a, b] = degrees;
    switch (expr.kind === "operation" && expr.operator) {
      case "add":
      case "sub":
      case "neg":
      case "select":
        // A condition that reads a variable has an infinite degree already.
        return Math.max(...degrees);
      case "mul":
        return a + b;
      case "div":
        return b === 0 ? a : Infinity;
      default:
        return Infinity;
    }
  });
  return (expr) => degree(expr) <= 1;
}

/** A function that sets `variables` to zero. Of a linear expression that leaves the constant. */
export function zeroing(variables: readonly ir.Expr[]): (expr: ir.Expr) => ir.Expr {
  return ir.substituter(new Map(variables.map((each) => [each, ir.constant("f64", 0)])));
}
