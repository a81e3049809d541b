// A number or a tensor with a unit, and what may stand for one. They share a file because each is
// defined by the other: a quantity's operand may be a custom array, whose results are quantities.

import { describeValue } from "../../kernels/checks.ts";
import {
  add,
  asTensor,
  divide,
  type DType,
  formatNumber,
  type Index,
  MAX_RANK,
  multiply,
  type NestedValues,
  record,
  type ReduceOptions,
  type Shape,
  subtract,
  Tensor,
  type TensorLike,
} from "../tensor/internal.ts";
import { bestUnit, productUnit, quotientUnit } from "./best_unit.ts";
import { rescale } from "./convert.ts";
import type { Dimension } from "./dimension.ts";
import { UnitMismatchError } from "./errors.ts";
import { raise } from "./exponents.ts";
import { readTerm } from "./parse.ts";
import { asUnit, type UnitLike } from "./parse_unit.ts";
import { Unit, UNITLESS } from "./unit.ts";

/** A quantity, or its text: `"20 ms"`. */
export type QuantityLike = Quantity | string;

/** What unit-aware operations take. Bare numbers and tensors are dimensionless. */
export type Operand = QuantityLike | Unit | CustomArray | TensorLike | readonly Operand[];

/** The mantissa of a result: a number if both operands are numbers, and otherwise a tensor. */
export type Joined<Value, Other> = Value extends Tensor ? Tensor
  : Other extends number | string | Unit ? number
  : Other extends Quantity<infer Inner> ? Inner
  : Other extends CustomArray ? number | Tensor
  : Tensor;

type Mantissa = number | Tensor;

/** Applies an operator to two mantissas, and stays with plain numbers if both are. */
function combine(
  left: Mantissa,
  right: Mantissa,
  onNumbers: (left: number, right: number) => number,
  onTensors: (left: Mantissa, right: Mantissa) => Tensor,
): Mantissa {
  const plain = typeof left === "number" && typeof right === "number";
  return plain ? onNumbers(left, right) : onTensors(left, right);
}

/** The mantissa of `right` in the unit of `left`, for an operation that needs them alike. */
function alignedMantissa(left: Quantity, operator: string, right: Quantity): Mantissa {
  if (left.dim === right.dim) return rescale(right.mantissa, right.unit, left.unit);
  throw new UnitMismatchError(
    `Cannot calculate ${left} ${operator} ${right}, because units do not match: ${left.unit} != ${right.unit}.`,
  );
}

/**
 * A number or a tensor with a unit. Arithmetic checks and carries the units.
 *
 * ```ts
 * import { quantity } from "saltatory/units";
 *
 * const drive = quantity(100, "Mohm").mul("0.2 nA");
 * `${drive.add("5 mV")}`; // "25 mV"
 * drive.toDecimal("volt"); // 0.02
 * ```
 */
export class Quantity<Value extends number | Tensor = number | Tensor> {
  /** The value, counted in {@linkcode unit}. */
  readonly mantissa: Value;
  /** The unit that it was made with, and prints in. */
  readonly unit: Unit;

  /** Wraps `mantissa` without copying it. {@linkcode quantity} also takes arrays. */
  constructor(mantissa: Value, unit: UnitLike = UNITLESS) {
    if (typeof mantissa !== "number" && !(mantissa instanceof Tensor)) {
      throw new TypeError(
        `new Quantity() takes a number or a Tensor, found ${
          describeValue(mantissa)
        }. quantity() takes arrays.`,
      );
    }
    this.mantissa = mantissa;
    this.unit = asUnit(unit);
  }

  /** The physical dimension. */
  get dim(): Dimension {
    return this.unit.dim;
  }

  /** The shape of the mantissa, which is `[]` for a number. */
  get shape(): Shape {
    return typeof this.mantissa === "number" ? [] : this.mantissa.shape;
  }

  /** The number of axes. */
  get ndim(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return typeof this.mantissa === "number" ? 1 : this.mantissa.size;
  }

  /** The type of the elements. */
  get dtype(): DType {
    return typeof this.mantissa === "number" ? "f64" : this.mantissa.dtype;
  }

  /** The bare value in `unit`. Without a unit, the value of a dimensionless quantity. */
  toDecimal(unit: UnitLike = UNITLESS): Value {
    const target = asUnit(unit);
    if (target.dim === this.dim) return rescale(this.mantissa, this.unit, target);
    throw new UnitMismatchError(
      `Cannot convert to a unit with different dimensions (units are ${this.unit} and ${target}).`,
    );
  }

  /** The same quantity, counted in `unit`. */
  inUnit(unit: UnitLike): Quantity<Value> {
    const target = asUnit(unit);
    return new Quantity(this.toDecimal(target), target);
  }

