// Functions whose result has a unit made from those of their inputs.

import * as bare from "../tensor/mod.ts";
import type {
  MatmulOptions,
  ReduceOptions,
  Tensor,
  TensordotOptions,
  TensorLike,
  VarianceOptions,
} from "../tensor/mod.ts";
import { isTracked, planReduction } from "../tensor/internal.ts";
import { UnitMismatchError } from "./errors.ts";
import { dimensionless, lift, type OfOne, type OfTwo } from "./lift.ts";
import { asQuantity, hasUnit, type Operand } from "./quantity.ts";
import { type Carried, putTogether, takeApart } from "./operand.ts";
import { productUnit, quotientUnit } from "./best_unit.ts";
import { type Unit, UNITLESS } from "./unit.ts";

function combining<Rest extends unknown[]>(
  apply: (left: TensorLike, right: TensorLike, ...rest: Rest) => Tensor,
  unitOf: (left: Unit, right: Unit) => Unit = productUnit,
): OfTwo<Rest> {
  return (left, right, ...rest) => {
    const [a, b] = [asQuantity(left), asQuantity(right)];
    const unit = hasUnit(left) || hasUnit(right) ? unitOf(a.unit, b.unit) : undefined;
    return putTogether(apply(a.mantissa, b.mantissa, ...rest), unit);
  };
}

/** `left * right`. */
export const multiply: OfTwo = combining(bare.multiply);
/** `left / right`. */
export const divide: OfTwo = combining(bare.divide, quotientUnit);
/** The matrix product. */
export const matmul: OfTwo<[options?: MatmulOptions]> = combining(bare.matmul);
/** The inner product of vectors, or the product of matrices. */
export const dot: OfTwo = combining(bare.dot);
/** The matrix of all products of an element of `left` and one of `right`. */
export const outer: OfTwo = combining(bare.outer);
/** The sum of products over pairs of axes. */
export const tensordot: OfTwo<[options?: TensordotOptions]> = combining(bare.tensordot);
/** `x * x`. */
export const square: OfOne = lift(bare.square, (unit) => unit.pow(2));
/** The square root. */
export const sqrt: OfOne = lift(bare.sqrt, (unit) => unit.pow(0.5));
/** `1 / x`. */
export const reciprocal: OfOne = lift(bare.reciprocal, (unit) => unit.reverse());
/** The mean squared deviation from the mean. */
export const variance: OfOne<[options?: VarianceOptions]> = lift(
  bare.variance,
  (unit) => unit.pow(2),
);

/** The product of all elements, or along axes. The unit is raised to their number. */
export function prod<Input extends Operand>(x: Input, options?: ReduceOptions): Carried<Input> {
  const [numbers, unit] = takeApart(x);
  const { count } = planReduction("prod", numbers.shape, options);
  return putTogether(bare.prod(numbers, options), unit?.pow(count));
}

/** `base ** exponent`. A base that has a dimension takes one constant exponent. */
export function power<Input extends Operand>(base: Input, exponent: Operand): Carried<Input> {
  const [given, raised] = [asQuantity(base), dimensionless("The exponent of power", exponent)];
  if (given.dim.isDimensionless) {
    return putTogether(bare.power(given.toDecimal(), raised), hasUnit(base) ? UNITLESS : undefined);
  }
  if (typeof raised === "number" || (raised.size === 1 && !isTracked(raised))) {
    return putTogether(bare.power(given.mantissa, raised), given.unit.pow(Number(raised)));
  }
  throw new UnitMismatchError(
    `A power with varying exponents needs a dimensionless base: ${given.unit} != 1.`,
  );
}
