// Functions of every element of an array, in place.

import * as ir from "../ir/mod.ts";
import type { Expr, FloatType, MathFunction, Routine } from "../ir/mod.ts";

const direct = (name: MathFunction) => (x: Expr): Expr => ir.apply(name, x);

/** In f64, where the reduction of a large angle loses less. */
const widened = (name: MathFunction) => (x: Expr): Expr =>
  ir.convert(x.type, ir.apply(name, ir.convert("f64", x)));

function log2(x: Expr): Expr {
  const scaled = ir.mul(ir.log(ir.convert("f64", x)), Math.LOG2E);
  // A power of two must give a whole number, and the product may miss it by a rounding.
  const whole = ir.floor(ir.add(scaled, 0.5));
  const isWhole = ir.less(ir.abs(ir.sub(scaled, whole)), ir.mul(ir.abs(whole), 2 * Number.EPSILON));
  return ir.convert(x.type, ir.select(isWhole, whole, scaled));
}

const FORMULAS = {
  sqrt: ir.sqrt,
  exp: direct("exp"),
  expm1: direct("expm1"),
  exprel: direct("exprel"),
  log: direct("log"),
  log1p: direct("log1p"),
  log10: direct("log10"),
  log2,
  sin: widened("sin"),
  cos: widened("cos"),
  tan: widened("tan"),
  arcsin: direct("arcsin"),
  arccos: direct("arccos"),
  arctan: direct("arctan"),
  sinh: direct("sinh"),
  cosh: direct("cosh"),
  tanh: direct("tanh"),
  sigmoid: (x: Expr): Expr => ir.div(1, ir.add(ir.exp(ir.neg(x)), 1)),
  softplus: (x: Expr): Expr => ir.add(ir.max(x, 0), ir.apply("log1p", ir.exp(ir.neg(ir.abs(x))))),
};

/** The name of an elementwise function. */
export type Formula = keyof typeof FORMULAS;

/** Replaces each of `count` elements at `address` by the function of it. */
export function formulaMapper(formula: Formula, type: FloatType): Routine {
  return ir.routine(formula, { address: "u32", count: "u32" }, (code, { address, count }) => {
    const values = ir.bufferAt(type, address);
    code.forEach(
      0,
      count,
      (at) => code.store(values, at, FORMULAS[formula](code.load(values, at))),
    );
  });
}

/** As `Math.max`: NaN on either side comes through, and 0 is above -0. */
function max(a: Expr, b: Expr): Expr {
  const needsSum = ir.or(ir.notEqual(b, b), ir.and(ir.equal(a, 0), ir.equal(b, 0)));
  return ir.select(needsSum, ir.add(a, b), ir.max(a, b));
}

const min = (a: Expr, b: Expr): Expr => ir.neg(max(ir.neg(a), ir.neg(b)));

const OPERATORS = { add: ir.add, sub: ir.sub, mul: ir.mul, div: ir.div, min, max };

/** The name of an operation on two elements. */
export type PairOperator = keyof typeof OPERATORS;

/** Combines each of `count` elements at `left`, in place, with its partner at `right`. */
export function pairMapper(operator: PairOperator, type: FloatType): Routine {
  return ir.routine(operator, { left: "u32", right: "u32", count: "u32" }, (code, given) => {
    const [left, right] = [given.left, given.right].map((address) => ir.bufferAt(type, address));
    code.forEach(0, given.count, (at) => {
      code.store(left, at, OPERATORS[operator](code.load(left, at), code.load(right, at)));
    });
  });
}
