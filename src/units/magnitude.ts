// Turns what a user passed into bare numbers in a system of units.

import { describeValue } from "../../kernels/checks.ts";
import {
  asTensor,
  MAX_RANK,
  ShapeError,
  showShape,
  Tensor,
  type TensorLike,
} from "../tensor/internal.ts";
import type { Dimension } from "./dimension.ts";
import { UnitMismatchError } from "./errors.ts";
import { parseQuantity } from "./create.ts";
import { Quantity } from "./quantity.ts";
import { describeDimension, NEST_UNITS, unitIn, type UnitSystem } from "./system.ts";
import { Unit } from "./unit.ts";

/** Runs `read`, and puts `what` before the message of any error. */
function naming<Result>(what: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof Error) error.message = `${what}: ${error.message}`;
    throw error;
  }
}

/**
 * `value` as a bare number or tensor in `system`. It may be a quantity, its text, or arrays of
 * those; and bare numbers only if `dim` is dimensionless. Errors name `what`. The result may share
 * the data of `value`. NaN and infinities pass.
 */
export function magnitudeIn(
  system: UnitSystem,
  value: unknown,
  dim: Dimension,
  what: string,
): number | Tensor {
  const unit = unitIn(system, dim);
  const expected = () =>
    dim.isDimensionless ? "be dimensionless (1)" : `have the unit ${describeDimension(dim)}`;

  function convert(item: unknown): number | Tensor {
    if (typeof item === "string") return convert(naming(what, () => parseQuantity(item)));
    if (item instanceof Unit) return convert(new Quantity(1, item));
    if (item instanceof Quantity) {
      if (item.dim === dim) return item.toDecimal(unit);
      const found = describeDimension(item.dim);
      throw new UnitMismatchError(`${what} must ${expected()}, found ${item} (${found}).`);
    }
    const isScalar = typeof item === "number" || typeof item === "boolean";
    if (!isScalar && !(item instanceof Tensor) && !ArrayBuffer.isView(item)) {
      throw new TypeError(`${what} must be a number or a quantity, found ${describeValue(item)}.`);
    }
    if (dim.isDimensionless) {
      return isScalar ? Number(item) : naming(what, () => asTensor(item as TensorLike));
    }
    const example = unitIn(NEST_UNITS, dim);
    const advice = isScalar
      ? `the bare number ${item} (1). Give it a unit, as in "${new Quantity(
        Number(item),
        example,
      )}"`
      : `bare numbers (1). Give them a unit, as in quantity(values, "${example}")`;
    throw new UnitMismatchError(`${what} must ${expected()}, found ${advice}.`);
  }

  function convertNested(item: unknown, depth: number): TensorLike {
    if (!Array.isArray(item)) {
      const converted = convert(item);
      return converted instanceof Tensor ? converted.toArray() : converted;
    }
    if (depth >= MAX_RANK) throw new ShapeError(`${what} nests more than ${MAX_RANK} arrays deep.`);
    return Array.from(item, (each) => convertNested(each, depth + 1)) as TensorLike;
  }

  if (!Array.isArray(value)) return convert(value);
  const nested = convertNested(value, 0);
  return naming(what, () => asTensor(nested));
}

/** {@linkcode magnitudeIn} for a single value. */
export function scalarIn(system: UnitSystem, value: unknown, dim: Dimension, what: string): number {
  const magnitude = magnitudeIn(system, value, dim, what);
  if (typeof magnitude === "number") return magnitude;
  if (magnitude.ndim === 0) return magnitude.item();
  throw new TypeError(
    `${what} must be a single value, found the shape ${showShape(magnitude.shape)}.`,
  );
}