  /**
   * The same quantity in the largest unit that leaves its largest element at 1 or more. That is one
   * of `preferred` if any has its dimension, and otherwise an SI unit with a prefix.
   */
  inBestUnit(preferred: UnitLike | readonly UnitLike[] = []): Quantity<Value> {
    let largest = 0;
    for (const value of asTensor(this.mantissa).data) {
      if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
    }
    const units = [preferred].flat().map(asUnit);
    return this.inUnit(bestUnit(this.dim, largest * this.unit.magnitude, units));
  }

  /** The sum, in this quantity's unit. */
  add<Other extends Operand>(other: Other): Quantity<Joined<Value, Other>>;
  add(other: Operand): Quantity {
    const right = alignedMantissa(this, "+", asQuantity(other));
    return new Quantity(combine(this.mantissa, right, (a, b) => a + b, add), this.unit);
  }

  /** The difference, in this quantity's unit. */
  sub<Other extends Operand>(other: Other): Quantity<Joined<Value, Other>>;
  sub(other: Operand): Quantity {
    const right = alignedMantissa(this, "-", asQuantity(other));
    return new Quantity(combine(this.mantissa, right, (a, b) => a - b, subtract), this.unit);
  }

  /** The product. Its unit takes a name where it has one: ohm times mA is mV. */
  mul<Other extends Operand>(other: Other): Quantity<Joined<Value, Other>>;
  mul(other: Operand): Quantity {
    const { mantissa, unit } = asQuantity(other);
    const product = combine(this.mantissa, mantissa, (a, b) => a * b, multiply);
    return new Quantity(product, productUnit(this.unit, unit));
  }

  /** The quotient. Its unit takes a name where it has one: mV over mA is ohm. */
  div<Other extends Operand>(other: Other): Quantity<Joined<Value, Other>>;
  div(other: Operand): Quantity {
    const { mantissa, unit } = asQuantity(other);
    const quotient = combine(this.mantissa, mantissa, (a, b) => a / b, divide);
    return new Quantity(quotient, quotientUnit(this.unit, unit));
  }

  /** A power, which may be a fraction. */
  pow(exponent: number): Quantity<Value> {
    const unit = this.unit.pow(exponent);
    const base: Mantissa = this.mantissa;
    const power = typeof base === "number" ? raise(base, exponent) : base.pow(exponent);
    return new Quantity(power as Value, unit);
  }

  /** `-this`. */
  neg(): Quantity<Value> {
    return this.mul(-1) as Quantity as Quantity<Value>;
  }

  /** Whether both have the same dimension, shape and values, to the rounding of a conversion. */
  equals(other: Operand): boolean {
    const that = asQuantity(other);
    if (this.dim !== that.dim || `${this.shape}` !== `${that.shape}`) return false;
    // Converting to the smaller unit is the same either way round, and gives clean decimals.
    const unit = this.unit.magnitude < that.unit.magnitude ? this.unit : that.unit;
    const [left, right] = [this, that].map((each) => asTensor(each.toDecimal(unit)).data);
    return left.every((value, index) => value === right[index]);
  }

  /** One element, given an index for each axis. */
  get(...indices: number[]): Quantity<number> {
    return new Quantity(asTensor(this.mantissa).get(...indices), this.unit);
  }

  /** The only element, with a plain number as its mantissa. */
  item(): Quantity<number> {
    return new Quantity(asTensor(this.mantissa).item(), this.unit);
  }

  /** A part, indexed as a tensor is. */
  slice(...indices: Index[]): Quantity<Tensor> {
    return new Quantity(asTensor(this.mantissa).slice(...indices), this.unit);
  }

  /** The same values in another shape. */
  reshape(shape: Shape): Quantity<Tensor> {
    return new Quantity(asTensor(this.mantissa).reshape(shape), this.unit);
  }

  /** The sum of all elements, or along axes. */
  sum(options?: ReduceOptions): Quantity<Tensor> {
    return new Quantity(asTensor(this.mantissa).sum(options), this.unit);
  }

  /** The mean of all elements, or along axes. */
  mean(options?: ReduceOptions): Quantity<Tensor> {
    return new Quantity(asTensor(this.mantissa).mean(options), this.unit);
  }

  /** The value, to `digits` significant digits, and the unit: `20 ms`. */
  toString(digits?: number): string {
    const value: Mantissa = this.mantissa;
    const text = typeof value === "number"
      ? formatNumber(value, "f64", digits)
      : value.toString(digits);
    if (!this.unit.shouldDisplayUnit) return text;
    const symbol = this.unit.dispname;
    if (symbol.startsWith("1 / ")) return text + symbol.slice(1);
    return /^\d/.test(symbol) ? `${text} * ${symbol}` : `${text} ${symbol}`;
  }

