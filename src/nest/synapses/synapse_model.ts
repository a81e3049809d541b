// How a NEST synapse model is described.
//
// A synapse does nothing until a spike of its source passes. It then runs `onPost` for each spike
// of its target since the last time, and then `onPre`. The whole delay counts as dendritic: a
// target's spike reaches the synapse one delay late, and the source's at once.

import type { Route } from "../connections/route.ts";
import type { Declarations, Status } from "../declarations.ts";
import type { Pool } from "../nodes/pool.ts";

/** What statements can read besides the model's own names, and their units. */
export const CIRCUMSTANCES = {
  /** The time since the source's previous spike, or since 0. */
  elapsed: [0, "ms"],
  /** 1 at the source's first spike, and otherwise 0. */
  is_first: 0,
  /** The spikes of the target that `onPost` has already been run for, since the source's last. */
  posts: 0,
  /** In `onPre`: the target's trace, without a spike that arrives at this very moment. */
  Kminus: 0,
  /** In `onPre`: the same for the latest of those spikes alone. */
  Kminus_nearest: 0,
  /** In `onPost`: the target's slow trace just before this spike. */
  Kminus_triplet: 0,
  /** The result of the latest binomial stage, or the spikes of a neuromodulator. */
  count: 0,
} as const;

/** What a model without a delay says when it is given one. */
export const NO_DELAY = "has no delay. Please use rate_connection_delayed.";

/** Statements, a binomial draw into `count`, or the passing on of a weight. */
export type Stage =
  | string
  | { readonly trials: string; readonly chance: string }
  | { readonly send: string; readonly when?: string };

/** A synapse model under NEST's names. Weights are bare numbers in its statements. */
export interface NestSynapse<
  Parameters extends Declarations = Declarations,
  States extends Declarations = Declarations,
> {
  /** What no spike changes. `weight` is one of these or one of the states. */
  readonly parameters: Parameters;
  readonly states: States;
  /** The parameters that all connections share, which only the model's defaults can set. */
  readonly common?: readonly string[];
  /** Without it, a spike passes with the weight as it is. */
  readonly onPre?: readonly Stage[];
  readonly onPost?: string;
  /** For a synapse that a volume transmitter drives. */
  readonly modulation?: {
    /** Advances the states by `elapsed`, which here is the time since any event. */
    readonly between: string;
    readonly onSpike: string;
  };
  check?(status: Status<Parameters & States>): string | undefined | false;
  /** False for a connection that acts at once, and refuses a delay. */
  readonly hasDelay?: boolean;
  /** For a connection that carries something other than spikes and currents. It throws to refuse. */
  route?(pre: Pool, post: Pool, receptor: number): Route;
}

/** The complaint about the first of these values that is not from 0 to 1. */
export function fraction<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !(status[each] >= 0 && status[each] <= 1));
  return name && `${name} must be from 0 to 1, found ${status[name]}`;
}
