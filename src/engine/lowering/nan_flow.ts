// Whether a variable that is NaN stays so through some statements, so that one check after them serves.

import { ir } from "../../../kernels/mod.ts";
import type { Assignment, VariableReference } from "../../equations/internal.ts";

/** The operations that give NaN if any argument is. `min` and `max` do so only for the first. */
const STRICT: readonly ir.Operator[] = ["add", "sub", "mul", "div", "neg", "abs"];

function passesOn(symbol: ir.Expr): (expr: ir.Expr) => boolean {
  const passes: (expr: ir.Expr) => boolean = ir.memoized((expr) => {
    if (expr.kind !== "operation") return expr === symbol;
    const { operator, args } = expr;
    if (operator === "min" || operator === "max") return passes(args[0]);
    return STRICT.includes(operator) && args.some((argument) => passes(argument));
  });
  return passes;
}

/** The variables that statements assign to, and leave NaN if they were. `bind` puts in constants. */
export function keepingNaN(
  statements: readonly Assignment[],
  bind: (expr: ir.Expr) => ir.Expr,
): string[] {
  return [...new Set(statements.map(({ target }) => target))].filter((symbol) => {
    const passes = passesOn(symbol);
    return statements.every(({ target, value }) => target !== symbol || passes(bind(value)));
  }).map(({ reference }) => (reference as VariableReference).name);
}
