// NumPy's element types.

import type { DType, Shape, TypedArray } from "../../tensor/internal.ts";

/** The NumPy element types that can be read and written. */
export type NumpyDType =
  | "bool"
  | `${"int" | "uint"}${8 | 16 | 32 | 64}`
  | `float${16 | 32 | 64}`
  | `complex${64 | 128}`
  | "str";

/** An array with its NumPy type, also where a tensor has no such type. */
export interface NumpyArray {
  /** The type in the file. */
  readonly dtype: NumpyDType;
  /** The length of each axis. */
  readonly shape: Shape;
  /**
   * The elements in row-major order. Those of `float16` are in a `Float32Array`, and a complex one
   * is two numbers: the real part, then the imaginary.
   */
  readonly data: TypedArray | BigInt64Array | BigUint64Array | readonly string[];
}

/** The types of fixed size. */
export type NumericDType = Exclude<NumpyDType, "str">;

interface Storage {
  new (length: number): Exclude<NumpyArray["data"], readonly string[]>;
  new (buffer: ArrayBuffer): Exclude<NumpyArray["data"], readonly string[]>;
  BYTES_PER_ELEMENT: number;
}

/** For each type: its code in a header, what holds its bytes, and the dtype of its tensor. */
export const NUMERIC: Record<NumericDType, { code: string; storage: Storage; tensor: DType }> = {
  bool: { code: "b1", storage: Uint8Array, tensor: "bool" },
  int8: { code: "i1", storage: Int8Array, tensor: "i8" },
  uint8: { code: "u1", storage: Uint8Array, tensor: "u8" },
  int16: { code: "i2", storage: Int16Array, tensor: "i16" },
  uint16: { code: "u2", storage: Uint16Array, tensor: "u16" },
  int32: { code: "i4", storage: Int32Array, tensor: "i32" },
  uint32: { code: "u4", storage: Uint32Array, tensor: "u32" },
  float64: { code: "f8", storage: Float64Array, tensor: "f64" },
  float32: { code: "f4", storage: Float32Array, tensor: "f32" },
  float16: { code: "f2", storage: Uint16Array, tensor: "f32" },
  int64: { code: "i8", storage: BigInt64Array, tensor: "f64" },
  uint64: { code: "u8", storage: BigUint64Array, tensor: "f64" },
  complex64: { code: "c8", storage: Float32Array, tensor: "f32" },
  complex128: { code: "c16", storage: Float64Array, tensor: "f64" },
};

/** Their names. The first with a given tensor dtype is the one that such a tensor is saved as. */
export const NUMERIC_DTYPES = Object.keys(NUMERIC) as NumericDType[];

/** Whether an element is a pair of floats. */
export function isComplex(dtype: NumpyDType): boolean {
  return dtype.startsWith("complex");
}
