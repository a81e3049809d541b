// The contract between checkpoints and whatever has state.

import type { ir, Region } from "../../../kernels/mod.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import type { Store } from "./store.ts";

/** Why a checkpoint was refused. */
export type CheckpointFault = "foreign" | "truncated" | "damaged" | "newer" | "mismatched";

/** A checkpoint cannot be restored. The network is as it was. */
export class CheckpointError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "CheckpointError";
  /** The cause, for a program. `foreign` is a file that is no checkpoint at all. */
  readonly fault: CheckpointFault;

  /** `message` says the cause in words. */
  constructor(fault: CheckpointFault, message: string) {
    super(message);
    this.fault = fault;
  }
}

/** Values by name. Their meaning must not depend on the backend, the threads or an address. */
export type State = Record<string, number | string | TypedArray | Region | undefined>;

/** An array of a checkpoint that may still lie in the file. */
export interface SavedArray {
  readonly element: ir.Element;
  readonly length: number;
  /** Fills an array of the same length, without holding a copy. */
  copyTo(target: TypedArray): void;
}

/**
 * One part's saved state. Asking for something that is absent or unsound refuses the checkpoint.
 */
export interface Saved {
  has(name: string): boolean;
  number(name: string): number;
  integer(name: string, least: number, greatest: number): number;
  text(name: string): string;
  /** An array of the file, with one of these types and, if it is given, this length. */
  array(name: string, elements: readonly ir.Element[], length?: number): TypedArray;
  /** The same, for one that is as large as the network's own and need not be looked at. */
  bulk(name: string, elements: readonly ir.Element[], length: number): SavedArray;
  /** A zeroed region of `owner`, which is given back if the checkpoint is refused after all. */
  allocate<Kind extends ir.Element>(owner: Store, element: Kind, length: number): Region<Kind>;
  /** Refuses the checkpoint. */
  refuse(fault: CheckpointFault, what: string): never;
  /** The step that the network will be at. */
  readonly step: number;
}

/** Something whose state a checkpoint holds. */
export interface Stateful {
  /** What it is, such as its size. A network in which any of this differs is refused. */
  identity(): Record<string, number | string>;
  /**
   * More of the same, which early checkpoints lack. Each is checked where the checkpoint has it.
   */
  details?(): Record<string, number | string>;
  state(): State;
  /** Checks what lies outside the network, before any `stage`. */
  verify?(saved: Saved): Promise<void>;
  /**
   * Checks and allocates, and changes nothing. The result makes the change, and refuses nothing.
   */
  stage(saved: Saved): () => void;
}
