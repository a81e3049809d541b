// The Runge–Kutta–Fehlberg 4(5) pair (Fehlberg 1969), with the standard step control that the
// manual of the GNU Scientific Library describes.

import * as ir from "../../../kernels/ir/mod.ts";
import { IntegrationMethodError } from "../errors.ts";
import { type Integrator, noiseObjection } from "./problem.ts";

/** For each stage after the first: its place in the step, and its weights on the earlier ones. */
const STAGES: readonly (readonly [number, readonly number[]])[] = [
  [1 / 4, [1 / 4]],
  [3 / 8, [3 / 32, 9 / 32]],
  [12 / 13, [1932 / 2197, -7200 / 2197, 7296 / 2197]],
  [1, [439 / 216, -8, 3680 / 513, -845 / 4104]],
  [1 / 2, [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40]],
];
const FIFTH_ORDER = [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55];
const FIFTH_LESS_FOURTH = [1 / 360, 0, -128 / 4275, -2197 / 75240, 1 / 50, 2 / 55];

/** A sub-step whose error is more than this many times the tolerance is taken again. */
export const ACCEPTED_RATIO = 1.1;
const GROWING_RATIO = 0.5;
const SAFETY = 0.9;

/** The right-hand sides at given values of the states, `elapsed` into the sub-step. */
export type Slopes = (values: readonly ir.Expr[], elapsed: ir.Expr) => ir.Expr[];

/** One try at a sub-step. */
export interface Attempt {
  readonly firstSlopes: readonly ir.Expr[];
  readonly values: readonly ir.Expr[];
  /** The magnitude of each value's estimated error. */
  readonly errors: readonly ir.Expr[];
}

/** Advances `start` by `size`. */
export function attempt(start: readonly ir.Expr[], size: ir.Expr, slopesAt: Slopes): Attempt {
  const stages = [slopesAt(start, ir.constant(size.type, 0))];
  const change = (weights: readonly number[], k: number): ir.Expr =>
    ir.mul(size, ir.add(...weights.map((weight, stage) => ir.mul(stages[stage][k], weight))));
  const moved = (weights: readonly number[]): ir.Expr[] =>
    start.map((value, k) => ir.add(value, change(weights, k)));
  for (const [place, weights] of STAGES) stages.push(slopesAt(moved(weights), ir.mul(size, place)));
  return {
    firstSlopes: stages[0],
    values: moved(FIFTH_ORDER),
    errors: start.map((_, k) => ir.abs(change(FIFTH_LESS_FOURTH, k))),
  };
}

/** What to multiply a sub-step by, from its error over the tolerance. Below 1 it is rejected. */
export function sizeFactor(ratio: ir.Expr): ir.Expr {
  const isAccepted = ir.lessEqual(ratio, ACCEPTED_RATIO);
  const exponent = ir.select(isAccepted, ir.constant(ratio.type, -1 / 6), -1 / 5);
  // The bounds lie beyond those of the factor, and an overflow that gave NaN takes the upper one.
  const bounded = ir.select(ir.less(ratio, 1e9), ir.max(ratio, 1e-9), 1e9);
  const ideal = ir.mul(ir.exp(ir.mul(ir.log(bounded), exponent)), SAFETY);
  const growth = ir.select(ir.less(ratio, GROWING_RATIO), ir.clamp(ideal, 1, 5), 1);
  return ir.select(isAccepted, growth, ir.max(ideal, 0.2));
}

/** Its steps are a loop, which the engine writes from the two functions above. */
export const rkf45: Integrator = {
  objection: noiseObjection,
  step() {
    throw new IntegrationMethodError(
      'The method "rkf45" is only for neurons in a network. Use "rk4" with a small dt here.',
    );
  },
};
