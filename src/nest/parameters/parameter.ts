// Values that are drawn anew for each node or connection.

import { ir } from "../../../kernels/mod.ts";
import { describeValue } from "../../../kernels/internal.ts";
import { Quantity, type QuantityLike } from "../../units/internal.ts";

/** A number in NEST's unit for the value, or a quantity. */
export type NumberLike = number | QuantityLike;

/** What a sample is made with. */
export interface Sampling {
  /** A fresh random number. */
  draw(kind: "uniform" | "normal"): ir.Expr;
  /** A number in the unit of the value that is being set. */
  read(value: NumberLike): number;
}

/** The workings of a parameter. */
export interface Law {
  sample(sampling: Sampling): ir.Expr;
  /** A sample between two bounds, where one draw can give that. */
  within?(sampling: Sampling, min: number, max: number): ir.Expr;
}

/**
 * A value that is drawn anew for each node or connection. It comes from `nest.random`, and its
 * methods stand for Python's operators.
 */
export interface Parameter {
  /** `this + other`. */
  add(other: Parameter | NumberLike): Parameter;
  /** `this - other`. */
  sub(other: Parameter | NumberLike): Parameter;
  /** `this * other`. */
  mul(other: Parameter | NumberLike): Parameter;
  /** `this / other`. */
  div(other: Parameter | number): Parameter;
  /** `this ** exponent`. */
  pow(exponent: number): Parameter;
  /** `-this`. */
  neg(): Parameter;
  /** 1 where `this < other`, and otherwise 0. */
  lt(other: Parameter | NumberLike): Parameter;
  /** 1 where `this <= other`, and otherwise 0. */
  le(other: Parameter | NumberLike): Parameter;
  /** 1 where `this > other`, and otherwise 0. */
  gt(other: Parameter | NumberLike): Parameter;
  /** 1 where `this >= other`, and otherwise 0. */
  ge(other: Parameter | NumberLike): Parameter;
}

type Operand = Parameter | NumberLike;

/** The workings of a parameter or a constant. */
export function lawOf(operand: Operand): Law {
  if (operand instanceof Drawn) return operand.law;
  if (typeof operand === "number" || typeof operand === "string" || operand instanceof Quantity) {
    return { sample: ({ read }) => ir.constant("f64", read(operand)) };
  }
  throw new TypeError(`Expected a number or a random parameter, found ${describeValue(operand)}.`);
}

/** A function of one sample of each operand. */
export function combined(
  combine: (...samples: ir.Expr[]) => ir.Expr,
  ...operands: Operand[]
): Drawn {
  const laws = operands.map(lawOf);
  return new Drawn({ sample: (sampling) => combine(...laws.map((law) => law.sample(sampling))) });
}

/** The one implementation of {@link Parameter}. */
export class Drawn implements Parameter {
  constructor(readonly law: Law) {}

  /** With a constant, bounds on the result are bounds on this, which `invert` finds. */
  #linear(
    other: Operand,
    apply: (own: ir.Expr, other: ir.Operand) => ir.Expr,
    invert: (result: number, constant: number) => number,
  ): Parameter {
    const { law } = combined(apply, this, other);
    const { within } = this.law;
    if (other instanceof Drawn || within === undefined || other === 0) return new Drawn(law);
    return new Drawn({
      ...law,
      within(sampling, min, max) {
        const constant = sampling.read(other as NumberLike);
        const bounds = [invert(min, constant), invert(max, constant)];
        const own = within(sampling, Math.min(...bounds), Math.max(...bounds));
        return ir.clamp(apply(own, constant), min, max);
      },
    });
  }

  #compare(test: (own: ir.Expr, other: ir.Expr) => ir.Expr, other: Operand): Parameter {
    return combined((a, b) => ir.select(test(a, b), ir.constant("f64", 1), 0), this, other);
  }

  add(other: Operand): Parameter {
    return this.#linear(other, ir.add, (result, constant) => result - constant);
  }

  sub(other: Operand): Parameter {
    return this.#linear(other, ir.sub, (result, constant) => result + constant);
  }

  mul(other: Operand): Parameter {
    return this.#linear(other, ir.mul, (result, constant) => result / constant);
  }

  div(other: Operand): Parameter {
    return this.#linear(other, ir.div, (result, constant) => result * constant);
  }

  pow(exponent: number): Parameter {
    return combined(ir.pow, this, exponent);
  }

  neg(): Parameter {
    return this.mul(-1);
  }

  lt(other: Operand): Parameter {
    return this.#compare(ir.less, other);
  }

  le(other: Operand): Parameter {
    return this.#compare(ir.lessEqual, other);
  }

  gt(other: Operand): Parameter {
    return this.#compare(ir.greater, other);
  }

  ge(other: Operand): Parameter {
    return this.#compare(ir.greaterEqual, other);
  }
}
