// What a tensor holds, as plain data. The loops work on this, and know nothing of gradients.

import { convert, type DType, promote, type TypedArray } from "./dtype.ts";
import type { Shape } from "./shape.ts";

/** Numbers in row-major order. */
export interface Elements {
  readonly data: TypedArray;
  readonly shape: Shape;
  readonly dtype: DType;
}

/** The dtype of a sum, difference or product. Booleans count as integers. */
export function arithmeticType(a: Elements, b: Elements): DType {
  const dtype = promote(a.dtype, b.dtype);
  return dtype === "bool" ? "i32" : dtype;
}

/** The elements of `x` as `dtype`, copied only if they must be. */
export function dataAs(x: Elements, dtype: DType): TypedArray {
  return x.dtype === dtype ? x.data : convert(x.data, dtype);
}
