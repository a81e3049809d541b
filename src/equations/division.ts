// Python's `//` and `%`, which divide exactly.

import * as ir from "../../kernels/ir/mod.ts";

/** 2²⁷ + 1, which splits an f64 into two halves (Veltkamp). */
const SPLITTER = 134217729;

/**
 * The quotient rounded down, and what remains. 0.5 / 0.1 rounds to 5 although 0.1 is a little more
 * than a tenth, so floor(a/b) alone would move the edges of a pulse `t % period` by a step.
 */
export function wholeDivision(a: ir.Expr, b: ir.Expr): { quotient: ir.Expr; remainder: ir.Expr } {
  const estimate = ir.floor(ir.div(a, b));
  const scaled = ir.mul(b, SPLITTER);
  const high = ir.sub(scaled, ir.sub(scaled, b));
  // Both products are exact for quotients below 2²⁶.
  const rest = ir.sub(ir.sub(a, ir.mul(estimate, high)), ir.mul(estimate, ir.sub(b, high)));
  const overshoots = ir.less(ir.mul(rest, ir.sign(b)), 0);
  return {
    quotient: ir.select(overshoots, ir.sub(estimate, 1), estimate),
    remainder: ir.select(overshoots, ir.add(rest, b), rest),
  };
}
