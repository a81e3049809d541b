// One try at an adaptive sub-step of a neuron.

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
import { suspect } from "./step_target.ts";

/** The right-hand sides in a scope, for a sub-step that begins `begun` into the step. */
function slopesIn(scope: Scope, { equations }: Substeps, begun: ir.Expr): Slopes {
  const type = begun.type as ir.FloatType;
  const time = ir.symbolsOf(...equations.map(({ slope }) => slope)).find((symbol) => {
    const reference = referenceOf(symbol);
    return reference?.kind === "builtin" && reference.name === "t";
  });
  return (values, elapsed) => {
    equations.forEach(({ name }, k) => scope.define(name, values[k]));
    const offset = ir.convert("f64", ir.add(begun, elapsed));
    const later = ir.substituter(new Map(time ? [[time, ir.add(time, offset)]] : []));
    return equations.map(({ slope, held }) => {
      const value = scope.fastValue(later(slope), type);
      return held ? ir.select(scope.awake!, value, 0) : value;
    });
  };
}

/** What has come of a try. */
export interface Outcome {
  readonly isAccepted: ir.Expr;
  /** How much of the step is done if it is accepted. */
  readonly reached: ir.Expr;
  /** The size of the next try. */
  readonly next: ir.Expr;
}

/** Tries one sub-step. The scope is left with its results, which are not stored yet. */
export function trySubstep(scope: Scope, substeps: Substeps, begun: ir.Expr, dt: ir.Expr): Outcome {
  const { equations, relative, ofChange } = substeps;
  const value = (expr: ir.Expr): ir.Expr => scope.value(expr, dt.type as ir.FloatType);
  const wanted = value(scope.places.own!.store.variable(substeps.size).symbol);
  const left = ir.sub(dt, begun);
  const isLast = ir.not(ir.and(ir.greater(wanted, 0), ir.less(wanted, left)));
  const size = ir.select(isLast, left, wanted);
  const reached = ir.select(isLast, dt, ir.add(begun, size));
  const slopesAt = slopesIn(scope, substeps, begun);
  const start = equations.map(({ state }) => value(state));
  const { firstSlopes, values, errors } = attempt(start, size, slopesAt);
  const lastSlopes = slopesAt(values, size);
  const absolutes = equations.map(({ absolute }) => value(absolute));
  const ratios = errors.map((error, k) => {
    const ofValue = ir.mul(value(relative), ir.abs(values[k]));
    const ofSlope = ir.mul(value(ofChange), ir.abs(ir.mul(size, lastSlopes[k])));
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
  return {
    isAccepted: ir.greaterEqual(next, size),
    reached: ir.select(suspect(firstSlopes), dt, reached),
    next,
  };
}

function larger(a: ir.Expr, b: ir.Expr): ir.Expr {
  return ir.max(a, b);
}
