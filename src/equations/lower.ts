// Turns a syntax tree into the IR, checking units and types on the way.

import * as ir from "../../kernels/ir/mod.ts";
import { DIMENSIONLESS, type UnitSystem } from "../units/internal.ts";
import { wholeDivision } from "./division.ts";
import { modelError, quote, type Span, syntaxError, unitError } from "./errors.ts";
import { MAX_DEPTH } from "./limits.ts";
import type { RandomReference } from "./program.ts";
import { quotient } from "./singularity.ts";
import type { BinaryOperator, Name, Node } from "./syntax/tree.ts";
import {
  type Argument,
  booleanTerm,
  condition,
  depthOf,
  describe,
  joinedType,
  measured,
  numberTerm,
  numeric,
  type Term,
} from "./term.ts";

/** A function with its unit rule. */
export interface Callable {
  readonly arity: number;
  lower(args: readonly Argument[], scope: Scope): Term;
}

/** What gives the names in an expression their meaning. */
export interface Scope {
  readonly system: UnitSystem;
  read(name: Name): Term;
  callable(name: Name): Callable;
  /** A random number that no other call shares. */
  draw(distribution: RandomReference["distribution"]): ir.Expr;
  /** The value of `expr` if it reads nothing but parameters. */
  evaluate(expr: ir.Expr): number | undefined;
  /** Takes each exponent that is worked out from parameters once and for all. */
  readonly fixedExponents?: ir.Expr[];
}

const COMPARISONS = {
  "<": ir.less,
  "<=": ir.lessEqual,
  ">": ir.greater,
  ">=": ir.greaterEqual,
  "==": ir.equal,
  "!=": ir.notEqual,
};

function power(base: Argument, exponent: Argument, scope: Scope): Term {
  const value = measured(exponent, DIMENSIONLESS, "an exponent");
  // x**1 stays x, so that it counts as linear.
  const raise = (to: ir.Expr) => ir.isConstant(to, 1) ? numeric(base) : ir.pow(numeric(base), to);
  if (base.dimension.isDimensionless) {
    return { value: raise(value), dimension: DIMENSIONLESS, type: "float" };
  }
  const known = scope.evaluate(value);
  const dimension = known !== undefined && Math.abs(known) <= MAX_EXPONENT
    ? base.dimension.pow(known)
    : undefined;
  if (dimension?.exponents.every((each) => Math.abs(each) <= MAX_EXPONENT)) {
    if (value.kind !== "constant") scope.fixedExponents?.push(value);
    return { value: raise(ir.constant("f64", known!)), dimension, type: "float" };
  }
  throw unitError(
    exponent.span,
    `${describe(base)} has a unit, so its exponent must be a small constant, ` +
      `found ${quote(exponent.span)}.`,
  );
}

/** Keeps the powers in a dimension finite. */
const MAX_EXPONENT = 1000;

function binary(operator: BinaryOperator, args: Argument[], span: Span, scope: Scope): Term {
  const [left, right] = args;
  const [a, b] = args.map(numeric);
  const type = joinedType(left, right);
  const shared = (action: string) => {
    if (left.dimension === right.dimension) return left.dimension;
    throw unitError(span, `cannot ${action} ${describe(left)} and ${describe(right)}.`);
  };
  switch (operator) {
    case "and":
      return booleanTerm(ir.and(condition(left), condition(right)));
    case "or":
      return booleanTerm(ir.or(condition(left), condition(right)));
    case "+":
      return { value: ir.add(a, b), dimension: shared("add"), type };
    case "-":
      return { value: ir.sub(a, b), dimension: shared("subtract"), type };
    case "*":
      return { value: ir.mul(a, b), dimension: left.dimension.mul(right.dimension), type };
    case "/":
      return {
        value: quotient(a, b),
        dimension: left.dimension.div(right.dimension),
        type: "float",
      };
    case "//":
      shared("take the whole quotient of");
      return { value: wholeDivision(a, b).quotient, dimension: DIMENSIONLESS, type: "integer" };
    case "%": {
      const value = wholeDivision(a, b).remainder;
      return { value, dimension: shared("take the remainder of"), type };
    }
    case "**":
      return power(left, right, scope);
    default:
      shared("compare");
      return booleanTerm(COMPARISONS[operator](a, b));
  }
}

function combine(node: Node, args: Argument[], scope: Scope): Term {
  switch (node.kind) {
    case "number":
      return numberTerm(node.value);
    case "name":
      return scope.read(node);
    case "binary":
      return binary(node.operator, args, node, scope);
    case "unary": {
      const [operand] = args;
      if (node.operator === "not") return booleanTerm(ir.not(condition(operand)));
      const value = node.operator === "-" ? ir.neg(numeric(operand)) : numeric(operand);
      return { value, dimension: operand.dimension, type: joinedType(operand) };
    }
    case "call": {
      const { arity, lower } = scope.callable(node.callee);
      if (args.length === arity) return lower(args, scope);
      const expected = `${arity} argument${arity === 1 ? "" : "s"}`;
      throw modelError(node, `${node.callee.name} takes ${expected}, found ${args.length}.`);
    }
  }
}

/** Refuses a chain of operations that later passes could not walk. */
export function checkDepth(depth: number, span: Span): void {
  if (depth <= MAX_DEPTH) return;
  throw syntaxError(
    span,
    `with all that it reads written in, this is more than ${MAX_DEPTH} operations deep.`,
  );
}

/** The checked expression. */
export function lower(root: Node, scope: Scope): Argument {
  // The middle of a chained comparison is visited twice, and must draw its random numbers once.
  const done = new Map<Node, Argument>();
  function visit(node: Node): Argument {
    if (!done.has(node)) {
      const args = node.args.map(visit);
      const term = combine(node, args, scope);
      const { value, dimension, type } = term;
      checkDepth(depthOf(value), node);
      const tree = term.tree ??
        { node, args: args.map((each) => each.tree!), value: numeric(term) };
      done.set(node, { value, dimension, type, span: node, tree });
    }
    return done.get(node)!;
  }
  return visit(root);
}
