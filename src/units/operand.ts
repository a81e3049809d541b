// What unit-aware functions take and give, and how they part numbers from their unit.

import { asTensor, type Tensor, type TensorLike } from "../tensor/internal.ts";
import { asQuantity, type CustomArray, hasUnit, type Operand, Quantity } from "./quantity.ts";
import type { Unit } from "./unit.ts";

/** The spellings of a unit of time that {@linkcode TimeLike} accepts. */
export type TimeSymbol =
  | `${"" | "m" | "u" | "µ" | "μ" | "n" | "p"}${"s" | "sec" | "second" | "seconds"}`
  | `${"milli" | "micro" | "nano"}second${"" | "s"}`
  | `${"minute" | "hour" | "day"}${"" | "s"}`
  | "min"
  | "h";

/** A quantity, or the text of a time. `"0.1 mV"` does not compile. */
export type TimeLike = Quantity | `${number}${"" | " " | "*" | " * "}${TimeSymbol}`;

/** The result of a function of `Input`: a bare tensor for bare input, and otherwise a quantity. */
export type Carried<Input> = Input extends TensorLike | readonly TensorLike[] ? Tensor
  : Input extends CustomArray ? Input["data"] extends TensorLike ? Tensor : Quantity<Tensor>
  : Quantity<Tensor>;

/** The result of a function of two inputs: a bare tensor only if both are bare. */
export type CarriedByEither<Left, Right> = Carried<Left> extends Tensor ? Carried<Right>
  : Carried<Left> extends Quantity ? Quantity<Tensor>
  : Carried<Right> | Quantity<Tensor>;

/** The numbers of `value` and the unit that they count in, which is undefined for a bare array. */
export function takeApart(value: Operand): [numbers: Tensor, unit: Unit | undefined] {
  const { mantissa, unit } = asQuantity(value);
  return [asTensor(mantissa), hasUnit(value) ? unit : undefined];
}

/** The inverse of {@linkcode takeApart}. */
export function putTogether<Result = Tensor | Quantity<Tensor>>(
  numbers: Tensor,
  unit: Unit | undefined,
): Result {
  return (unit === undefined ? numbers : new Quantity(numbers, unit)) as Result;
}
