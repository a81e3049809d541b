// Everything that may stand where a quantity is expected.

import { asTensor, MAX_RANK, record, Tensor, type TensorLike } from "../tensor/internal.ts";
import { CustomArray } from "./custom_array.ts";
import { alignedMantissa, parseQuantity, Quantity } from "./quantity.ts";
import { Unit } from "./unit.ts";

/** A quantity, or its text: `"20 ms"`. */
export type QuantityLike = Quantity | string;

/** The spellings of a unit of time that {@linkcode TimeLike} accepts. */
export type TimeSymbol =
  | `${"" | "m" | "u" | "µ" | "μ" | "n" | "p"}${"s" | "sec" | "second" | "seconds"}`
  | `${"milli" | "micro" | "nano"}second${"" | "s"}`
  | `${"minute" | "hour" | "day"}${"" | "s"}`
  | "min"
  | "h";

/** A quantity, or the text of a time. `"0.1 mV"` does not compile. */
export type TimeLike = Quantity | `${number}${"" | " " | "*" | " * "}${TimeSymbol}`;

/** What unit-aware operations take. Bare numbers and tensors are dimensionless. */
export type Operand = QuantityLike | Unit | CustomArray | TensorLike | readonly Operand[];

/** The mantissa of a result: a number if both operands are numbers, and otherwise a tensor. */
export type Joined<Value, Other> = Value extends Tensor ? Tensor
  : Other extends number | string | Unit ? number
  : Other extends Quantity<infer Mantissa> ? Mantissa
  : Other extends CustomArray ? number | Tensor
  : Tensor;

/** The result of a function of `Input`: a bare tensor for bare input, and otherwise a quantity. */
export type Carried<Input> = Input extends TensorLike | readonly TensorLike[] ? Tensor
  : Input extends CustomArray ? Input["data"] extends TensorLike ? Tensor : Quantity<Tensor>
  : Quantity<Tensor>;

/** The result of a function of two inputs: a bare tensor only if both are bare. */
export type CarriedByEither<Left, Right> = Carried<Left> extends Tensor ? Carried<Right>
  : Carried<Left> extends Quantity ? Quantity<Tensor>
  : Carried<Right> | Quantity<Tensor>;

function holds(value: unknown, test: (item: unknown) => boolean, depth = 0): boolean {
  if (depth > MAX_RANK) return false;
  if (value instanceof CustomArray) return test(value) || holds(value.data, test, depth + 1);
  return Array.isArray(value) ? value.some((each) => holds(each, test, depth + 1)) : test(value);
}

function isUnitBearer(item: unknown): boolean {
  return typeof item === "string" || item instanceof Quantity || item instanceof Unit;
}

/** Whether `value` was given with a unit, even a dimensionless one. */
export function hasUnit(value: unknown): boolean {
  return holds(value, isUnitBearer);
}

function isWrapped(item: unknown): boolean {
  return typeof item !== "number" &&
    (isUnitBearer(item) || item instanceof Tensor || item instanceof CustomArray);
}

/** The one quantity that `value` stands for. An array of quantities takes its first one's unit. */
export function asQuantity(value: Operand): Quantity {
  if (value instanceof Quantity) return value;
  if (typeof value === "number" || value instanceof Tensor) return new Quantity(value);
  if (typeof value === "string") return parseQuantity(value);
  if (value instanceof Unit) return new Quantity(1, value);
  if (value instanceof CustomArray) return asQuantity(value.data);
  if (!holds(value, isWrapped)) return new Quantity(asTensor(value as TensorLike));
  const items = (value as Operand[]).map(asQuantity);
  const rows = items.map((item) => asTensor(alignedMantissa(items[0], "and", item)));
  const stacked = asTensor(rows.map((row) => row.toArray()));
  record(stacked, rows, (gradient) => rows.map((_, at) => gradient.slice(at)));
  return new Quantity(stacked, items[0].unit);
}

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
