// Turns functions of tensors into functions of quantities.

import type { Tensor } from "../tensor/internal.ts";
import { UnitMismatchError } from "./errors.ts";
import { asQuantity, hasUnit, type Operand } from "./quantity.ts";
import { type Carried, type CarriedByEither, putTogether, takeApart } from "./operand.ts";
import type { Unit } from "./unit.ts";

/** A function of an array that may have a unit, and of further arguments that have none. */
export type OfOne<Rest extends unknown[] = []> = <Input extends Operand>(
  x: Input,
  ...rest: Rest
) => Carried<Input>;

/** Lifts a function of tensors. `unitOf` gives the result's unit from the input's. */
export function lift<Rest extends unknown[]>(
  apply: (x: Tensor, ...rest: Rest) => Tensor,
  unitOf: (unit: Unit) => Unit = (unit) => unit,
): OfOne<Rest> {
  return (x, ...rest) => {
    const [numbers, unit] = takeApart(x);
    return putTogether(apply(numbers, ...rest), unit && unitOf(unit));
  };
}

/** A function of two arrays that may have units. */
export type OfTwo<Rest extends unknown[] = []> = <Left extends Operand, Right extends Operand>(
  left: Left,
  right: Right,
  ...rest: Rest
) => CarriedByEither<Left, Right>;

/** A function whose result has no unit. */
export type ToBare<Rest extends unknown[] = []> = (x: Operand, ...rest: Rest) => Tensor;

/** The numbers of operands that must be alike, in the first one's unit. Plain numbers stay so. */
export function align(
  owner: string,
  operands: readonly Operand[],
): [numbers: (number | Tensor)[], unit: Unit | undefined] {
  const quantities = operands.map(asQuantity);
  const numbers = quantities.map((each) => {
    const { unit } = quantities[0];
    if (each.dim === unit.dim) return each.toDecimal(unit);
    throw new UnitMismatchError(`${owner} needs units that match: ${unit} != ${each.unit}.`);
  });
  return [numbers, operands.some(hasUnit) ? quantities[0].unit : undefined];
}

/** The plain value of a dimensionless operand. */
export function dimensionless(owner: string, x: Operand): number | Tensor {
  const given = asQuantity(x);
  if (given.dim.isDimensionless) return given.toDecimal();
  throw new UnitMismatchError(
    `${owner} needs a dimensionless value: ${given.unit} != 1. Divide by a unit, or use toDecimal.`,
  );
}
