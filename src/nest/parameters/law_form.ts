// A law, split into its form and the numbers that shift and scale it.

import { ir } from "../../../kernels/mod.ts";
import type { Sampling } from "./parameter.ts";

/** Builds one sample from the draws that it asks for. */
export type SampleOf = (draw: Sampling["draw"]) => ir.Expr;

/** One sample as an expression of symbols, which stand for draws and for numbers. */
export interface LawForm {
  readonly sample: ir.Expr;
  readonly draws: readonly { readonly symbol: ir.Expr; readonly kind: string }[];
  readonly numbers: readonly { readonly symbol: ir.Expr; readonly value: number }[];
  /** Two laws share it only if they differ in nothing but those numbers. */
  readonly text: string;
}

/** These give the same bits whether an operand is compiled in or loaded. */
const ARITHMETIC: readonly string[] = ["add", "sub", "mul"];

function textOf(root: ir.Expr): string {
  const lines = new Map<ir.Expr, number>();
  return [...ir.nodesOf(root)].map((node, line) => {
    lines.set(node, line);
    const what = node.kind === "constant"
      ? Object.is(node.value, -0) ? "-0" : node.value
      : node.kind === "operation"
      ? node.operator
      : node.name;
    return `${node.type} ${what} ${ir.argumentsOf(node).map((argument) => lines.get(argument))}`;
  }).join("\n");
}

/** The form of a law. */
export function formOf(sampleOf: SampleOf): LawForm {
  const draws: { symbol: ir.Expr; kind: string }[] = [];
  const numbers: { symbol: ir.Expr; value: number }[] = [];
  const whole = sampleOf((kind) => {
    const symbol = ir.symbol(`${kind} ${draws.length}`, "f64");
    draws.push({ symbol, kind });
    return symbol;
  });
  const named = ({ value }: ir.Constant): ir.Expr => {
    const symbol = ir.symbol(`number ${numbers.length}`, "f64");
    numbers.push({ symbol, value });
    return symbol;
  };
  const loosened: (expr: ir.Expr) => ir.Expr = ir.memoized((expr) => {
    const isLoose = expr.kind === "operation" && expr.type === "f64" &&
      ARITHMETIC.includes(expr.operator);
    return ir.mapArguments(
      expr,
      (argument) => isLoose && argument.kind === "constant" ? named(argument) : loosened(argument),
    );
  });
  const sample = loosened(whole);
  return { sample, draws, numbers, text: `${draws.length} ${numbers.length}\n${textOf(sample)}` };
}
