// Weights as users give them, and as backends store them.

import type { Weights, WeightType } from "../../kernels/event_contract.ts";
import { checkChoice } from "../../kernels/internal.ts";
import { fromHalf, toHalf } from "../../kernels/ops/sparse/half.ts";
import {
  asTensor,
  sameShape,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
  Tensor,
  type TensorLike,
} from "../tensor/internal.ts";
import { asQuantity, Quantity, type QuantityLike, type Unit } from "../units/internal.ts";

/** A `Float16Array`, which cannot be named, since Node 20 and its types lack it. */
export type HalfArray = ArrayLike<number> & { readonly [Symbol.toStringTag]: "Float16Array" };

/** One weight for all connections or one for each, with or without a unit. */
export type WeightsLike = TensorLike | HalfArray | QuantityLike;

/** Weights ready for a backend, and the unit that they are counted in. */
export interface StoredWeights {
  readonly weights: Weights;
  readonly dtype: WeightType;
  readonly unit: Unit | undefined;
}

const WEIGHT_TYPES: readonly WeightType[] = ["f32", "f64", "f16", "bf16"];

/** Returns `dtype` if it names a way to store weights. */
export function checkWeightType(dtype: unknown): WeightType {
  return checkChoice("dtype", dtype, WEIGHT_TYPES);
}

/** Whether `value` is a quantity or its text. */
export function hasUnit(value: unknown): value is QuantityLike {
  return value instanceof Quantity || typeof value === "string";
}

function refuseOverflow(dtype: WeightType, given: number, stored: number): void {
  if (Number.isFinite(stored) || !Number.isFinite(given)) return;
  throw new RangeError(`The weight ${given} is too large for ${dtype}.`);
}

/** The nearest number that `dtype` holds. */
export function roundedWeight(dtype: WeightType, value: number): number {
  if (dtype === "f64") return value;
  const rounded = dtype === "f32" ? Math.fround(value) : fromHalf(dtype, toHalf(dtype, value));
  refuseOverflow(dtype, value, rounded);
  return rounded;
}

function storedValues(dtype: WeightType, values: Tensor["data"]) {
  if (dtype === "f64") return new Float64Array(values);
  if (values instanceof Float64Array || dtype !== "f32") {
    // Whether any weight overflows is told by the largest finite one.
    let largest = 0;
    for (let index = 0; index < values.length; index++) {
      const size = Math.abs(values[index]);
      if (size > Math.abs(largest) && size < Infinity) largest = values[index];
    }
    roundedWeight(dtype, largest);
  }
  if (dtype === "f32") return new Float32Array(values);
  const stored = new Uint16Array(values.length);
  for (let index = 0; index < values.length; index++) stored[index] = toHalf(dtype, values[index]);
  return stored;
}

/** The numbers, their unit, and the type that they are stored as unless another is asked for. */
export function readWeights(given: WeightsLike): { values: Tensor; own: WeightType; unit?: Unit } {
  const { mantissa, unit } = hasUnit(given)
    ? asQuantity(given)
    : { mantissa: given, unit: undefined };
  if (isHalfArray(mantissa)) {
    return { values: new Tensor(new Float32Array(mantissa)), own: "f16", unit };
  }
  const values = asTensor(mantissa);
  const plain = typeof mantissa === "number" || Array.isArray(mantissa) && !hasTypedRows(mantissa);
  return { values, own: values.dtype === "f64" && !plain ? "f64" : "f32", unit };
}

function isHalfArray(value: unknown): value is HalfArray {
  return ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === "Float16Array";
}

function hasTypedRows(rows: readonly unknown[]): boolean {
  return ArrayBuffer.isView(rows[0]);
}

/** One weight if a single number is given, and else a copy of one for each place of `shape`. */
export function storeWeights(given: WeightsLike, shape: Shape, asked: unknown): StoredWeights {
  const { values, own, unit } = readWeights(given);
  const dtype = checkWeightType(asked ?? own);
  const fits = values.size === sizeOf(shape) &&
    (values.ndim <= 1 || sameShape(values.shape, shape));
  if (fits) {
    return { weights: { kind: "each", values: storedValues(dtype, values.data) }, dtype, unit };
  }
  if (values.size === 1) {
    return {
      weights: { kind: "shared", value: roundedWeight(dtype, values.data[0]) },
      dtype,
      unit,
    };
  }
  throw new ShapeError(
    `weights must be one number, or one for each connection in the shape ${showShape(shape)}, ` +
      `found the shape ${showShape(values.shape)}.`,
  );
}
