// What a user gives to `Create` or `set`, as columns for the nodes of one pool.

import { isPlainNumber, isRecord } from "../schema/given.ts";
import type { Field, Schema, Value } from "../schema/schema.ts";
import { columnOf } from "./columns.ts";
import type { Pool } from "./pool.ts";
import { type Column, type Columns, type Rows, valueAt } from "./rows.ts";

/** The values for a pool's nodes from `start` to `end`, which are all given the same names. */
export interface Portion {
  readonly start: number;
  readonly end: number;
  readonly given: Columns;
}

function parse({ schema, context }: Pool, params: unknown, count: number): [string, Column][] {
  return schema.entries(params).map(([field, value]) => {
    const drawn = schema.sampler(field, value)?.values(
      context.nextKey(),
      count,
      context.circuit.heap,
    );
    return [field.name, schema.many(field, drawn ?? value, count)];
  });
}

/** Gathers objects, one for each node, for as long as they have the same names. */
class Gathering {
  readonly #names: string[];
  readonly #fields: (Field | undefined)[];
  readonly #values: Value[][];
  #end: number;

  constructor(schema: Schema, readonly start: number, entries: readonly [string, Column][]) {
    this.#names = entries.map(([name]) => name);
    this.#fields = this.#names.map((name) => schema.fields.get(name));
    this.#values = entries.map(() => []);
    this.#end = start;
  }

  fits(entries: readonly [string, Column][]): boolean {
    return entries.length === this.#names.length &&
      entries.every(([name], k) => name === this.#names[k]);
  }

  add(entries: readonly [string, Column][]): void {
    const row = this.#end - this.start;
    for (let k = 0; k < entries.length; k++) this.#values[k][row] = valueAt(entries[k][1], 0);
    this.#end++;
  }

  /** Adds an object without parsing it, if it has just a bare number for each of the names. */
  addPlain(params: unknown): boolean {
    if (!isRecord(params)) return false;
    const [names, row] = [Object.keys(params), this.#end - this.start];
    if (names.length !== this.#names.length) return false;
    for (let k = 0; k < names.length; k++) {
      const [field, value] = [this.#fields[k], params[names[k]]];
      if (
        field?.name !== names[k] || field.kind !== "number" || !isPlainNumber(value, field.unit)
      ) return false;
      this.#values[k][row] = value;
    }
    this.#end++;
    return true;
  }

  portion(): Portion {
    const [start, end] = [this.start, this.#end];
    const columns = this.#names.map((
      name,
      k,
    ) => [name, columnOf(this.#values[k].slice(0, end - start))]);
    return { start, end, given: Object.fromEntries(columns) };
  }
}

/**
 * Reads one object for all of a call's `count` nodes, or a list with one for each. The pool's nodes
 * are at `positions` among those. An object that cannot be read is refused only after the nodes
 * before it have been handed on, so the first fault is the one that is reported.
 */
export function* portionsOf(
  pool: Pool,
  params: unknown,
  count: number,
  positions: Rows,
): Generator<Portion> {
  if (!Array.isArray(params)) {
    const columns = parse(pool, params, count).map(([name, all]) => [name, positions.take(all)]);
    return yield { start: 0, end: positions.count, given: Object.fromEntries(columns) };
  }
  if (params.length !== count) {
    throw new RangeError(`Expected parameters for each of ${count} nodes, found ${params.length}.`);
  }
  let gathering: Gathering | undefined;
  for (let at = 0; at < positions.count; at++) {
    if (gathering?.addPlain(params[positions.at(at)])) continue;
    let entries: [string, Column][];
    try {
      entries = parse(pool, params[positions.at(at)], 1);
    } catch (error) {
      if (gathering) yield gathering.portion();
      throw error;
    }
    if (!gathering?.fits(entries)) {
      if (gathering) yield gathering.portion();
      gathering = new Gathering(pool.schema, at, entries);
    }
    gathering.add(entries);
  }
  if (gathering) yield gathering.portion();
}
