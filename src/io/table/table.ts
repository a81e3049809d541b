// A table in memory.

import { describeValue, suggestName } from "../../../kernels/checks.ts";
import { Tensor } from "../../tensor/internal.ts";
import { Quantity, type Unit, UNITLESS } from "../../units/internal.ts";
import { FileFormatError } from "../errors.ts";
import { matchName, splitHeading } from "./heading.ts";

/** A column's cells: all numbers, with NaN for a missing one, or all text. */
export type Column = number[] | string[];

/** A column with its name and unit. */
export interface NamedColumn {
  /** The heading without its unit. */
  readonly name: string;
  /** The unit in the heading. */
  readonly unit?: Unit;
  /** The cells. */
  readonly values: Column;
}

/** What a reader found beside the columns. */
export interface TableRemarks {
  /** Whether the file named its columns. */
  readonly hasHeader: boolean;
  /** The title and comment lines, as written. */
  readonly comments: readonly string[];
  /** What the reader had to assume, in sentences. */
  readonly notes: readonly string[];
}

/**
 * Named columns of equal length. A name is found in any letter case, with or without spaces.
 *
 * ```ts
 * import { parseTable } from "saltatory/io";
 *
 * const table = parseTable("Time (ms);V [mV]\n0,1;-65\n0,2;-64,5");
 * table.columns.time; // [0.1, 0.2]
 * table.quantity("V").toDecimal("volt");
 * ```
 */
export class Table implements TableRemarks {
  /** The columns by name, which is the heading without its unit. */
  readonly columns: Readonly<Record<string, Column>>;
  /** The names, in the file's order. Without a header they are `column1`, `column2` and so on. */
  readonly names: readonly string[];
  /** The units of the columns that have one. */
  readonly units: Readonly<Record<string, Unit | undefined>>;
  /** The number of rows. */
  readonly length: number;
  /** Whether the file named its columns. */
  readonly hasHeader: boolean;
  /** The title and comment lines, as written. */
  readonly comments: readonly string[];
  /** What the reader had to assume, in sentences. */
  readonly notes: readonly string[];

  /** {@linkcode readTable} and {@linkcode parseTable} make tables. */
  constructor(columns: readonly NamedColumn[], remarks: TableRemarks) {
    this.names = columns.map(({ name }) => name);
    this.columns = this.#byAnySpelling(columns.map(({ name, values }) => [name, values]));
    this.units = this.#byAnySpelling(
      columns.flatMap(({ name, unit }) => unit ? [[name, unit]] : []),
    );
    this.length = columns[0]?.values.length ?? 0;
    this.hasHeader = remarks.hasHeader;
    this.comments = remarks.comments;
    this.notes = remarks.notes;
  }

  #byAnySpelling<Value>(entries: [string, Value][]): Record<string, Value> {
    const resolve = (record: object, key: string | symbol) =>
      typeof key === "symbol" || key in record ? key : this.find(key) ?? key;
    return new Proxy(Object.fromEntries(entries), {
      get: (record, key) => Reflect.get(record, resolve(record, key)),
      has: (record, key) => resolve(record, key) in record,
    });
  }

  /** The name of the column that `name` means, if there is one. */
  find(name: string): string | undefined {
    const direct = matchName(name, this.names);
    if (direct !== undefined) return direct;
    const heading = splitHeading(name);
    const found = heading.unit && matchName(heading.name, this.names);
    const hasUnit = found && Object.hasOwn(this.units, found);
    return hasUnit && this.units[found]!.equals(heading.unit!) ? found : undefined;
  }

  /** A column of numbers. An unknown name and a column of text are refused. */
  numbers(name: string): number[] {
    const found = this.find(name);
    if (found === undefined) {
      const hint = suggestName(name, this.names);
      throw new FileFormatError(`The table has no column ${describeValue(name)}.${hint}`);
    }
    const values = this.columns[found];
    if (typeof values[0] !== "string") return values as number[];
    throw new FileFormatError(
      `The column ${describeValue(found)} holds text, such as ${describeValue(values[0])}. ` +
        `The option types reads it as "number".`,
    );
  }

  /** A column of numbers with its unit. */
  quantity(name: string): Quantity<Tensor> {
    const values = new Tensor(Float64Array.from(this.numbers(name)));
    const found = this.find(name)!;
    return new Quantity(values, Object.hasOwn(this.units, found) ? this.units[found] : UNITLESS);
  }

  /** The rows, each as an object by column name. */
  rows(): Record<string, number | string>[] {
    const columns = Object.entries(this.columns);
    const row = (at: number) => Object.fromEntries(columns.map(([name, all]) => [name, all[at]]));
    return Array.from({ length: this.length }, (_, at) => row(at));
  }
}
