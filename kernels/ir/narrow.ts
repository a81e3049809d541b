import { type Expr, isFloat } from "./expression.ts";
import { convert } from "./operators.ts";
import { containing, memoized, rebuild } from "./rewrite.ts";

/**
 * A function that moves f64 expressions to f32. Parts that read no f32 value, such as functions of
 * time alone, stay in f64 and are rounded once, unless `everything` is set for a target without f64.
 */
export function narrower(everything: boolean): (expr: Expr) => Expr {
  const isNarrow = containing((expr) => expr.type === "f32" || (everything && isFloat(expr.type)));
  const narrow: (expr: Expr) => Expr = memoized((expr) => {
    const type = expr.type === "f64" ? "f32" : expr.type;
    if (expr.kind !== "operation" || !isNarrow(expr)) return convert(type, expr);
    if (expr.operator === "convert" && expr.args[0].type === type) return expr.args[0];
    return rebuild({ ...expr, type }, expr.args.map((argument) => narrow(argument)));
  });
  return narrow;
}
