// How large the parts of an expression are. In SI units (2 pA)⁴ is 1.6e-47, which f32 takes for 0.

import { ir } from "../../../kernels/mod.ts";
import { extentOf } from "../state/extent.ts";
import { sampler, SPREADS } from "./samples.ts";
import { extremeOf, type Scale, type Scales, usualSize } from "./scales.ts";

/** The powers of ten between which a value's magnitude lies, as far as it matters. */
type Decades = readonly [low: number, high: number];

const NOTHING: Decades = [-Infinity, -Infinity];
const ORDINARY: Decades = [0, 0];

/** f32 reaches 1e±38. The rest is room for an integrator's factors. */
const LIMIT = 32.5;
/** States below 1e-30 are set to zero, which must be nothing beside their usual size. */
const LEAST_STATE = -24.5;
/** How far a changing variable is from its usual size while it still matters. */
const USUAL_MARGIN = 3;
/** The same for a divisor or a root, which makes something of the smallest value. */
const AMPLIFIED_MARGIN = 12;
/** A jump below 2⁻¹⁵ of its variable is rounded by up to 0.2%. */
const LEAST_JUMP = -4.5;

/** The sizes that a symbol is known to have: what it was given, and the usual one of its dimension. */
function decadesOf(scale: Scale): Decades {
  const sizes = scale.kind === "bounded" ? [usualSize(scale)] : [usualSize(scale), scale.unit];
  return [Math.log10(Math.min(...sizes)), Math.log10(Math.max(...sizes))];
}

function raised([low, high]: Decades, power: number): Decades {
  if (high === -Infinity) return NOTHING;
  return power < 0 ? [high * power, low * power] : [low * power, high * power];
}

/** A function that gives the magnitude of expressions, from those of their symbols. */
function measurer(scales: Scales, ofLeaf: (scale: Scale) => Decades): (expr: ir.Expr) => Decades {
  const measure: (expr: ir.Expr) => Decades = ir.memoized((expr) => {
    if (!ir.isFloat(expr.type)) return ORDINARY;
    if (expr.kind === "constant") {
      const decades = Math.log10(Math.abs(expr.value));
      return Number.isFinite(decades) ? [decades, decades] : NOTHING;
    }
    if (expr.kind !== "operation") return ofLeaf(scales(expr));
    const { operator, args } = expr;
    const [a, b] = args.map((argument) => measure(argument));
    switch (operator) {
      case "add":
      case "sub":
      case "max":
        return [Math.max(a[0], b[0]), Math.max(a[1], b[1])];
      case "min":
      case "select":
      case "usually": {
        const sides = args.slice(-2).map((side) => measure(side)).filter((side) =>
          side !== NOTHING
        );
        if (sides.length === 0) return NOTHING;
        return [Math.min(...sides.map(([low]) => low)), Math.max(...sides.map(([, high]) => high))];
      }
      case "mul":
        return [a[0] + b[0], a[1] + b[1]];
      case "div":
        return b === NOTHING ? NOTHING : [a[0] - b[1], a[1] - b[0]];
      case "neg":
      case "abs":
      case "withSlope":
        return a;
      case "sqrt":
        return raised(a, 0.5);
      case "pow":
        // 3^(T/10) is a function like any other.
        return args[0].kind === "constant" ? ORDINARY : raised(a, greatestOf(args[1], scales));
      default:
        return ORDINARY;
    }
  });
  return measure;
}

/** The value furthest from 0 that an exponent usually has. */
function greatestOf(exponent: ir.Expr, scales: Scales): number {
  if (exponent.kind === "constant") return exponent.value;
  return extremeOf(extentOf(sampler(scales, SPREADS.usual)(exponent)));
}

/** The arguments whose relative error an operation passes on, however small they are. */
function amplified(expr: ir.Expr): readonly ir.Expr[] {
  if (expr.kind !== "operation") return [];
  const { operator, args: [first, second] } = expr;
  if (operator === "div") return [second];
  const isProduct = operator === "pow" && second.kind === "constant" && second.value >= 1;
  return ["sqrt", "log", "log10", "pow"].includes(operator) && !isProduct ? [first] : [];
}

/** Judges the magnitudes in one element's code. */
export class Magnitudes {
  readonly #given: (expr: ir.Expr) => Decades;
  readonly #usual: (expr: ir.Expr) => Decades;
  readonly #least: (expr: ir.Expr) => Decades;

  constructor(readonly scales: Scales) {
    const within = (below: number) => (scale: Scale): Decades => {
      const [low, high] = decadesOf(scale);
      if (scale.kind === "free" || scale.kind === "signed") {
        return [low - below, high + USUAL_MARGIN];
      }
      if (scale.kind !== "potential") return [low, high];
      return [low - below, Math.max(high, Math.log10(scale.unit) + USUAL_MARGIN)];
    };
    this.#usual = measurer(scales, within(USUAL_MARGIN));
    this.#least = measurer(scales, within(AMPLIFIED_MARGIN));
    this.#given = measurer(scales, (scale) => {
      const decades = Math.log10(usualSize(scale));
      return [decades, decades];
    });
  }

  /** The parts of expressions that may leave the range of f32, or read a part that does. */
  outOfRange(...roots: ir.Expr[]): ir.Expr[] {
    const isOutside = (expr: ir.Expr): boolean => {
      const [low, high] = this.#usual(expr);
      return high > LIMIT || (low < -LIMIT && high > -Infinity);
    };
    const vanishes = (expr: ir.Expr): boolean => {
      const [low, high] = this.#least(expr);
      return low < -LIMIT && high > -Infinity;
    };
    return [...ir.nodesOf(...roots)].filter((expr) =>
      isOutside(expr) || amplified(expr).some(vanishes) ||
      ir.argumentsOf(expr).some((argument) => argument.kind === "constant" && isOutside(argument))
    );
  }

  /** About the magnitude of an expression, at the values that its variables were given. */
  sizeOf(expr: ir.Expr): number {
    return Math.pow(10, this.#given(expr)[1]);
  }

  /** Whether a variable is so small that it would be taken for a rest of rounding. */
  isNegligible(variable: ir.Expr): boolean {
    return decadesOf(this.scales(variable))[0] < LEAST_STATE;
  }

  /** Whether a term is so small beside the value that a variable was given that its digits are lost. */
  isSwamped(term: ir.Expr, variable: ir.Expr): boolean {
    const [, size] = this.#given(term);
    return size > -Infinity && size < this.#given(variable)[1] + LEAST_JUMP;
  }
}
