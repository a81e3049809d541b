// The time grows without bound, and after 1,000 s an f32 no longer tells one step of 0.1 ms from the
// next. What reads only the time is computed in f64 anyway. This finds where variables meet it.

import { ir } from "../../../kernels/mod.ts";
import type { Scales } from "./scales.ts";

/** Operations whose result is small beside their arguments, so that late digits decide it. */
const RESOLVING: readonly ir.Operator[] = [
  "sub",
  "less",
  "lessEqual",
  "equal",
  "notEqual",
  "floor",
  "ceil",
  "trunc",
  "sin",
  "cos",
  "tan",
];

/** A function that tells whether an expression grows with the time. `t - lastspike` does not. */
export function clockTest(scales: Scales): (expr: ir.Expr) => boolean {
  const grows: (expr: ir.Expr) => boolean = ir.memoized((expr) => {
    if (expr.kind === "symbol") return scales(expr).kind === "clock";
    if (expr.kind !== "operation") return false;
    const [a, b, c] = expr.args.map((argument) => grows(argument));
    switch (expr.operator) {
      case "sub":
        return a !== b;
      case "add":
      case "mul":
      case "max":
        return a || b;
      case "min":
        return a && b;
      case "div":
      case "neg":
      case "abs":
      case "floor":
      case "ceil":
      case "trunc":
        return a;
      case "select":
        return b || c;
      default:
        return false;
    }
  });
  return grows;
}

/** The parts of an expression that need the last digits of a time. */
export function readingsOf(root: ir.Expr, grows: (expr: ir.Expr) => boolean): ir.Expr[] {
  return [...ir.nodesOf(root)].filter((expr) =>
    expr.kind === "operation" && RESOLVING.includes(expr.operator) &&
    expr.args.some((argument) => grows(argument))
  );
}
