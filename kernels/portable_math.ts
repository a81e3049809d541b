// The IR's functions for the host. `Math.exp` and its kin differ between JavaScript engines; these
// give the bits that an f64 kernel gives, everywhere.

import { apply, type MathFunction, routine } from "./ir/mod.ts";
import { compileJavaScript } from "./reference/backend.ts";

type Unary = (x: number) => number;

function compileOnFirstUse(name: MathFunction): (x: number, y?: number) => number {
  let compiled: ((x: number, y: number) => number) | undefined;
  return (x, y = 0) => {
    compiled ??= compileJavaScript(
      routine(
        name,
        { x: "f64", y: "f64" },
        (_, { x, y }) => name === "pow" ? apply(name, x, y) : apply(name, x),
      ),
    )(new ArrayBuffer(0));
    return compiled(x, y);
  };
}

/** e^x. */
export const exp: Unary = compileOnFirstUse("exp");
/** e^x − 1. */
export const expm1: Unary = compileOnFirstUse("expm1");
/** The natural logarithm. */
export const log: Unary = compileOnFirstUse("log");
/** ln(1 + x). */
export const log1p: Unary = compileOnFirstUse("log1p");
/** base^exponent. */
export const pow: (base: number, exponent: number) => number = compileOnFirstUse("pow");
/** The sine. */
export const sin: Unary = compileOnFirstUse("sin");
/** The cosine. */
export const cos: Unary = compileOnFirstUse("cos");
/** The hyperbolic tangent. */
export const tanh: Unary = compileOnFirstUse("tanh");
/** The inverse tangent. */
export const arctan: Unary = compileOnFirstUse("arctan");
