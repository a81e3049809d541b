// Which pool each node is in, and the calls that make and change nodes.

import { checkInteger, kept } from "../../../kernels/internal.ts";
import type { Context } from "../context/context.ts";
import { copyOf, entriesOf, entryOf } from "./entries.ts";
import { portionsOf } from "./given_columns.ts";
import type { Pool } from "./pool.ts";
import { Rows } from "./rows.ts";

/** The most nodes in one kernel. */
const MAX_NODES = 1 << 26;

/** Some nodes of one pool, and where each stands in a list of ids. */
export interface Members {
  readonly indices: number[];
  readonly positions: number[];
}

/** The same, in the form that columns are read and written by. */
interface Part {
  readonly pool: Pool;
  readonly rows: Rows;
  readonly positions: Rows;
}

/** All nodes of a kernel, by id. Ids count from 1. */
export class Directory {
  readonly #pools: Pool[] = [];
  readonly #indices: number[] = [];
  /** The parts of each collection that has been read or set. Neither ever changes. */
  readonly #parts = new WeakMap<Uint32Array, Part[]>();

  constructor(readonly context: Context) {}

  get size(): number {
    return this.context.nodeCount;
  }

  poolOf(id: number): Pool {
    return this.#pools[id - 1];
  }

  indexOf(id: number): number {
    return this.#indices[id - 1];
  }

  /** Refuses a number that is not a node's id. */
  checkId(id: unknown): number {
    return checkInteger("A node's id", id, 1, this.size);
  }

  /** Sorts nodes by their pools. */
  split(ids: ArrayLike<number>): Map<Pool, Members> {
    const parts = new Map<Pool, Members>();
    for (let position = 0; position < ids.length;) {
      const pool = this.poolOf(ids[position]);
      if (!parts.has(pool)) parts.set(pool, { indices: [], positions: [] });
      const { indices, positions } = parts.get(pool)!;
      do {
        indices.push(this.indexOf(ids[position]));
        positions.push(position++);
      } while (position < ids.length && this.poolOf(ids[position]) === pool);
    }
    return parts;
  }

  #partsOf(ids: Uint32Array): Part[] {
    if (ids.length === 1) return this.#findParts(ids);
    return kept(this.#parts, ids, () => this.#findParts(ids));
  }

  #findParts(ids: Uint32Array): Part[] {
    const { start, count, list } = Rows.of(ids);
    if (count === 0) return [];
    const [pool, first] = [this.poolOf(start), this.indexOf(start)];
    if (list === undefined && pool.ids[first + count - 1] === start + count - 1) {
      return [{ pool, rows: Rows.from(first, count), positions: Rows.from(0, count) }];
    }
    return [...this.split(ids)].map(([pool, { indices, positions }]) => (
      { pool, rows: Rows.of(indices), positions: Rows.of(positions) }
    ));
  }

  /** Makes nodes, and gives their ids. */
  create(pool: Pool, count: number, params: unknown): Uint32Array {
    checkInteger("The number of nodes", count, 1, MAX_NODES - this.size);
    const additions = Array.from(
      portionsOf(pool, params, count, Rows.from(0, count)),
      ({ start, end, given }) => pool.planNodes(end - start, given),
    );
    for (const add of additions) add();
    const ids = new Uint32Array(count);
    for (let k = 0; k < count; k++) {
      this.#pools.push(pool);
      this.#indices.push(pool.ids.length);
      pool.ids.push(ids[k] = ++this.context.nodeCount);
    }
    pool.finish();
    return ids;
  }

  /** Changes all of the nodes, or none. */
  set(ids: Uint32Array, params: unknown): void {
    const parts = this.#partsOf(ids);
    const changes = parts.flatMap(({ pool, rows, positions }) =>
      Array.from(
        portionsOf(pool, params, ids.length, positions),
        ({ start, end, given }) => pool.planChange(rows.slice(start, end), given),
      )
    );
    for (const change of changes) change();
    for (const { pool } of parts) pool.finish();
  }

  /** The whole status of a model's defaults. */
  describe(pool: Pool): Record<string, unknown> {
    const shown = { model: pool.name, ...pool.schema.shown(pool.defaults) };
    return Object.fromEntries([
      ...Object.entries(shown).map(([name, value]) => [name, copyOf(value)]),
      ...Object.entries(pool.readings(pool.defaults)).map(([name, read]) => [name, read()]),
    ]);
  }

  /** One entry of each node's status. */
  read(ids: Uint32Array, name: string): unknown[] {
    const parts = this.#partsOf(ids);
    const columns = parts.map(({ pool, rows }) => entryOf(pool, rows, name));
    return joined(parts, columns, ids.length);
  }

  /** Each entry that any of the nodes' statuses has, for each node. */
  readAll(ids: Uint32Array): Record<string, unknown[]> {
    const parts = this.#partsOf(ids);
    const tables = parts.map(({ pool, rows }) => entriesOf(pool, rows));
    return Object.fromEntries([...new Set(tables.flatMap(Object.keys))].map((name) => {
      const columns = tables.map((table) => Object.hasOwn(table, name) ? table[name] : []);
      return [name, joined(parts, columns, ids.length)];
    }));
  }
}

/** The values of each part, at their positions. */
function joined(parts: readonly Part[], columns: unknown[][], count: number): unknown[] {
  if (parts.length === 1) return columns[0];
  const values = new Array(count);
  parts.forEach(({ positions }, part) => {
    for (let at = 0; at < positions.count; at++) values[positions.at(at)] = columns[part][at];
  });
  return values;
}
