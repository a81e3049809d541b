// Mathematical functions stay whole, for derivatives and a change of precision, until scheduling.

import type { Expr, MathFunction, Operand, Operator } from "./expression.ts";
import * as exponential from "./math/exponential.ts";
import * as logarithm from "./math/logarithm.ts";
import { expandNormalQuantile } from "./math/normal_quantile.ts";
import * as trigonometric from "./math/trigonometric.ts";
import { alike } from "./operators.ts";

const EXPANSIONS: Record<MathFunction, (...args: Expr[]) => Expr> = {
  exp: exponential.expandExp,
  expm1: exponential.expandExpm1,
  exprel: exponential.expandExprel,
  sinh: exponential.expandSinh,
  cosh: exponential.expandCosh,
  tanh: exponential.expandTanh,
  log: logarithm.expandLog,
  log1p: logarithm.expandLog1p,
  log10: logarithm.expandLog10,
  pow: logarithm.expandPow,
  sin: trigonometric.expandSin,
  cos: trigonometric.expandCos,
  tan: trigonometric.expandTan,
  arcsin: trigonometric.expandArcsin,
  arccos: trigonometric.expandArccos,
  arctan: trigonometric.expandArctan,
  normalQuantile: expandNormalQuantile,
};

/** Whether `operator` is a function rather than a primitive. */
export function isMathFunction(operator: Operator): operator is MathFunction {
  return Object.hasOwn(EXPANSIONS, operator);
}

/** The function written out in primitives. */
export function expandFunction(name: MathFunction, args: readonly Expr[]): Expr {
  return EXPANSIONS[name](...args);
}

/** A function of floats. On constants it is computed at once, to the bits a kernel would give. */
export function apply(name: MathFunction, ...operands: Operand[]): Expr {
  const args = alike(...operands);
  if (args.every((argument) => argument.kind === "constant")) return expandFunction(name, args);
  return { kind: "operation", type: args[0].type, operator: name, args };
}

/** e^x. */
export const exp = (x: Operand): Expr => apply("exp", x);
/** (e^x − 1)/x, which is 1 at 0. */
export const exprel = (x: Operand): Expr => apply("exprel", x);
/** The natural logarithm. */
export const log = (x: Operand): Expr => apply("log", x);
/** base^exponent. */
export const pow = (base: Operand, exponent: Operand): Expr => apply("pow", base, exponent);
