// Tensors and numbers as text.

import type { DType } from "./dtype.ts";
import type { Elements } from "./elements.ts";
import { stridesOf } from "./shape.ts";

const MAX_SHOWN_IN_FULL = 200;
const SHOWN_AT_EACH_END = 3;

/** A number to the significant digits that its dtype holds, without the noise of rounding. */
export function formatNumber(value: number, dtype: DType = "f64", digits?: number): string {
  if (dtype === "bool") return String(value !== 0);
  if (digits === undefined && Number.isSafeInteger(value)) return String(value);
  return String(Number(value.toPrecision(digits ?? (dtype === "f32" ? 7 : 14))));
}

/** Nested brackets on one line. The middle of a large tensor is left out. */
export function formatTensor({ data, shape, dtype }: Elements, digits?: number): string {
  if (data.length === 0) return "[]";
  const strides = stridesOf(shape);
  const show = (axis: number, offset: number): string => {
    if (axis === shape.length) return formatNumber(data[offset], dtype, digits);
    const length = shape[axis];
    const cut = data.length > MAX_SHOWN_IN_FULL && length > 2 * SHOWN_AT_EACH_END;
    const parts: string[] = [];
    for (let index = 0; index < length; index++) {
      if (cut && index === SHOWN_AT_EACH_END) {
        parts.push("…");
        index = length - SHOWN_AT_EACH_END;
      }
      parts.push(show(axis + 1, offset + index * strides[axis]));
    }
    return `[${parts.join(", ")}]`;
  };
  return show(0, 0);
}
