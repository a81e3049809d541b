// Sources that have something for their targets in every step, such as generators of currents.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Assignment, Sink } from "../../equations/internal.ts";
import type { Group } from "./group.ts";
import type { SteadyMeans } from "./steady_means.ts";

/** A value for each step, which the host can work out at any time. */
export interface Signal {
  (step: number): number;
  /** The first later step in which the value may be another. By default that is the next. */
  until?(step: number): number;
}

/** The signals of a group of generators. Each node has equally many. */
export interface Signals {
  readonly group: Group;
  /** Changes whenever a node gets other signals. */
  readonly edits: number;
  of(node: number): readonly Signal[];
}

/** The first signal of a source of noise. The others are the mean and the deviation. */
export const NOISE_PHASE = { silent: 0, hold: 1, draw: 2 } as const;

/** Each synapse sends its weight times an amount, unless its source's first signal is 0. */
export type AmountFeed =
  & {
    readonly signals: Signals;
    /** The variable that holds a synapse's weight. */
    readonly weight: string;
    readonly sink: Sink;
    /** The steps that are added to each delay. */
    readonly lag: number;
  }
  & (
    /** The amount is the signal. */
    | { readonly kind: "level" }
    /** It is a count with the signal as its mean. A `steady` mean is drawn by its table. */
    | { readonly kind: "poisson"; readonly steady: SteadyMeans }
    /** It is a normal draw, which each synapse keeps in `drawn`. */
    | { readonly kind: "noise"; readonly drawn: Region<"f64"> }
  );

/** What the expressions of a {@link TermFeed} can read besides a model's symbols. */
export const FEED_SYMBOLS: {
  readonly signals: readonly ir.Expr[];
  readonly step: ir.Expr;
  /** A synapse's delay in steps. */
  readonly delay: ir.Expr;
  /** Its target, as an index into the group. */
  readonly target: ir.Expr;
} = {
  signals: Array.from({ length: 4 }, () => ir.symbol("signal", "f64")),
  step: ir.symbol("step", "i32"),
  delay: ir.symbol("delay", "i32"),
  target: ir.symbol("target", "u32"),
};

/** Each synapse works out terms, and adds them to inputs of its target. */
export interface TermFeed {
  readonly kind: "terms";
  readonly terms: readonly Assignment[];
  readonly signals?: Signals;
  /** Whether a source sends in this step. By default all do. */
  readonly when?: ir.Expr;
  /** The steps that a term takes, and their most. By default it is the synapse's delay. */
  readonly travel?: { readonly steps: ir.Expr; readonly longest: number };
}

/** What a projection carries in every step. */
export type Feed = AmountFeed | TermFeed;
