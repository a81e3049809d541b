// A model's checks and adjustments are written for one node. A survey asks them about many, and
// asks again only where a node differs from the last one in something that they have read.

import { kept } from "../../../kernels/internal.ts";
import type { Extent } from "../../engine/internal.ts";
import { EXTENT } from "../schema/complaints.ts";
import { Each, type Value, type Values } from "../schema/schema.ts";
import type { Column } from "./rows.ts";

/** Gives the column of a name. */
export type ColumnSource = (name: string) => Column;

/**
 * The engine's `extentOf` skips NaN. Here it makes both ends NaN, so that no test passes on them.
 */
function strictExtentOf(values: Float64Array): Extent {
  let least = values[0];
  let greatest = least;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value < least) least = value;
    else if (value > greatest) greatest = value;
    else if (Number.isNaN(value)) return [NaN, NaN];
  }
  return [least, greatest];
}

/** A source that asks `columnOf` only once for each name. */
export function remembering(columnOf: ColumnSource): ColumnSource {
  const columns = new Map<string, Column>();
  return (name) => kept(columns, name, () => columnOf(name));
}

/** The status of whichever node a survey is at. A subclass has a getter for each name. */
class StatusView {
  readonly #survey: Survey;
  readonly #columnOf: ColumnSource;
  #extents?: Map<Column, Extent>;

  constructor(survey: Survey, columnOf: ColumnSource) {
    this.#survey = survey;
    this.#columnOf = columnOf;
  }

  [EXTENT](name: string): Extent | undefined {
    if (this.#survey.count === 1) return undefined;
    const column = this.#columnOf(name);
    if (!(column instanceof Each && column.values instanceof Float64Array)) return undefined;
    const { values } = column;
    return kept(this.#extents ??= new Map(), column, () => strictExtentOf(values));
  }

  static withNames(names: Iterable<string>): typeof StatusView {
    class Named extends StatusView {}
    for (const name of names) {
      Object.defineProperty(Named.prototype, name, {
        get(this: StatusView): Value {
          return this.#survey.read(this.#columnOf(name));
        },
      });
    }
    return Named;
  }
}

/** Makes statuses with these names, whose values follow a survey from node to node. */
export function statusViews(
  names: Iterable<string>,
): (survey: Survey, columnOf: ColumnSource) => Values {
  const View = StatusView.withNames(names);
  return (survey, columnOf) => new View(survey, columnOf) as unknown as Values;
}

/** A walk over some nodes. */
export class Survey {
  #position = 0;
  /** The columns that differ between nodes, and have been read for the present one. */
  #read: ArrayLike<Value>[] = [];

  constructor(readonly count: number) {}

  /** The present node's value in a column. */
  read(column: Column): Value {
    if (!(column instanceof Each)) return column;
    const { values } = column;
    if (!this.#read.includes(values)) this.#read.push(values);
    return values[this.#position];
  }

  /**
   * Asks about the nodes in order. The answer must depend only on what `ask` reads through this
   * survey, and `take` hears the positions for which it holds.
   */
  run<Answer>(
    ask: () => Answer,
    take?: (answer: Answer, start: number, end: number) => void,
  ): void {
    for (let start = 0; start < this.count;) {
      this.#position = start;
      this.#read = [];
      const answer = ask();
      const end = this.#endOfAlike(start);
      take?.(answer, start, end);
      start = end;
    }
  }

  #endOfAlike(start: number): number {
    if (this.#read.length === 0) return this.count;
    for (let end = start + 1; end < this.count; end++) {
      for (const values of this.#read) if (!Object.is(values[end], values[start])) return end;
    }
    return this.count;
  }
}
