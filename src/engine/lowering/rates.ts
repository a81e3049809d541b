// A draw swallows NaN: `poisson(NaN)` counts nothing, and `rand() < NaN` never holds. So the check
// of states cannot see a rate that has failed, and each such draw gets a check of its own.

import { ir } from "../../../kernels/mod.ts";
import { type ElementProgram, referenceOf } from "../../equations/internal.ts";

/** The check of one argument of a draw. */
export interface RateCheck {
  readonly rate: ir.Expr;
  /** The test of the rate's value. Only where it holds can any of `checks`. */
  readonly fails: (value: ir.Expr) => ir.Expr;
  /** Model expressions that hold where the rate counts and is bad. The first gives its name. */
  readonly checks: readonly { readonly name: string; readonly isBad: ir.Expr }[];
}

const isNotANumber = (value: ir.Expr): ir.Expr => ir.notEqual(value, value);
const isNotFinite = (value: ir.Expr): ir.Expr => ir.not(ir.finite(value));

function isUniform(expr: ir.Expr): boolean {
  const reference = referenceOf(expr);
  return reference?.kind === "random" && reference.distribution === "uniform";
}

/** The outermost variables and subexpressions of the element that `expr` is made of. */
function namedParts({ subexpressions, variables }: ElementProgram, expr: ir.Expr) {
  const names = new Map<ir.Expr, string>([
    ...[...subexpressions].map(([name, { value }]) => [value, name] as const),
    ...[...variables].map(([name, { symbol }]) => [symbol, name] as const),
  ]);
  const parts = new Set([expr]);
  for (const part of parts) {
    if (!names.has(part)) ir.argumentsOf(part).forEach((argument) => parts.add(argument));
  }
  return [...parts].filter((part) => names.has(part) && ir.isFloat(part.type))
    .map((value) => ({ name: names.get(value)!, value }));
}

/** The checks of one node, if it is a draw. */
function checksOfDraw(
  program: ElementProgram,
  expr: ir.Expr,
  hasDraw: (expr: ir.Expr) => boolean,
): RateCheck[] {
  const checks = (
    rate: ir.Expr,
    fails: typeof isNotFinite,
    name: string,
  ): RateCheck[] => [{
    rate,
    fails,
    checks: [
      ...namedParts(program, rate).map(({ name, value }) => (
        { name, isBad: ir.and(fails(rate), fails(value)) }
      )),
      { name, isBad: fails(rate) },
    ],
  }];
  if (expr.kind === "external" && !program.series.has(expr.name)) {
    const [first, second] = expr.args;
    if (expr.name !== "binomial") return checks(first, isNotFinite, "rate");
    return [
      ...checks(first, isNotFinite, "trials"),
      ...checks(second, isNotANumber, "probability"),
    ];
  }
  if (expr.kind !== "operation" || !["less", "lessEqual"].includes(expr.operator)) return [];
  const others = expr.args.filter((side) => !hasDraw(side));
  return others.flatMap((other) => checks(other, isNotANumber, "probability"));
}

/** The condition under which an argument counts, as only one side of a `where` does. */
function counts(expr: ir.Expr, position: number, hasDraw: (expr: ir.Expr) => boolean): ir.Expr {
  if (expr.kind !== "operation") return ir.TRUE;
  const { operator, type, args } = expr;
  if (operator === "select" && position > 0) return position === 1 ? args[0] : ir.not(args[0]);
  if (type !== "bool" || (operator !== "and" && operator !== "or")) return ir.TRUE;
  const other = args[1 - position];
  return hasDraw(other) && position === 0 ? ir.TRUE : operator === "and" ? other : ir.not(other);
}

/** The checks of all draws in an expression. */
export function rateChecks(program: ElementProgram, root: ir.Expr): RateCheck[] {
  const hasDraw = ir.containing(isUniform);
  if (!hasDraw(root)) return [];
  const reached = new Map<ir.Expr, ir.Expr>([[root, ir.TRUE]]);
  return [...ir.nodesOf(root)].filter(hasDraw).reverse().flatMap((expr) => {
    const here = reached.get(expr)!;
    ir.argumentsOf(expr).forEach((argument, position) => {
      const through = ir.and(here, counts(expr, position, hasDraw));
      reached.set(argument, ir.or(reached.get(argument) ?? ir.FALSE, through));
    });
    return checksOfDraw(program, expr, hasDraw)
      .map((each) => ({
        ...each,
        checks: each.checks.map(({ name, isBad }) => ({ name, isBad: ir.and(here, isBad) })),
      }));
  });
}
