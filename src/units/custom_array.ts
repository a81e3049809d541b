// A base for users' own array types.

import type { DType, Index, ReduceOptions, Shape, Tensor } from "../tensor/internal.ts";
import { asQuantity, type Operand } from "./operand.ts";
import type { UnitLike } from "./parse_unit.ts";
import type { Quantity } from "./quantity.ts";
import type { Unit } from "./unit.ts";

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
