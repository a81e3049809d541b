// Element types, their storage, and the type that two of them combine to.

import { checkChoice } from "../../kernels/checks.ts";

/** The type of a tensor's elements. `bool` is stored as one byte each, 0 or 1. */
export type DType = "f64" | "f32" | "i32" | "u32" | "i16" | "u16" | "i8" | "u8" | "bool";

/** The typed arrays that a tensor can hold. */
export type TypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array;

const STORAGE = {
  f64: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  u32: Uint32Array,
  i16: Int16Array,
  u16: Uint16Array,
  i8: Int8Array,
  u8: Uint8Array,
  bool: Uint8Array,
};
const DTYPES = Object.keys(STORAGE) as DType[];

/** Integer types from narrowest to widest, with their least and greatest value. */
const RANGES = new Map<DType, [number, number]>([
  ["bool", [0, 1]],
  ["u8", [0, 0xff]],
  ["i8", [-0x80, 0x7f]],
  ["u16", [0, 0xffff]],
  ["i16", [-0x8000, 0x7fff]],
  ["u32", [0, 0xffffffff]],
  ["i32", [-0x80000000, 0x7fffffff]],
]);

/** Returns `value` if it names a dtype. */
export function checkDType(value: unknown): DType {
  return checkChoice("dtype", value, DTYPES);
}

/** Whether `dtype` is f32 or f64. */
export function isFloat(dtype: DType): dtype is "f32" | "f64" {
  return dtype === "f32" || dtype === "f64";
}

/** The dtype of a result that has fractions: f32 stays, all else becomes f64. */
export function floatOf(dtype: DType): "f32" | "f64" {
  return dtype === "f32" ? "f32" : "f64";
}

/** The dtype of a typed array, or undefined for any other value. */
export function dtypeOf(data: unknown): DType | undefined {
  if (data instanceof Float32Array) return "f32";
  if (data instanceof Float64Array) return "f64";
  return DTYPES.find((dtype) => data instanceof STORAGE[dtype]);
}

/** Zeroed storage. */
export function allocate(dtype: DType, size: number): TypedArray {
  if (dtype === "f32") return new Float32Array(size);
  return dtype === "f64" ? new Float64Array(size) : new STORAGE[dtype](size);
}

/** A copy of `values` as `dtype`. Integers truncate and wrap, as typed arrays do. */
export function convert(values: ArrayLike<number>, dtype: DType): TypedArray {
  const data = allocate(dtype, values.length);
  if (dtype !== "bool") data.set(values);
  else for (let index = 0; index < data.length; index++) data[index] = values[index] !== 0 ? 1 : 0;
  return data;
}

/** Whether an integer dtype holds `value` exactly. */
export function holds(dtype: DType, value: number): boolean {
  const [least, greatest] = RANGES.get(dtype)!;
  return Number.isInteger(value) && value >= least && value <= greatest;
}

/** The dtype of a result made from two others. A float wins over any integer, as in JAX. */
export function promote(left: DType, right: DType): DType {
  if (left === right) return left;
  if (left === "f64" || right === "f64") return "f64";
  if (left === "f32" || right === "f32") return "f32";
  const extremes = [...RANGES.get(left)!, ...RANGES.get(right)!];
  const fits = (dtype: DType) => extremes.every((value) => holds(dtype, value));
  return [...RANGES.keys()].find(fits) ?? "f64";
}
