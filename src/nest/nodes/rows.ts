// Some nodes of a pool, and their values by name.

import { Each, type Value } from "../schema/schema.ts";

/** One value for all of some nodes, or one for each. */
export type Column = Value | Each;

/** Columns by name. */
export type Columns = Readonly<Record<string, Column>>;

/** The value of the node at a position. */
export function valueAt(column: Column, position: number): Value {
  return column instanceof Each ? column.values[position] : column;
}

/** Some indices in any order. Consecutive ones, which are the usual case, need no list. */
export class Rows {
  private constructor(
    readonly start: number,
    readonly count: number,
    readonly list?: Uint32Array,
  ) {}

  /** So many indices from `start` on. */
  static from(start: number, count: number): Rows {
    return new Rows(start, count);
  }

  /** These indices. */
  static of(indices: ArrayLike<number>): Rows {
    let next = 1;
    while (next < indices.length && indices[next] === indices[0] + next) next++;
    const list = next < indices.length ? new Uint32Array(indices) : undefined;
    return new Rows(indices[0] ?? 0, indices.length, list);
  }

  /** The index at a position. */
  at(position: number): number {
    return this.list ? this.list[position] : this.start + position;
  }

  /** Those at the positions from `start` to `end`. */
  slice(start: number, end: number): Rows {
    return this.list
      ? Rows.of(this.list.subarray(start, end))
      : Rows.from(this.start + start, end - start);
  }

  /** Those at some positions. */
  select(positions: Rows): Rows {
    const { start, count, list } = positions;
    return list
      ? Rows.of(list.map((position) => this.at(position)))
      : this.slice(start, start + count);
  }

  /** These entries of an array. They may be a view of it. */
  numbersOf(all: Float64Array): Float64Array {
    const { start, count, list } = this;
    if (list === undefined) return all.subarray(start, start + count);
    const chosen = new Float64Array(count);
    for (let at = 0; at < count; at++) chosen[at] = all[list[at]];
    return chosen;
  }

  /** These entries of a column. They may be a view of it. */
  take(column: Column): Column {
    if (!(column instanceof Each)) return column;
    const { values } = column;
    return new Each(
      values instanceof Float64Array ? this.numbersOf(values) : this.map((index) => values[index]),
    );
  }

  /** What a function gives for each index. */
  map<Result>(compute: (index: number, position: number) => Result): Result[] {
    const results = new Array<Result>(this.count);
    for (let at = 0; at < this.count; at++) results[at] = compute(this.at(at), at);
    return results;
  }
}
