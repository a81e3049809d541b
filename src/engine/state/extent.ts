/** The least and the greatest of some values. */
export type Extent = readonly [least: number, greatest: number];

/** The least and the greatest of some numbers. Of none, they are ∞ and −∞, which any other beats. */
export function extremes(values: number | ArrayLike<number>): [number, number] {
  if (typeof values === "number") return [values, values];
  let [min, max] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < min) min = values[k];
    if (values[k] > max) max = values[k];
  }
  return [min, max];
}

/** Like {@link extremes}, but of no numbers both are 0. */
export function extentOf(values: ArrayLike<number>): Extent {
  return values.length === 0 ? [0, 0] : extremes(values);
}
