// What `get` shows of some nodes of one pool.

import type { Pool } from "./pool.ts";
import type { Rows } from "./rows.ts";

/** An entry that needs none of the pool's readings, which are worked out node by node. */
function plainEntry(pool: Pool, rows: Rows, name: string): unknown[] | undefined {
  if (name === "model") return rows.map(() => pool.name);
  if (name === "global_id") return rows.map((index) => pool.ids[index]);
  const values = pool.read(name, rows);
  const { unsupported = {} } = pool.schema.options;
  if (values || !Object.hasOwn(unsupported, name) || unsupported[name] === undefined) return values;
  return rows.map(() => copyOf(unsupported[name]));
}

/** A value as a user gets it, who may change a list. */
export function copyOf(value: unknown): unknown {
  return Array.isArray(value) ? [...value] : value;
}

/** One entry of each node. It is refused if a node lacks it. */
export function entryOf(pool: Pool, rows: Rows, name: string): unknown[] {
  return plainEntry(pool, rows, name) ?? rows.map((index) => {
    const readings = pool.readings(pool.status(index), index);
    return Object.hasOwn(readings, name) ? readings[name]() : pool.schema.refuse(name);
  });
}

/** Each entry that any of the nodes has, for each of them. */
export function entriesOf(pool: Pool, rows: Rows): Record<string, unknown[]> {
  const readings = rows.map((index) => pool.readings(pool.status(index), index));
  const read = new Set(readings.flatMap(Object.keys));
  const names = new Set([
    "model",
    "global_id",
    ...Object.keys(pool.schema.shown(pool.defaults)),
    ...read,
  ]);
  return Object.fromEntries([...names].map((name) => [
    name,
    read.has(name) ? readings.map((own) => own[name]?.()) : plainEntry(pool, rows, name)!,
  ]));
}
