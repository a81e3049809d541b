// Everything that may stand where a quantity is expected.

import { asTensor, MAX_RANK, Tensor, type TensorLike } from "../tensor/internal.ts";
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
export type Operand = QuantityLike | Unit | TensorLike | readonly Operand[];

/** The mantissa of a result: a number if both operands are numbers, and otherwise a tensor. */
export type Joined<Value, Other> = Value extends Tensor ? Tensor
  : Other extends number | string | Unit ? number
  : Other extends Quantity<infer Mantissa> ? Mantissa
  : Tensor;

function holdsUnits(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return typeof value === "string" || value instanceof Quantity;
  return depth < MAX_RANK && value.some((each) => holdsUnits(each, depth + 1));
}

/** The one quantity that `value` stands for. An array of quantities takes its first one's unit. */
export function asQuantity(value: Operand): Quantity {
  if (value instanceof Quantity) return value;
  if (typeof value === "number") return new Quantity(value);
  if (typeof value === "string") return parseQuantity(value);
  if (value instanceof Unit) return new Quantity(1, value);
  if (!holdsUnits(value, 0)) return new Quantity(asTensor(value as TensorLike));
  const items = (value as Operand[]).map(asQuantity);
  const mantissas = items.map((item) => alignedMantissa(items[0], "and", item));
  const rows = mantissas.map((each) => each instanceof Tensor ? each.toArray() : each);
  return new Quantity(asTensor(rows), items[0].unit);
}
