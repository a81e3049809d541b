import type { Group, Stateful } from "../../engine/internal.ts";
import type { Context } from "../context/context.ts";
import type { Readings, Schema, Values } from "../schema/schema.ts";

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
   * The status that `given` leads to for a node, or else for a new one. It throws if the model
   * refuses it, and changes nothing.
   */
  abstract settle(given: Values, index?: number): Values;

  /** Makes a result of `settle` the defaults. */
  abstract setDefaults(given: Values): void;

  /** Adds nodes with a result of `settle`. */
  abstract append(status: Values, count: number): void;

  /** Checks what `given` does to a node that has the status `before`, and gives the change to make. */
  abstract change(index: number, before: Values, after: Values, given: Values): () => void;

  /** Ends a call that has made or changed nodes. */
  finish(): void {}

  /** Brings the engine up to date. */
  abstract flush(): void;

  /** What the engine does not hold of its nodes. It must have been flushed. */
  abstract checkpoint(): Stateful;
}
