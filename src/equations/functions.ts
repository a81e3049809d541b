// The functions that equations can call.

import * as ir from "../../kernels/ir/mod.ts";
import { Dimension, DIMENSIONLESS, scalarIn, SI, unitIn } from "../units/internal.ts";
import type { Callable, Scope } from "./lower.ts";
import { type Argument, condition, joinedType, measured, numeric, type Term } from "./term.ts";

/** The dimension of `t`. */
export const TIME: Dimension = new Dimension({ s: 1 });

function pure(value: ir.Expr, type: Term["type"] = "float"): Term {
  return { value, dimension: DIMENSIONLESS, type };
}

function ofNumber(
  name: string,
  compute: (x: ir.Expr, scope: Scope) => ir.Expr,
  type?: Term["type"],
): [string, Callable] {
  const what = `the argument of ${name}`;
  return [name, {
    arity: 1,
    lower: ([x], scope) => pure(compute(measured(x, DIMENSIONLESS, what), scope), type),
  }];
}

/** The arguments share a dimension, which is that of the result. */
function alike(name: string, args: readonly Argument[], compute: Combine): Term {
  const { dimension } = args[0];
  const values = args.map((each) =>
    measured(each, dimension, `like the first, this value of ${name}`)
  );
  return { value: compute(...values), dimension, type: joinedType(...args) };
}

type Combine = (...values: ir.Expr[]) => ir.Expr;

function ofAlike(name: string, arity: number, compute: Combine): [string, Callable] {
  return [name, { arity, lower: (args) => alike(name, args, compute) }];
}

/** A quantity is rounded to whole SI units, whatever system it is held in. */
function rounding(round: Combine): Callable {
  return {
    arity: 1,
    lower([x], { system }) {
      const { dimension } = x;
      const one = scalarIn(system, unitIn(SI, dimension), dimension, "A unit");
      const value = ir.mul(round(ir.div(numeric(x), one)), one);
      return { value, dimension, type: dimension.isDimensionless ? "integer" : "float" };
    },
  };
}

function timestep([time, step]: readonly Argument[]): Term {
  const [t, dt] = [time, step].map((each) => measured(each, TIME, "an argument of timestep"));
  // 0.3 / 0.1 is 2.9999999999999996, so a plain quotient would lose a step.
  return pure(ir.trunc(ir.div(ir.add(t, ir.mul(1e-3, dt)), dt)), "integer");
}

function where([test, ...sides]: readonly Argument[]): Term {
  return alike("where", sides, (a, b) => ir.select(condition(test), a, b));
}

function squareRoot([x]: readonly Argument[]): Term {
  return { value: ir.sqrt(numeric(x)), dimension: x.dimension.pow(0.5), type: "float" };
}

function poisson(mean: ir.Expr, scope: Scope): ir.Expr {
  return ir.external("poisson", "f64", [mean, scope.draw("uniform")]);
}

/** The number of successes in so many trials of one chance. Only synapses have it. */
export const BINOMIAL: Callable = {
  arity: 2,
  lower(args, scope) {
    const values = args.map((each) => measured(each, DIMENSIONLESS, "an argument of binomial"));
    return pure(ir.external("binomial", "f64", [...values, scope.draw("uniform")]), "integer");
  },
};

// deno-fmt-ignore
const TRANSCENDENTAL: readonly ir.MathFunction[] = [
  "exp", "expm1", "exprel", "log", "log1p", "log10",
  "sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan",
];

/** Every function by its name. */
export const FUNCTIONS: ReadonlyMap<string, Callable> = new Map<string, Callable>([
  ...TRANSCENDENTAL.map((name) => ofNumber(name, (x) => ir.apply(name, x))),
  ofNumber("int", ir.trunc, "integer"),
  ofNumber("poisson", poisson, "integer"),
  ofAlike("abs", 1, ir.abs),
  ofAlike("clip", 3, ir.clamp),
  ofAlike("min", 2, ir.min),
  ofAlike("max", 2, ir.max),
  ["where", { arity: 3, lower: where }],
  ["floor", rounding(ir.floor)],
  ["ceil", rounding(ir.ceil)],
  ["sqrt", { arity: 1, lower: squareRoot }],
  ["sign", { arity: 1, lower: ([x]) => pure(ir.sign(numeric(x)), "integer") }],
  ["timestep", { arity: 2, lower: timestep }],
  ["rand", { arity: 0, lower: (_, scope) => pure(scope.draw("uniform")) }],
  ["randn", { arity: 0, lower: (_, scope) => pure(scope.draw("normal")) }],
]);
