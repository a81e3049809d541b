import type { Group, Stateful } from "../../engine/internal.ts";
import type { Context } from "../context/context.ts";
import type { Readings, Schema, Values } from "../schema/schema.ts";
import type { Columns, Rows } from "./rows.ts";

/** All nodes of one model, however many calls made them. They run as one population. */
export abstract class Pool {
  /** The id of each node, in ascending order. */
  readonly ids: number[] = [];
  abstract readonly schema: Schema;
  /** What a new node has unless it is told otherwise. */
  abstract defaults: Values;
  /** The meters that are connected, or the neurons with lists that spikes are connected to. */
  readonly connected: Set<number> = new Set();
  /** The nodes in the engine, as of the last `flush`. */
  group?: Group;

  constructor(readonly context: Context, readonly name: string) {}

  /** A pool of the same model and defaults under another name, without nodes. */
  abstract copy(name: string): Pool;

  /** The values of a node's fields. */
  abstract status(index: number): Values;

  /** What `get` shows of a node, or of the defaults, and `set` refuses. */
  abstract readings(status: Values, index?: number): Readings;

  /**
   * What `get` shows of some nodes under a name, if that is quicker to tell than their statuses.
   */
  abstract read(name: string, rows: Rows): unknown[] | undefined;

  /** Changes the defaults, unless the model refuses. */
  abstract setDefaults(given: Values): void;

  /** Checks so many new nodes, and gives what adds their values. Until then nothing changes. */
  abstract planNodes(count: number, given: Columns): () => void;

  /** Checks what `given` does to some nodes, and gives the change to make. */
  abstract planChange(rows: Rows, given: Columns): () => void;

  /** Ends a call that has made or changed nodes. */
  finish(): void {}

  /** Brings the engine up to date. */
  abstract flush(): void;

  /** What the engine does not hold of its nodes. It must have been flushed. */
  abstract checkpoint(): Stateful;
}
