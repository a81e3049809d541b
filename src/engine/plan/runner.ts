// What a backend makes of a plan.

import type { Store } from "../state/store.ts";

/** Runs a plan's steps on some backend. */
export interface Runner {
  /** The name of the backend that runs the next batch. */
  readonly backend: string;
  readonly threads: number;
  /** Why it is not on the backend that it would have liked. */
  readonly remark?: string;
  /** Takes up some stores' new shared values, or a new seed. If it gives false, it is spent. */
  retune(isTuned: (store: Store) => boolean, isReseeded: boolean): boolean;
  /** Called before each run, since the host may have changed the state. */
  resume?(): void;
  /** Runs steps `from` to `to`, and gives the step that it reached, which a fault may cut short. */
  advance(from: number, to: number): number | Promise<number>;
  /** Gives back what it holds outside the plan's memory. */
  dispose?(): void;
}
