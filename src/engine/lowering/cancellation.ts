// Forms that lose all their digits in f32 where a small number meets a 1.

import { ir } from "../../../kernels/mod.ts";
import { referenceOf } from "../../equations/internal.ts";
import { symbolFor } from "./place.ts";

/** The distance between two uniform draws in f32. */
const DRAW_STEP = 1 / (1 << 24);
/** Beyond the draws of any expression that a user can write. */
const FINER_DRAWS = 0x40000000;

function argumentsIf(expr: ir.Expr, operator: ir.Operator): readonly ir.Expr[] {
  return expr.kind === "operation" && expr.operator === operator ? expr.args : [];
}

/** In log(1 + eˣ) the power would also overflow long before the result does. */
function logOfOnePlus(term: ir.Expr): ir.Expr {
  const [x] = argumentsIf(term, "exp");
  if (x === undefined) return ir.apply("log1p", term);
  return ir.add(ir.max(x, 0), ir.apply("log1p", ir.exp(ir.neg(ir.abs(x)))));
}

/** `draw < chance`, which a second draw decides where the chance lies between two values of the first. */
function finely(comparison: ir.Expr, [draw, chance]: readonly ir.Expr[]): ir.Expr | undefined {
  const reference = draw && referenceOf(draw);
  if (reference?.kind !== "random" || reference.distribution !== "uniform") return undefined;
  const rest = ir.sub(chance, draw);
  const finer = symbolFor({ ...reference, draw: reference.draw + FINER_DRAWS });
  const isClear = ir.not(ir.and(comparison, ir.less(rest, DRAW_STEP)));
  return ir.usually(isClear, comparison, ir.less(ir.mul(finer, DRAW_STEP), rest));
}

/** A function that rewrites `1 - exp(x)`, `log(1 + x)` and `rand() < p` to hold for small x and p. */
export function cancellationRemover(): (expr: ir.Expr) => ir.Expr {
  return ir.rewriter((expr) => {
    const difference = argumentsIf(expr, "sub");
    const one = difference.findIndex((side) => ir.isConstant(side, 1));
    const [exponent] = one < 0 ? [] : argumentsIf(difference[1 - one], "exp");
    if (exponent) return ir.mul(ir.apply("expm1", exponent), one === 0 ? -1 : 1);
    const sum = argumentsIf(expr, "log").flatMap((argument) => argumentsIf(argument, "add"));
    const unit = sum.findIndex((side) => ir.isConstant(side, 1));
    return unit >= 0 ? logOfOnePlus(sum[1 - unit]) : finely(expr, argumentsIf(expr, "less"));
  });
}
