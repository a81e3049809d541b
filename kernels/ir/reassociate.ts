// Gathers the constants of sums and products, which equations with units are full of. This changes
// roundings, so it leaves alone whatever feeds a comparison or a rounding function.

import { constant, type Expr, isFloat, type Operator } from "./expression.ts";
import { isMathFunction } from "./functions.ts";
import { add, div, mul, neg, sub } from "./operators.ts";
import { mapArguments, memoized } from "./rewrite.ts";

/** offset + Σ coefficient · term. */
interface Sum {
  readonly offset: number;
  readonly terms: ReadonlyMap<Expr, number>;
  /** A factor on all of the above, kept outside so that differences cancel as they were written. */
  readonly factor: number;
}

const DISCONTINUOUS: readonly Operator[] = ["floor", "ceil", "trunc", "convert"];

const single = (term: Expr, factor = 1): Sum => ({
  offset: 0,
  terms: new Map([[term, 1]]),
  factor,
});

/** The sum without its factor. */
function core({ offset, terms }: Sum, like: Expr): Expr {
  let total: Expr = constant(like.type, offset);
  // Positive terms first, to save a negation.
  for (const [term, scale] of terms) if (scale > 0) total = add(total, mul(term, scale));
  for (const [term, scale] of terms) if (!(scale > 0)) total = sub(total, mul(term, -scale));
  return total;
}

function scaled(value: Expr, factor: number): Expr {
  if (factor === -1) return neg(value);
  const [other, slow] = value.kind === "operation" && value.operator === "mul" ? value.args : [];
  // A function's result comes late, so the factor goes to what waits for it.
  const isLate = factor !== 1 && slow?.kind === "operation" && isMathFunction(slow.operator);
  return isLate ? mul(mul(other, factor), slow) : mul(value, factor);
}

/** A function that rewrites float expressions to need fewer operations. */
export function reassociator(): (expr: Expr) => Expr {
  const cores = new Map<Sum["terms"], Map<number, Expr>>();
  const coreOf = (expr: Expr): Expr => {
    const sum = analyse(expr);
    const byOffset = cores.get(sum.terms) ?? new Map<number, Expr>();
    cores.set(sum.terms, byOffset);
    if (!byOffset.has(sum.offset)) byOffset.set(sum.offset, core(sum, expr));
    return byOffset.get(sum.offset)!;
  };
  const simplify = memoized((expr) =>
    isFloat(expr.type) ? scaled(coreOf(expr), analyse(expr).factor) : expr
  );

  function combine(left: Expr, right: Expr, direction: number): Sum {
    const [first, second] = [analyse(left), analyse(right)];
    const shared = Math.abs(first.factor) === Math.abs(second.factor) && first.factor !== 0;
    const factor = shared ? Math.abs(first.factor) : 1;
    const terms = new Map<Expr, number>();
    let offset = 0;
    for (const [side, weight] of [[left, 1], [right, direction]] as const) {
      const scale = weight * analyse(side).factor / factor;
      const flat = Math.abs(scale) === 1 || analyse(side).terms.size === 0;
      const part = flat ? analyse(side) : single(coreOf(side));
      offset += scale * part.offset;
      for (const [term, own] of part.terms) terms.set(term, (terms.get(term) ?? 0) + scale * own);
    }
    return { offset, terms, factor };
  }

  const analyse: (expr: Expr) => Sum = memoized((expr) => {
    if (expr.kind === "constant") return { offset: expr.value, terms: new Map(), factor: 1 };
    if (expr.kind !== "operation" || DISCONTINUOUS.includes(expr.operator)) return single(expr);
    const [a, b] = expr.args;
    const times = (side: Expr, factor: number): Sum => ({
      ...analyse(side),
      factor: analyse(side).factor * factor,
    });
    switch (expr.operator) {
      case "add":
        return combine(a, b, 1);
      case "sub":
        return combine(a, b, -1);
      case "neg":
        return times(a, -1);
      case "mul":
        if (a.kind === "constant") return times(b, a.value);
        if (b.kind === "constant") return times(a, b.value);
        return single(mul(coreOf(a), coreOf(b)), analyse(a).factor * analyse(b).factor);
      case "div":
        if (b.kind === "constant") return times(a, 1 / b.value);
        return single(div(coreOf(a), coreOf(b)), analyse(a).factor / analyse(b).factor);
      default:
        return single(mapArguments(expr, simplify));
    }
  });
  return simplify;
}
