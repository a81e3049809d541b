/**
 * Physical units, and numbers and arrays that carry them.
 *
 * ```ts
 * import { parseQuantity, quantity } from "saltatory/units";
 *
 * parseQuantity("3 mV").toDecimal("volt"); // 0.003
 * `${quantity([1, 2], "ms").mul(1000).inBestUnit()}`; // "[1, 2] s"
 * ```
 *
 * @module
 */

export * from "./constants.ts";
export { type BaseExponents, Dimension, DIMENSIONLESS } from "./dimension.ts";
export { DimensionMismatchError, UnitMismatchError, UnitSyntaxError } from "./errors.ts";
export * from "./gradients.ts";
export type { Carried, CarriedByEither, TimeLike, TimeSymbol } from "./operand.ts";
export { type ParseOptions, parseUnit, type UnitLike } from "./parse_unit.ts";
export type { DisplayPart } from "./parts.ts";
export type { Prefix } from "./prefixes.ts";
export { parseQuantity, quantity } from "./create.ts";
export { CustomArray, type Joined, type Operand, Quantity, type QuantityLike } from "./quantity.ts";
export { Unit, UNITLESS, type UnitMagnitude, type UnitOptions } from "./unit.ts";
export * from "./signature.ts";

export { broadcastShapes } from "../tensor/mod.ts";
export * from "./changing.ts";
export * from "./dropping.ts";
export * from "./fft.ts";
export * from "./keeping.ts";
export type { OfOne, OfTwo, ToBare } from "./lift.ts";
export * from "./matching.ts";
