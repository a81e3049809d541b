// What a neuron's step is stated over. The engine carries it out on memory, and `dynamics` on
// expressions that it can differentiate.

import type { Expr } from "../../kernels/ir/mod.ts";
import type { Assignment, NeuronProgram } from "./program.ts";

/**
 * The integers that a neuron keeps from one step to the next, beside its variables. `lastSpike` is
 * the step of its last spike. `blocked` is 1 if its last update left it refractory, or, where the
 * period is fixed at the spike, the first step after that period.
 */
export type Remembered = "lastSpike" | "blocked";

/** One neuron in one step. Each operation sees the results of those before it. */
export interface NeuronMachine {
  readonly program: NeuronProgram;
  readonly dt: number;
  /** The number of the step, an i32. */
  readonly step: Expr;
  /** Whether the neuron is not refractory. */
  readonly awake: Expr;
  /** Whether it spikes in this step, if the machine has seen the threshold test. */
  readonly spiked: Expr | undefined;
  /** Sets `awake` and `spiked`. */
  become(awake: Expr, spiked?: Expr): void;

  /** The present value of one of the model's expressions. */
  value(expr: Expr): Expr;
  /** Runs a statement where a condition holds. */
  assign(statement: Assignment, where: Expr): void;
  /** Like `assign`, for a statement of the reset and the spikes that it acts on. */
  reset(statement: Assignment, spiked: Expr): void;
  /** Sets a variable to zero. */
  empty(name: string): void;
  /** Advances the equations by `dt`, holding what is to be held unless the neuron is `awake`. */
  integrate(): void;

  /** Whether `threshold` and `where` both hold. */
  crosses(threshold: Expr, where: Expr): Expr;
  /** The outcome of the latest threshold test that ran before this machine began. */
  spikedBefore(): Expr;
  /** Whether there has been no such test. */
  isUntested(): Expr;

  /** A remembered integer. `lastSpike` is an i32, and `blocked` may be a u32. */
  recall(name: Remembered): Expr;
  /** Keeps an integer for later steps, where a condition holds. */
  remember(name: Remembered, value: Expr, where: Expr): void;
}
