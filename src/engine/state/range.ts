/** The indices from `start` up to, but not including, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** The number of indices in a range. */
export function sizeOf({ start, end }: Range): number {
  return end - start;
}

/** Whether two ranges share an index. */
export function overlap(first: Range, second: Range): boolean {
  return first.start < second.end && second.start < first.end;
}

/** The first position from `low` to `high` whose sorted value is at least `wanted`. */
export function firstAtLeast(
  sorted: ArrayLike<number>,
  wanted: number,
  low: number,
  high: number,
): number {
  while (low < high) {
    const middle = low + ((high - low) >>> 1);
    if (sorted[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
