// Walks over expression graphs. Each shared node is visited once.

import type { Expr, IrSymbol, Operation, Primitive } from "./expression.ts";
import { apply, isMathFunction } from "./functions.ts";
import { convert, primitive, usually, withSlope } from "./operators.ts";

/** The arguments of an operation or external call; none for a leaf. */
export function argumentsOf(expr: Expr): readonly Expr[] {
  return "args" in expr ? expr.args : [];
}

/** Makes a recursive function on expressions remember its results. */
export function memoized<Result>(compute: (expr: Expr) => Result): (expr: Expr) => Result {
  const results = new Map<Expr, Result>();
  return (expr) => {
    let result = results.get(expr);
    if (result === undefined && !results.has(expr)) results.set(expr, result = compute(expr));
    return result as Result;
  };
}

/** The same operation on other arguments, simplified again. */
export function rebuild({ operator, type }: Omit<Operation, "args">, args: readonly Expr[]): Expr {
  if (isMathFunction(operator)) return apply(operator, ...args);
  if (operator === "usually") return usually(args[0], args[1], args[2]);
  if (operator === "withSlope") return withSlope(args[0], args[1], args[2]);
  if (operator === "convert") return convert(type, args[0]);
  if (operator === "firstRandomWord" || operator === "secondRandomWord") {
    return { kind: "operation", type, operator, args };
  }
  return primitive(operator as Primitive, type, args);
}

/** `expr` with `map` applied to each of its arguments. */
export function mapArguments(expr: Expr, map: (argument: Expr) => Expr): Expr {
  if (expr.kind === "constant" || expr.kind === "symbol") return expr;
  const args = expr.args.map((argument) => map(argument));
  if (args.every((argument, k) => argument === expr.args[k])) return expr;
  return expr.kind === "external" ? { ...expr, args } : rebuild(expr, args);
}

/**
 * A function that rebuilds expressions from the leaves up. `replace` sees each node after its
 * arguments, and returns what stands in for it, or nothing to keep it.
 */
export function rewriter(replace: (expr: Expr) => Expr | undefined): (expr: Expr) => Expr {
  const rewrite: (expr: Expr) => Expr = memoized((expr) => {
    const rebuilt = mapArguments(expr, rewrite);
    // A node that simplified to one of its parts has been through `replace` already.
    if (rebuilt !== expr && results.has(rebuilt)) return rebuilt;
    const result = replace(rebuilt) ?? rebuilt;
    results.add(result);
    return result;
  });
  const results = new Set<Expr>();
  return rewrite;
}

/** A function that puts values in place of symbols, all at once. */
export function substituter(values: ReadonlyMap<Expr, Expr>): (expr: Expr) => Expr {
  const substitute: (expr: Expr) => Expr = memoized((expr) =>
    values.get(expr) ?? mapArguments(expr, substitute)
  );
  return substitute;
}

/** A function that tells whether `test` holds for an expression or any part of it. */
export function containing(test: (expr: Expr) => boolean): (expr: Expr) => boolean {
  const contains: (expr: Expr) => boolean = memoized((expr) =>
    test(expr) || argumentsOf(expr).some((argument) => contains(argument))
  );
  return contains;
}

/** Every node of the expressions, each after its arguments. */
export function nodesOf(...roots: Expr[]): Set<Expr> {
  const nodes = new Set<Expr>();
  const visit = (expr: Expr): void => {
    if (nodes.has(expr)) return;
    argumentsOf(expr).forEach(visit);
    nodes.add(expr);
  };
  roots.forEach(visit);
  return nodes;
}

/** The symbols that the expressions read. */
export function symbolsOf(...roots: Expr[]): IrSymbol[] {
  return [...nodesOf(...roots)].filter((node) => node.kind === "symbol");
}