  /** What `JSON.stringify` writes. `quantity(mantissa, unit)` reads it back. */
  toJSON(): { mantissa: NestedValues; unit: string } {
    return { mantissa: asTensor(this.mantissa).toArray(), unit: this.unit.dispname };
  }

  /** Refuses `Number(q)` and `q < 1`, which would drop the unit, unless it is dimensionless. */
  [Symbol.toPrimitive](hint: string): number | string {
    if (hint === "string" || (hint === "default" && !this.dim.isDimensionless)) {
      return this.toString();
    }
    if (this.dim.isDimensionless) return this.item().toDecimal();
    throw new UnitMismatchError(`${this} is not a plain number. Use toDecimal("${this.unit}").`);
  }
}

Object.defineProperty(Quantity.prototype, Symbol.for("nodejs.util.inspect.custom"), {
  value(this: Quantity): string {
    return this.toString();
  },
});

/**
 * A subclass provides `data`. It then has a quantity's arithmetic, and may be passed to every
 * unit-aware function, gradients included.
 *
 * ```ts
 * import { CustomArray, mean, type Quantity, quantity } from "saltatory/units";
 *
 * class Lengths extends CustomArray {
 *   constructor(readonly data: Quantity) {
 *     super();
 *   }
 * }
 * const lengths = new Lengths(quantity([1, 2, 3], "m"));
 * `${lengths.add("50 cm")}`; // "[1.5, 2.5, 3.5] m"
 * `${mean(lengths)}`; // "2 m"
 * ```
 */
export abstract class CustomArray {
  /** The values, with their unit if they have one. It may be a field or a getter. */
  abstract readonly data: Operand;

  /** The length of each axis. */
  get shape(): Shape {
    return asQuantity(this).shape;
  }

  /** The number of axes. */
  get ndim(): number {
    return asQuantity(this).ndim;
  }

  /** The number of elements. */
  get size(): number {
    return asQuantity(this).size;
  }

  /** The type of the elements. */
  get dtype(): DType {
    return asQuantity(this).dtype;
  }

  /** The unit of the data, which is `UNITLESS` for a bare array. */
  get unit(): Unit {
    return asQuantity(this).unit;
  }

  /**
   * A shallow copy that holds other data. Gradients call it on their arguments, so a subclass that
   * has private fields, or keeps its data under another name too, overrides it.
   */
  withData(data: Quantity<Tensor> | Tensor): this {
    return Object.create(Object.getPrototypeOf(this), {
      ...Object.getOwnPropertyDescriptors(this),
      data: { value: data, enumerable: true },
    });
  }

  /** The sum, in this array's unit. */
  add(other: Operand): Quantity {
    return asQuantity(this).add(other);
  }

  /** The difference, in this array's unit. */
  sub(other: Operand): Quantity {
    return asQuantity(this).sub(other);
  }

  /** The product. */
  mul(other: Operand): Quantity {
    return asQuantity(this).mul(other);
  }

  /** The quotient. */
  div(other: Operand): Quantity {
    return asQuantity(this).div(other);
  }

  /** A power, which may be a fraction. */
  pow(exponent: number): Quantity {
    return asQuantity(this).pow(exponent);
  }

  /** `-this`. */
  neg(): Quantity {
    return asQuantity(this).neg();
  }

  /** A part, indexed as a tensor is. */
  slice(...indices: Index[]): Quantity<Tensor> {
    return asQuantity(this).slice(...indices);
  }

  /** The same values in another shape. */
  reshape(shape: Shape): Quantity<Tensor> {
    return asQuantity(this).reshape(shape);
  }

  /** The sum of all elements, or along axes. */
  sum(options?: ReduceOptions): Quantity<Tensor> {
    return asQuantity(this).sum(options);
  }

  /** The mean of all elements, or along axes. */
  mean(options?: ReduceOptions): Quantity<Tensor> {
    return asQuantity(this).mean(options);
  }

  /** The bare values in `unit`. */
  toDecimal(unit?: UnitLike): number | Tensor {
    return asQuantity(this).toDecimal(unit);
  }

  /** The values and their unit. */
  toString(): string {
    return asQuantity(this).toString();
  }
}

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
  if (typeof value === "string") {
    const read = readTerm(value, []);
    return new Quantity(read.value, read.unit);
  }
  if (value instanceof Unit) return new Quantity(1, value);
  if (value instanceof CustomArray) return asQuantity(value.data);
  if (!holds(value, isWrapped)) return new Quantity(asTensor(value as TensorLike));
  const items = (value as Operand[]).map(asQuantity);
  const rows = items.map((item) => asTensor(alignedMantissa(items[0], "and", item)));
  const stacked = asTensor(rows.map((row) => row.toArray()));
  record(stacked, rows, (gradient) => rows.map((_, at) => gradient.slice(at)));
  return new Quantity(stacked, items[0].unit);
}
