/** The least and the greatest of some values. */
export type Extent = readonly [least: number, greatest: number];

/** A loop that has met several kinds of array is slow for all, so they are copied into this. */
const PIECE = new Float64Array(2048);

function widen(found: [number, number], length: number): void {
  let [min, max] = found;
  for (let k = 0; k < length; k++) {
    if (PIECE[k] < min) min = PIECE[k];
    if (PIECE[k] > max) max = PIECE[k];
  }
  [found[0], found[1]] = [min, max];
}

/**
 * The least and the greatest of some numbers. Of none, they are ∞ and −∞, which any other beats.
 */
export function extremes(values: number | ArrayLike<number>): [number, number] {
  if (typeof values === "number") return [values, values];
  const found: [number, number] = [Infinity, -Infinity];
  const isTyped = ArrayBuffer.isView(values);
  for (let start = 0; start < values.length; start += PIECE.length) {
    const length = Math.min(PIECE.length, values.length - start);
    if (isTyped) PIECE.set((values as Float64Array).subarray(start, start + length));
    else for (let k = 0; k < length; k++) PIECE[k] = values[start + k];
    widen(found, length);
  }
  return found;
}

/** Like {@link extremes}, but of no numbers both are 0. */
export function extentOf(values: ArrayLike<number>): Extent {
  return values.length === 0 ? [0, 0] : extremes(values);
}
