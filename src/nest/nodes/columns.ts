// Arithmetic on the columns of some nodes.

import { Each, type Value } from "../schema/schema.ts";
import { type Column, Rows } from "./rows.ts";

/** A column of these values. */
export function columnOf(values: readonly Value[]): Column {
  if (values.length === 1) return values[0];
  return new Each(typeof values[0] === "number" ? new Float64Array(values as number[]) : values);
}

/** A column of numbers or booleans, as a table holds it. */
export function numbersOf(column: Column): number | Float64Array {
  if (!(column instanceof Each)) return Number(column);
  const { values } = column;
  return values instanceof Float64Array ? values : new Float64Array(values as ArrayLike<number>);
}

/** The numbers of a column, and the step from one node's to the next one's. */
function strided(column: Column): [Float64Array, number] {
  const numbers = numbersOf(column);
  return typeof numbers === "number" ? [Float64Array.of(numbers), 0] : [numbers, 1];
}

/** `left + sign * right`. */
export function sum(left: Column, sign: 1 | -1, right: Column): Column {
  if (!(left instanceof Each || right instanceof Each)) return +left + sign * +right;
  const [[a, stepA], [b, stepB]] = [strided(left), strided(right)];
  const sums = new Float64Array(Math.max(a.length, b.length));
  for (let at = 0; at < sums.length; at++) sums[at] = a[at * stepA] + sign * b[at * stepB];
  return new Each(sums);
}

/** The positions, among `count`, at which two columns of numbers or booleans differ. */
export function differing(left: Column, right: Column, count: number): Rows {
  if (!(left instanceof Each || right instanceof Each)) {
    return Rows.from(0, left === right ? 0 : count);
  }
  const [[a, stepA], [b, stepB]] = [strided(left), strided(right)];
  let first = 0;
  while (first < count && a[first * stepA] !== b[first * stepB]) first++;
  if (first === count) return Rows.from(0, count);
  const positions = new Uint32Array(count);
  let found = 0;
  for (let at = 0; at < count; at++) if (a[at * stepA] !== b[at * stepB]) positions[found++] = at;
  return Rows.of(positions.subarray(0, found));
}
