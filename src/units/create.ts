// Makes quantities from numbers, arrays and text.

import { Tensor, tensor, type TensorLike, type TensorOptions } from "../tensor/internal.ts";
import { type ParseOptions, readWithOptions, type UnitLike } from "./parse_unit.ts";
import { Quantity } from "./quantity.ts";

/**
 * A number with a unit.
 *
 * ```ts
 * import { ms, quantity } from "saltatory/units";
 *
 * quantity(20, ms).toDecimal("second"); // 0.02
 * ```
 */
export function quantity(value: number, unit?: UnitLike): Quantity<number>;
/** An array with a unit. A tensor is wrapped as it is, and anything else is copied. */
export function quantity(
  values: Exclude<TensorLike, number>,
  unit?: UnitLike,
  options?: TensorOptions,
): Quantity<Tensor>;
/** A number or an array with a unit. */
export function quantity(value: TensorLike, unit?: UnitLike): Quantity;
export function quantity(value: TensorLike, unit?: UnitLike, options?: TensorOptions): Quantity {
  const ready = options === undefined && (typeof value === "number" || value instanceof Tensor);
  return new Quantity(ready ? value : tensor(value, options), unit);
}

/**
 * Reads a quantity as people type it: `20ms`, `20*ms`, `0.3 mS/cm**2`, `1 µF/cm²`, `−65 mV`.
 * Throws a {@linkcode UnitSyntaxError} for any text that is not one.
 *
 * ```ts
 * import { parseQuantity } from "saltatory/units";
 *
 * parseQuantity("3 mV").toDecimal("volt"); // 0.003
 * ```
 */
export function parseQuantity(text: string, options: ParseOptions = {}): Quantity<number> {
  const { value, unit } = readWithOptions("parseQuantity", text, options);
  return new Quantity(value, unit);
}
