import type { Setting } from "../../engine/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import type { Rows } from "./rows.ts";

/** Values as the engine takes them. Equal ones become one number, which is compiled in. */
export function settingOf(values: number | Float64Array): Setting {
  if (typeof values === "number") return values;
  for (let at = 0; at < values.length; at++) {
    if (values[at] !== values[0]) return new Tensor(values);
  }
  return values[0];
}

/** Numbers by name and index, on the host. A column is one number until its entries differ. */
export class Table {
  size = 0;
  readonly columns: Map<string, number | Float64Array> = new Map();
  #capacity = 0;

  /** Adds rows, whose entries must then be set. */
  extend(count: number): void {
    this.size += count;
    if (this.size <= this.#capacity) return;
    this.#capacity = Math.max(this.size, 2 * this.#capacity);
    for (const [name, old] of this.columns) {
      if (typeof old === "number") continue;
      const column = new Float64Array(this.#capacity);
      column.set(old);
      this.columns.set(name, column);
    }
  }

  get(name: string, index: number): number {
    const column = this.columns.get(name)!;
    return typeof column === "number" ? column : column[index];
  }

  /** Gives rows `start` to `end` one value. The first value of a name goes to every row. */
  fill(name: string, value: number, start: number, end: number): void {
    const old = this.columns.get(name);
    if (old === undefined || end - start === this.size) this.columns.set(name, value);
    else if (old !== value) this.#expanded(name).fill(value, start, end);
  }

  /** Gives the rows from `start` on a value each. */
  set(name: string, values: ArrayLike<number>, start: number): void {
    this.#expanded(name).set(values, start);
  }

  /** Gives some rows one value, or a value each. */
  write(name: string, values: number | Float64Array, { start, count, list }: Rows): void {
    if (list === undefined) {
      if (typeof values === "number") this.fill(name, values, start, start + count);
      else this.set(name, values, start);
      return;
    }
    const column = this.#expanded(name);
    for (let at = 0; at < count; at++) {
      column[list[at]] = typeof values === "number" ? values : values[at];
    }
  }

  /** All rows of a column, without a copy, or the number that they share. */
  whole(name: string): number | Float64Array {
    const column = this.columns.get(name)!;
    return typeof column === "number" ? column : column.subarray(0, this.size);
  }

  #expanded(name: string): Float64Array {
    const old = this.columns.get(name) ?? 0;
    if (typeof old !== "number") return old;
    const column = new Float64Array(this.#capacity).fill(old);
    this.columns.set(name, column);
    return column;
  }
}
