// Between NumPy's arrays and tensors. No value is changed on the way unless that was asked for.

import { checkChoice, describeValue } from "../../../kernels/checks.ts";
import {
  asTensor,
  ShapeError,
  showShape,
  sizeOf,
  Tensor,
  type TensorLike,
  type TypedArray,
} from "../../tensor/internal.ts";
import { Quantity } from "../../units/internal.ts";
import { FileFormatError } from "../errors.ts";
import { isComplex, NUMERIC, NUMERIC_DTYPES, type NumpyArray, type NumpyDType } from "./types.ts";

/** What can be saved as a NumPy array. */
export type ArrayToSave =
  | TensorLike
  | NumpyArray
  | BigInt64Array
  | BigUint64Array
  | string
  | readonly string[];

/** 64-bit integers become f64, and complex numbers get a last axis of 2. */
export function toTensor({ dtype, shape, data }: NumpyArray): Tensor {
  if (dtype === "str") {
    throw new FileFormatError("It holds text, which a tensor cannot. Read it with { raw: true }.");
  }
  if (!(data instanceof BigInt64Array || data instanceof BigUint64Array)) {
    const axes = isComplex(dtype) ? [...shape, 2] : shape;
    return new Tensor(data as TypedArray, axes, NUMERIC[dtype].tensor);
  }
  // Two words at a time, which is far faster than a BigInt for each element.
  const words = new Uint32Array(data.buffer, data.byteOffset, 2 * data.length);
  const values = new Float64Array(data.length);
  for (let at = 0; at < values.length; at++) {
    const high = dtype === "int64" ? words[2 * at + 1] | 0 : words[2 * at + 1];
    values[at] = high * 0x100000000 + words[2 * at];
    if (Number.isSafeInteger(values[at]) || BigInt(values[at]) === data[at]) continue;
    throw new FileFormatError(
      `Element ${at} is ${data[at]}, which a tensor would round. Read it with { raw: true }.`,
    );
  }
  return new Tensor(values, shape);
}

function describe(value: ArrayToSave): NumpyArray {
  if (value instanceof Quantity) {
    throw new TypeError(`A .npy file has no unit. Save values.toDecimal("${value.unit}").`);
  }
  if (typeof value === "string") return { dtype: "str", shape: [], data: [value] };
  if (value instanceof BigInt64Array) return { dtype: "int64", shape: [value.length], data: value };
  if (value instanceof BigUint64Array) {
    return { dtype: "uint64", shape: [value.length], data: value };
  }
  if (Array.isArray(value) && typeof value[0] === "string") {
    return { dtype: "str", shape: [value.length], data: value };
  }
  if (typeof value === "object" && value !== null && !(value instanceof Tensor)) {
    if ("dtype" in value && "shape" in value && "data" in value) return value;
  }
  const { data, shape, dtype } = asTensor(value as TensorLike);
  return { dtype: NUMERIC_DTYPES.find((name) => NUMERIC[name].tensor === dtype)!, shape, data };
}

function cast(data: NumpyArray["data"], dtype: NumpyDType): NumpyArray["data"] {
  const refuse = (at: number) => {
    throw new RangeError(
      `Element ${at} is ${describeValue(data[at])}, which ${dtype} cannot hold.`,
    );
  };
  if (dtype === "str") {
    for (let at = 0; at < data.length; at++) if (typeof data[at] !== "string") refuse(at);
    return data;
  }
  // Half precision is rounded once, from doubles, as the file is written.
  const storage = dtype === "float16" ? Float64Array : NUMERIC[dtype].storage;
  if (data instanceof storage && dtype !== "bool") return data;
  const out = new storage(data.length);
  const [wide, whole] = [dtype.endsWith("int64"), /int|bool/.test(dtype)];
  for (let at = 0; at < data.length; at++) {
    const value = data[at];
    if (typeof value === "string" || (whole && !Number.isInteger(Number(value)))) refuse(at);
    out[at] = wide ? BigInt(value) : Number(value);
    // Loose equality compares a BigInt and a number by value.
    if (whole && (out[at] != value || (dtype === "bool" && out[at] > 1))) refuse(at);
  }
  return out;
}

/** `value` as an array of `wanted`, or of its own type. Integers must fit; floats are rounded. */
export function toNumpyArray(value: ArrayToSave, wanted?: NumpyDType): NumpyArray {
  const given = describe(value);
  const dtype = checkChoice("dtype", wanted ?? given.dtype, [...NUMERIC_DTYPES, "str"] as const);
  let shape = isComplex(given.dtype) ? [...given.shape, 2] : given.shape;
  if (sizeOf(shape) !== given.data.length) {
    throw new ShapeError(`Cannot arrange ${given.data.length} values as ${showShape(shape)}.`);
  }
  if (isComplex(dtype)) {
    if (shape.at(-1) !== 2) {
      throw new ShapeError(`${dtype} needs a last axis of 2, found the shape ${showShape(shape)}.`);
    }
    shape = shape.slice(0, -1);
  }
  return { dtype, shape, data: cast(given.data, dtype) };
}
