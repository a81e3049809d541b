// NEST's `random`, `math` and `logic`.

import { ir } from "../../../kernels/mod.ts";
import { checkInteger, checkOptions } from "../../../kernels/internal.ts";
import { log } from "../../../kernels/portable_math.ts";
import { distributionExpr } from "../../connect/internal.ts";
import { type Distribution, exponential, normal, uniform } from "../../connect/mod.ts";
import { DIMENSIONLESS, NEST_UNITS, Quantity } from "../../units/internal.ts";
import { combined, Drawn, type Law, lawOf, type NumberLike, type Parameter } from "./parameter.ts";

/** Random parameters. Arguments go in order, or by name in one object. */
export interface RandomParameters {
  /** Uniform from `min` (0) up to `max` (1). */
  uniform(min?: NumberLike | { min?: NumberLike; max?: NumberLike }, max?: NumberLike): Parameter;
  /** A whole number from 0 up to, but not including, `max`. */
  uniform_int(max: number | { max: number }): Parameter;
  /** Normal, with `mean` (0) and `std` (1). */
  normal(mean?: NumberLike | { mean?: NumberLike; std?: NumberLike }, std?: NumberLike): Parameter;
  /** The exponential of a normal number with `mean` (0) and `std` (1). */
  lognormal(mean?: number | { mean?: number; std?: number }, std?: number): Parameter;
  /** Exponential, with the mean `beta` (1). */
  exponential(beta?: NumberLike | { beta?: NumberLike }): Parameter;
}

/** Functions of random parameters. */
export interface ParameterMath {
  /** Draws again until the value lies from `min` to `max`. */
  redraw(
    parameter: Parameter,
    min: NumberLike | { min?: NumberLike; max?: NumberLike },
    max?: NumberLike,
  ): Parameter;
  /** The smaller of the two. */
  min(parameter: Parameter, value: NumberLike): Parameter;
  /** The larger of the two. */
  max(parameter: Parameter, value: NumberLike): Parameter;
  /** The exponential. */
  exp(parameter: Parameter): Parameter;
  /** The sine. */
  sin(parameter: Parameter): Parameter;
  /** The cosine. */
  cos(parameter: Parameter): Parameter;
}

/** Choices between random parameters. */
export interface ParameterLogic {
  /** `ifTrue` where the condition is not 0, and otherwise `ifFalse`. */
  conditional(
    condition: Parameter,
    ifTrue: Parameter | NumberLike,
    ifFalse: Parameter | NumberLike,
  ): Parameter;
}

/** How often a parameter is drawn again if its bounds cannot be met in one draw. */
const REDRAWS = 48;

function argumentsOf(
  owner: string,
  defaults: Record<string, number>,
  given: readonly unknown[],
): NumberLike[] {
  const [first] = given;
  const isNamed = typeof first === "object" && !(first instanceof Quantity);
  if (isNamed) checkOptions(owner, first, Object.keys(defaults));
  return Object.entries(defaults).map(([name, value], k) =>
    ((isNamed ? (first as Record<string, unknown>)[name] : given[k]) ?? value) as NumberLike
  );
}

function distributed(
  what: string,
  make: (values: readonly number[]) => Distribution,
  given: readonly NumberLike[],
): Required<Law> {
  // Plain numbers can be checked at once. Quantities wait for the unit of what they set.
  if (given.every((value) => typeof value === "number")) make(given);
  const within: Law["within"] = ({ draw, read }, min, max) =>
    distributionExpr({ ...make(given.map(read)), min, max }, {
      system: NEST_UNITS,
      dimension: DIMENSIONLESS,
      what,
      draw,
    });
  return { sample: (sampling) => within(sampling, -Infinity, Infinity), within };
}

function normalLaw(what: string, given: readonly unknown[]): Required<Law> {
  const values = argumentsOf(what, { mean: 0, std: 1 }, given);
  const [, std] = values;
  if (typeof std === "number" && !(std > 0)) {
    throw new RangeError(`The std of ${what} must be above 0, found ${std}.`);
  }
  return distributed(what, ([mean, sd]) => normal(mean, sd), values);
}

/** NEST's `nest.random`. */
export const random: RandomParameters = {
  uniform(...given) {
    const bounds = argumentsOf("uniform", { min: 0, max: 1 }, given);
    return new Drawn(distributed("uniform", ([min, max]) => uniform(min, max), bounds));
  },
  uniform_int(...given) {
    const [max] = argumentsOf("uniform_int", { max: NaN }, given);
    return combined(ir.floor, random.uniform(0, checkInteger("The max of uniform_int", max, 1)));
  },
  normal: (...given) => new Drawn(normalLaw("normal", given)),
  lognormal(...given) {
    const { sample, within } = normalLaw("lognormal", given);
    return new Drawn({
      sample: (sampling) => ir.exp(sample(sampling)),
      within(sampling, min, max) {
        const exponent = within(sampling, log(Math.max(min, 0)), log(Math.max(max, 0)));
        return ir.clamp(ir.exp(exponent), min, max);
      },
    });
  },
  exponential(...given) {
    const mean = argumentsOf("exponential", { beta: 1 }, given);
    return new Drawn(distributed("exponential", ([beta]) => exponential(beta), mean));
  },
};

/** NEST's `nest.math`. */
export const math: ParameterMath = {
  redraw(parameter, ...given) {
    const law = lawOf(parameter);
    const bounds = argumentsOf("redraw", { min: -Infinity, max: Infinity }, given);
    return new Drawn({
      sample(sampling) {
        const [min, max] = bounds.map(sampling.read);
        if (min > max) throw new RangeError(`redraw needs min <= max, found ${min} and ${max}.`);
        if (law.within) return law.within(sampling, min, max);
        // A value that never fits is NaN, which whatever it sets refuses.
        let value: ir.Expr = ir.constant("f64", NaN);
        for (let attempt = 0; attempt < REDRAWS; attempt++) {
          const sample = law.sample(sampling);
          const fits = ir.and(ir.greaterEqual(sample, min), ir.lessEqual(sample, max));
          value = ir.usually(fits, sample, value);
        }
        return value;
      },
    });
  },
  min: (parameter, value) => combined(ir.min, parameter, value),
  max: (parameter, value) => combined(ir.max, parameter, value),
  exp: (parameter) => combined(ir.exp, parameter),
  sin: (parameter) => combined((x) => ir.apply("sin", x), parameter),
  cos: (parameter) => combined((x) => ir.apply("cos", x), parameter),
};

/** NEST's `nest.logic`. */
export const logic: ParameterLogic = {
  conditional: (...operands) =>
    combined((test, a, b) => ir.select(ir.notEqual(test, 0), a, b), ...operands),
};
