import { describeValue } from "../../../kernels/internal.ts";
import type { Indices } from "../../connect/internal.ts";
import { Tensor } from "../../tensor/internal.ts";

export type { Indices };

/** A copy of a flat list of indices, each of which must name one of `size` elements. */
export function checkIndices(given: unknown, size: number, noun: string): Uint32Array {
  const list = given instanceof Tensor && given.ndim === 1 ? given.data : given;
  if (!Array.isArray(list) && !(ArrayBuffer.isView(list) && "length" in list)) {
    throw new TypeError(`The indices must be a flat array, found ${describeValue(given)}.`);
  }
  const items = list as ArrayLike<number>;
  const indices = new Uint32Array(items.length);
  for (let position = 0; position < items.length; position++) {
    const index = items[position];
    if (!(Number.isInteger(index) && index >= 0 && index < size)) {
      throw new RangeError(
        `The index ${describeValue(index)} at position ${position} is out of range: there are ` +
          `${size} ${noun}s, counted from 0.`,
      );
    }
    indices[position] = index;
  }
  return indices;
}
