// One step of a neuron as a loop of adaptive sub-steps. Each SIMD lane leaves it on its own.

import { ir } from "../../../kernels/mod.ts";
import {
  ACCEPTED_RATIO,
  attempt,
  referenceOf,
  sizeFactor,
  type Slopes,
  type Substeps,
} from "../../equations/internal.ts";
import type { Scope } from "./scope.ts";
import { type StepTarget, suspect } from "./step_target.ts";

/** The right-hand sides in a scope, for a sub-step that begins `begun` into the step. */
function slopesIn(scope: Scope, { equations }: Substeps, begun: ir.Expr): Slopes {
  const time = ir.symbolsOf(...equations.map(({ slope }) => slope)).find((symbol) => {
    const reference = referenceOf(symbol);
    return reference?.kind === "builtin" && reference.name === "t";
  });
  return (values, elapsed) => {
    equations.forEach(({ name }, k) => scope.define(name, values[k]));
    const offset = ir.convert("f64", ir.add(begun, elapsed));
    const later = ir.substituter(new Map(time ? [[time, ir.add(time, offset)]] : []));
    return equations.map(({ slope, held }) => {
      const value = scope.fastValue(later(slope));
      return held ? ir.select(scope.awake!, value, 0) : value;
    });
  };
}

/** Tries one sub-step. The scope is left with its results, which are not stored yet. */
function trySubstep(scope: Scope, substeps: Substeps, begun: ir.Expr, dt: ir.Expr) {
  const { equations, relative, ofChange } = substeps;
  const wanted = scope.value(scope.places.own!.store.variable(substeps.size).symbol);
  const left = ir.sub(dt, begun);
  const isLast = ir.not(ir.and(ir.greater(wanted, 0), ir.less(wanted, left)));
  const size = ir.select(isLast, left, wanted);
  const reached = ir.select(isLast, dt, ir.add(begun, size));
  const slopesAt = slopesIn(scope, substeps, begun);
  const start = equations.map(({ state }) => scope.value(state));
  const { firstSlopes, values, errors } = attempt(start, size, slopesAt);
  const lastSlopes = slopesAt(values, size);
  const absolutes = equations.map(({ absolute }) => scope.value(absolute));
  const ratios = errors.map((error, k) => {
    const ofValue = ir.mul(scope.value(relative), ir.abs(values[k]));
    const ofSlope = ir.mul(scope.value(ofChange), ir.abs(ir.mul(size, lastSlopes[k])));
    return ir.div(error, ir.add(ofValue, ofSlope, absolutes[k]));
  });
  const worst = ir.select(suspect(ratios), ir.constant(dt.type, Infinity), ratios.reduce(larger));
  const proposed = ir.mul(size, sizeFactor(worst));
  // A smaller size would not help where the slopes are no numbers, or where time cannot resolve it.
  const isFutile = ir.or(suspect(firstSlopes), ir.equal(ir.add(reached, proposed), reached));
  const adjusted = ir.select(ir.and(isFutile, ir.less(proposed, size)), size, proposed);
  // Most steps pass in one piece, and then need neither the last slopes nor a new size.
  const isSmooth = ir.and(
    ir.equal(size, dt),
    ...errors.map((error, k) => ir.lessEqual(error, ir.mul(absolutes[k], ACCEPTED_RATIO))),
  );
  const next = ir.usually(isSmooth, dt, ir.min(adjusted, dt));
  return { next, reached, isAccepted: ir.greaterEqual(next, size), firstSlopes };
}

function larger(a: ir.Expr, b: ir.Expr): ir.Expr {
  return ir.max(a, b);
}

/**
 * Emits the sub-steps of one neuron, whose state is in memory before and after. `newScope` opens
 * each of them, and `afterSubstep` may change the results of one that was accepted.
 */
export function emitSubsteps(
  target: StepTarget,
  substeps: Substeps,
  newScope: () => Scope,
  afterSubstep: (scope: Scope) => void,
): void {
  const { code, precision, faults } = target;
  const { store, index } = newScope().places.own!;
  const dt = ir.constant(precision, store.circuit.settings.dt);
  const done = code.local(precision, 0);
  const tries = code.local("u32", 0);
  // After one neuron has given up, the run ends, and the others need not try as long.
  const limit = ir.select(faults.any(target), ir.constant("u32", 1), substeps.limit);
  code.while(() => ir.and(ir.less(done.get(), dt), ir.less(tries.get(), limit)), () => {
    const scope = newScope();
    const { next, reached, isAccepted, firstSlopes } = trySubstep(scope, substeps, done.get(), dt);
    tries.set(ir.add(tries.get(), 1));
    code.store(store.column(substeps.size), index, next);
    code.if(isAccepted, () => {
      afterSubstep(scope);
      scope.commit();
      done.set(ir.select(suspect(firstSlopes), dt, reached));
    });
  });
  code.eachLane(
    ir.less(done.get(), dt),
    (neuron) => faults.reportSubsteps(target, store, neuron, substeps.limit),
  );
}
