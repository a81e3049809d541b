// Runge–Kutta methods.

import { add, div, type Expr, mul, substituter, symbolsOf } from "../../../kernels/ir/mod.ts";
import { isTime, referenceOf } from "../symbols.ts";
import { type Derivative, type Integrator, noiseObjection } from "./problem.ts";

/** A function that evaluates expressions with each state moved by its shift, `elapsed` later. */
export function displaced(
  derivatives: readonly Derivative[],
  shifts: readonly Expr[],
  elapsed?: Expr,
): (expr: Expr) => Expr {
  const values = new Map<Expr, Expr>(
    derivatives.map(({ state }, k) => [state, add(state, shifts[k])]),
  );
  const symbols = symbolsOf(...derivatives.map(({ slope }) => slope));
  const time = symbols.find((symbol) => isTime(referenceOf(symbol)));
  if (time !== undefined && elapsed !== undefined) values.set(time, add(time, elapsed));
  return substituter(values);
}

/**
 * A method in which each stage after the first lies a fraction of the step along the slope of the
 * one before. The step is the weighted mean of the stages' slopes.
 */
function rungeKutta(fractions: readonly number[], weights: readonly number[]): Integrator {
  const total = weights.reduce((sum, weight) => sum + weight);
  return {
    holding: "switch",
    objection: noiseObjection,
    step(derivatives, dt) {
      const stages = [derivatives.map(({ slope }) => slope)];
      for (const fraction of fractions) {
        const elapsed = mul(dt, fraction);
        const shifts = stages.at(-1)!.map((slope) => mul(elapsed, slope));
        stages.push(stages[0].map(displaced(derivatives, shifts, elapsed)));
      }
      return derivatives.map(({ state }, k) => {
        const sum = add(...stages.map((slopes, stage) => mul(weights[stage], slopes[k])));
        return add(state, mul(div(dt, total), sum));
      });
    },
  };
}

/** The midpoint method. */
export const rk2: Integrator = rungeKutta([1 / 2], [0, 1]);

/** The classical method of fourth order. */
export const rk4: Integrator = rungeKutta([1 / 2, 1 / 2, 1], [1, 2, 2, 1]);
