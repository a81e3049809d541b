// Which pool each node is in, and the calls that make and change nodes.

import { checkInteger } from "../../../kernels/internal.ts";
import type { Context } from "../context/context.ts";
import { Each, type Value, type Values } from "../schema/schema.ts";
import { NeuronPool } from "./neuron_pool.ts";
import type { Pool } from "./pool.ts";

/** The most nodes in one kernel. */
const MAX_NODES = 1 << 26;

/** Some nodes of one pool, and where each stands in a list of ids. */
export interface Members {
  readonly indices: number[];
  readonly positions: number[];
}

/** All nodes of a kernel, by id. Ids count from 1. */
export class Directory {
  readonly #pools: Pool[] = [];
  readonly #indices: number[] = [];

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
    for (let position = 0; position < ids.length; position++) {
      const pool = this.poolOf(ids[position]);
      if (!parts.has(pool)) parts.set(pool, { indices: [], positions: [] });
      const { indices, positions } = parts.get(pool)!;
      indices.push(this.indexOf(ids[position]));
      positions.push(position);
    }
    return parts;
  }

  /** Makes nodes, and gives their ids. */
  create(pool: Pool, count: number, params: unknown): Uint32Array {
    checkInteger("The number of nodes", count, 1, MAX_NODES - this.size);
    const { givenAt, isUniform } = this.#read(pool, params, count);
    const first = pool.settle(givenAt(0));
    const start = pool.ids.length;
    const changes: (() => void)[] = [];
    for (let k = 1; k < count && !isUniform; k++) {
      changes.push(pool.change(start + k, first, pool.settle(givenAt(k)), {}));
    }
    pool.append(first, count);
    for (const change of changes) change();
    const ids = new Uint32Array(count).map((_, k) => {
      this.#pools.push(pool);
      pool.ids.push(this.#indices.push(start + k));
      return ++this.context.nodeCount;
    });
    pool.finish();
    return ids;
  }

  /** Changes all of the nodes, or none. */
  set(ids: ArrayLike<number>, params: unknown): void {
    const parts = this.split(ids);
    const changes = [...parts].flatMap(([pool, { indices, positions }]) => {
      const { givenAt } = this.#read(pool, params, ids.length);
      return indices.map((index, k) => {
        const given = givenAt(positions[k]);
        return pool.change(index, pool.status(index), pool.settle(given, index), given);
      });
    });
    for (const change of changes) change();
    for (const pool of parts.keys()) pool.finish();
  }

  /** A node's whole status, or that of a model's defaults. */
  describe(pool: Pool, index?: number): Record<string, unknown> {
    const entries = Object.entries(this.#entries(pool, index));
    return Object.fromEntries(entries.map(([name, read]) => [name, read()]));
  }

  /** One entry of a node's status. */
  get(id: number, name: string): unknown {
    const [pool, index] = [this.poolOf(id), this.indexOf(id)];
    if (pool instanceof NeuronPool && pool.schema.fields.get(name)?.kind === "number") {
      return pool.value(name, index);
    }
    const entries = this.#entries(pool, index);
    return Object.hasOwn(entries, name) ? entries[name]() : pool.schema.refuse(name);
  }

  #entries(pool: Pool, index?: number): Record<string, () => unknown> {
    const status = index === undefined ? pool.defaults : pool.status(index);
    const shown = {
      model: pool.name,
      ...index !== undefined && { global_id: pool.ids[index] },
      ...pool.schema.shown(status),
    };
    const copies = Object.entries(shown).map((
      [name, value],
    ) => [name, () => Array.isArray(value) ? [...value] : value]);
    return { ...Object.fromEntries(copies), ...pool.readings(status, index) };
  }

  /** What `params` gives to each of `count` nodes: one object for all, or a list of objects. */
  #read(
    { schema }: Pool,
    params: unknown,
    count: number,
  ): { givenAt(position: number): Values; isUniform: boolean } {
    const parse = (given: unknown, size: number): [string, Value | Each][] =>
      schema.entries(given).map(([field, value]) => {
        const drawn = schema.sampler(field, value)?.values(this.context.nextKey(), size);
        return [field.name, schema.many(field, drawn ?? value, size)];
      });
    const pick = (entries: [string, Value | Each][], position: number): Values => {
      const given: Record<string, Value> = {};
      for (const [name, value] of entries) {
        given[name] = value instanceof Each ? value.values[position] : value;
      }
      return given;
    };
    const list = Array.isArray(params) ? params : undefined;
    if (list === undefined) {
      const entries = parse(params, count);
      const isUniform = !entries.some(([, each]) => each instanceof Each);
      return { givenAt: (position) => pick(entries, position), isUniform };
    }
    if (list.length !== count) {
      throw new RangeError(`Expected parameters for each of ${count} nodes, found ${list.length}.`);
    }
    return { givenAt: (position) => pick(parse(list[position], 1), 0), isUniform: false };
  }
}
