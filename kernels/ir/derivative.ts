import { constant, type Expr, isConstant, isFloat, type Operation } from "./expression.ts";
import { apply, exp, log, pow } from "./functions.ts";
import { abs, add, convert, div, less, mul, neg, select, sign, sqrt, sub } from "./operators.ts";
import { factorial, polynomial, series } from "./math/polynomial.ts";
import { memoized } from "./rewrite.ts";

/** The slope of a function of one argument, given the argument and the function's value. */
function slopeOf(expr: Operation, x: Expr): Expr | undefined {
  switch (expr.operator) {
    case "abs":
      return sign(x);
    case "sqrt":
      return div(0.5, expr);
    case "exp":
      return expr;
    case "expm1":
      return exp(x);
    case "exprel": {
      const taylor = series(12, (power) => (power + 1) / factorial(power + 2));
      return select(less(abs(x), 0.25), polynomial(x, taylor), div(sub(exp(x), expr), x));
    }
    case "log":
      return div(1, x);
    case "log1p":
      return div(1, add(x, 1));
    case "log10":
      return div(Math.LOG10E, x);
    case "sin":
      return apply("cos", x);
    case "cos":
      return neg(apply("sin", x));
    case "tan":
      return add(mul(expr, expr), 1);
    case "sinh":
      return apply("cosh", x);
    case "cosh":
      return apply("sinh", x);
    case "tanh":
      return sub(1, mul(expr, expr));
    case "arcsin":
      return div(1, sqrt(sub(1, mul(x, x))));
    case "arccos":
      return div(-1, sqrt(sub(1, mul(x, x))));
    case "arctan":
      return div(1, add(mul(x, x), 1));
    case "normalQuantile":
      return mul(exp(mul(expr, expr, 0.5)), Math.sqrt(2 * Math.PI));
    default:
      return undefined;
  }
}

function chainRule(expr: Operation, derive: (expr: Expr) => Expr): Expr {
  const [a, b, c] = expr.args;
  switch (expr.operator) {
    case "add":
      return add(derive(a), derive(b));
    case "sub":
      return sub(derive(a), derive(b));
    case "neg":
      return neg(derive(a));
    case "mul":
      return add(mul(derive(a), b), mul(a, derive(b)));
    case "div":
      return div(sub(derive(a), mul(expr, derive(b))), b);
    case "min":
      return select(less(b, a), derive(b), derive(a));
    case "max":
      return select(less(a, b), derive(b), derive(a));
    case "select":
    case "usually":
      return select(a, derive(b), derive(c));
    case "withSlope":
      return mul(c, derive(b));
    case "convert":
      return convert(expr.type, derive(a));
    case "pow":
      return add(mul(b, pow(a, sub(b, 1)), derive(a)), mul(expr, log(a), derive(b)));
    default:
      // What is left without a slope is piecewise constant.
      return mul(slopeOf(expr, a) ?? constant(expr.type, 0), isFloat(a.type) ? derive(a) : 0);
  }
}

/** A function that differentiates expressions with respect to `variable`. */
export function differentiator(variable: Expr): (expr: Expr) => Expr {
  const derive: (expr: Expr) => Expr = memoized((expr) => {
    if (expr === variable) return constant(expr.type, 1);
    const zero = constant(expr.type, 0);
    if (expr.kind !== "operation" || !isFloat(expr.type)) return zero;
    const unaffected = expr.args.every((argument) => isConstant(derive(argument), 0));
    return unaffected ? zero : chainRule(expr, derive);
  });
  return derive;
}
