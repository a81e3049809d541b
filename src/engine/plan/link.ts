// What a plan needs of the other ranks. Only thread 0 may run the code that a link emits.

import type { ir } from "../../../kernels/mod.ts";
import type { Probe } from "../state/circuit.ts";
import type { Meeting } from "../tasks/meetings.ts";

/** One plan's line to the other ranks. */
export interface Link {
  /** The most steps that may pass between two trades. */
  readonly longestInterval: number;
  /** Emits the trade of the events of steps `from` to `to`. `stop` says that this rank has failed. */
  emitTrade(code: ir.Builder, from: ir.Expr, to: ir.Expr, stop: ir.Expr): void;
  /** Emits a test of whether any rank had failed at the latest trade. Any thread may run it. */
  isStopped(code: ir.Builder): ir.Expr;
  /** Emits the fetching of variables of neurons on other ranks. */
  emitFetch(code: ir.Builder, variables: Meeting["fetches"]): void;
  /** What this rank samples in place of a probe. */
  shareOf(probe: Probe): Probe;
  /** Gives each probe the samples of all ranks. */
  mergeSamples(): void;
  /** Refuses to run unless all ranks are about to run the same. */
  requireAgreement(steps: number): void;
  /** The end of the next batch: the earliest that any rank wishes. */
  agreeOnEnd(from: number, to: number): number;
  /** Whether any rank wants to report progress. If so, all neurons can be read. */
  agreeOnReport(isWanted: boolean): boolean;
  /** Fetches all that the other ranks' neurons have changed. */
  catchUp(): void;
}
