// The symbols of a program, one for each reference.

import { containing, type Expr } from "../../kernels/ir/mod.ts";
import type { ModelSymbol, Reference } from "./program.ts";

/** What `expr` stands for, if it is a symbol of a program. */
export function referenceOf(expr: Expr): Reference | undefined {
  return expr.kind === "symbol" ? (expr as Partial<ModelSymbol>).reference : undefined;
}

/** Whether `expr` reads a symbol whose reference passes `test`. */
export function reads(expr: Expr, test: (reference: Reference) => boolean): boolean {
  return containing((node) => {
    const reference = referenceOf(node);
    return reference !== undefined && test(reference);
  })(expr);
}

/** Whether `reference` is the time. */
export function isTime(reference: Reference | undefined): boolean {
  return reference?.kind === "builtin" && reference.name === "t";
}

/** Whether `reference` is a random number. */
export function isRandom(reference: Reference): boolean {
  return reference.kind === "random";
}

/** A function that gives equal references the same symbol. */
export function symbolTable(): (reference: Reference) => ModelSymbol {
  const symbols = new Map<string, ModelSymbol>();
  return (reference) => {
    const name = reference.kind === "random"
      ? `${reference.distribution} ${reference.draw}`
      : `${reference.side} ${reference.kind} ${reference.name}`;
    if (!symbols.has(name)) {
      const isBoolean = reference.kind === "builtin" && reference.name === "not_refractory";
      symbols.set(name, { kind: "symbol", type: isBoolean ? "bool" : "f64", name, reference });
    }
    return symbols.get(name)!;
  };
}
