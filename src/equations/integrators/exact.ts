// The exact solution of dx/dt = A·x + b, where A and b are constant during a step.

import * as ir from "../../../kernels/ir/mod.ts";
import { MAX_COUPLED } from "../limits.ts";
import { isTime, referenceOf } from "../symbols.ts";
import { linearIn, zeroing } from "./linearity.ts";
import { balancedSum, type Matrix, matrixExponential } from "./matrix_exponential.ts";
import { type Derivative, firstObjection, type Integrator, noiseObjection } from "./problem.ts";

/** For each equation, the places of the states that it reads. */
export function dependencies(derivatives: readonly Derivative[]): number[][] {
  const places = new Map<ir.Expr, number>(derivatives.map(({ state }, k) => [state, k]));
  return derivatives.map(({ slope }) => ir.symbolsOf(slope).flatMap((x) => places.get(x) ?? []));
}

/** For each equation, itself and those that it depends on, directly or not. */
function reaches(derivatives: readonly Derivative[]): Set<number>[] {
  const direct = dependencies(derivatives);
  return direct.map((_, start) => {
    const reached = new Set([start]);
    for (const k of reached) direct[k].forEach((next) => reached.add(next));
    return reached;
  });
}

/** The multiplications in one product of the propagator with itself. */
function couplingCost(derivatives: readonly Derivative[]): number {
  const reached = reaches(derivatives);
  return reached.flatMap((row) => [...row]).reduce((sum, k) => sum + reached[k].size, 0);
}

/** dt·A. */
function stepMatrix(derivatives: readonly Derivative[], dt: ir.Expr): Matrix {
  const derive = derivatives.map(({ state }) => ir.differentiator(state));
  return dependencies(derivatives).map((columns, row) =>
    new Map(columns.map((k) => [k, ir.mul(dt, derive[k](derivatives[row].slope))]))
  );
}

/** x' = e^Z·x + dt·((e^Z − I)/Z)·b, with Z = dt·A. */
export const exact: Integrator = {
  holding: "second solution",

  objection(derivatives) {
    const isLinear = linearIn(derivatives.map(({ state }) => state));
    // A time series holds its value during a step.
    const readsTime: (expr: ir.Expr) => boolean = ir.memoized((expr) =>
      isTime(referenceOf(expr)) || (expr.kind === "operation" && expr.args.some(readsTime))
    );
    const isTooLarge = couplingCost(derivatives) > MAX_COUPLED * MAX_COUPLED * MAX_COUPLED;
    return noiseObjection(derivatives) ?? firstObjection(derivatives, ({ slope }) => {
      if (!isLinear(slope)) return "is not linear in the variables that have equations";
      if (readsTime(slope)) return "depends on the time t";
      return isTooLarge && `is in a system larger than ${MAX_COUPLED} fully coupled variables`;
    });
  },

  step(derivatives, dt) {
    const states = derivatives.map(({ state }) => state);
    const inputs = derivatives.map(({ slope }) => slope).map(zeroing(states));
    const z = stepMatrix(derivatives, dt);
    const reached = reaches(derivatives);
    const series = reached.some((row) => row.size > 1) ? matrixExponential(z) : undefined;
    return states.map((_, row) => {
      const inCycle = [...reached[row]].some((k) => k !== row && reached[k].has(row));
      return balancedSum([...reached[row]].map((k) => {
        // Where a variable does not feed back on itself through others, its own entry is a scalar's.
        const own = k === row && !inCycle ? z[row].get(row) ?? 0 : undefined;
        const decay = own === undefined ? series!.exponential[row].get(k)! : ir.exp(own);
        const mean = own === undefined ? series!.mean[row].get(k)! : ir.exprel(own);
        return ir.add(ir.mul(decay, states[k]), ir.mul(dt, mean, inputs[k]));
      }));
    });
  },
};
