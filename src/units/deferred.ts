// A quantity whose numbers are copied out of their source only when they are needed. Asking for
// them in another unit then takes the memory of one copy, and not of two.

import { type Shape, sizeOf, Tensor } from "../tensor/internal.ts";
import { rescaleInPlace } from "./convert.ts";
import { asUnit, type UnitLike } from "./parse_unit.ts";
import { Quantity } from "./quantity.ts";
import { UNITLESS } from "./unit.ts";

/** Where the numbers of a deferred quantity come from. */
export interface DeferredValues {
  readonly shape: Shape;
  readonly dtype: "f32" | "f64";
  /** Gives a new array at each call, always with the same numbers. */
  copy(): Float32Array | Float64Array;
}

/** A quantity that behaves as one made from `source.copy()` does. */
export function deferredQuantity(source: DeferredValues, unit: UnitLike): Quantity<Tensor> {
  const { dtype } = source;
  const shape = [...source.shape];
  const quantity = new Quantity<number | Tensor>(0, unit);
  // The source is let go of once there is a mantissa, which its owner may change.
  let values: DeferredValues | Tensor = source;
  const mantissa = (): Tensor =>
    values instanceof Tensor ? values : values = new Tensor(values.copy(), shape);
  const toDecimal = (wanted: UnitLike = UNITLESS): Tensor => {
    const [from, to] = [quantity.unit, asUnit(wanted)];
    if (values instanceof Tensor || to.dim !== from.dim || to.magnitude === from.magnitude) {
      return Quantity.prototype.toDecimal.call(quantity, to) as Tensor;
    }
    return new Tensor(rescaleInPlace(values.copy(), from, to), shape);
  };
  return Object.defineProperties(quantity, {
    mantissa: { get: mantissa, enumerable: true },
    toDecimal: { value: toDecimal },
    shape: { value: shape },
    size: { value: sizeOf(shape) },
    dtype: { value: dtype },
  }) as Quantity<Tensor>;
}
