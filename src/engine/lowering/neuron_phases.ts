// The code of each phase of a neuron's step.

import { ir } from "../../../kernels/mod.ts";
import type { NeuronPhase } from "../../equations/internal.ts";
import type { Group } from "../state/group.ts";
import { wholeSteps } from "./constants.ts";
import { neuronPlaces, symbolFor } from "./place.ts";
import { Scope } from "./scope.ts";
import { integrate, type StepTarget } from "./step_target.ts";
import { streamOf } from "./streams.ts";

/** The phases of a model that run together, on one side of the delivery of spikes. */
export interface NeuronPass {
  readonly group: Group;
  readonly phases: readonly NeuronPhase[];
  /** Whether this is the pass that starts the step and tests the threshold. */
  readonly opensStep: boolean;
}

/** The scope of one neuron in a step. */
export function scopeOf(target: StepTarget, group: Group, index: ir.Expr): Scope {
  return new Scope(target, neuronPlaces(group, index), streamOf(group, "step"));
}

/** Whether the neuron's refractory period is over, at the start of a step. */
export function wakeUp(scope: Scope, group: Group): ir.Expr {
  const { index } = scope.places.own!;
  const { code, step } = scope.target;
  const { refractory } = group.program;
  if (refractory === undefined) return ir.TRUE;
  if (refractory.type === "bool") {
    return ir.or(ir.equal(code.load(group.blocked, index), 0), ir.not(scope.value(refractory)));
  }
  // A strict comparison of signed integers is the one that SIMD units have.
  if (group.program.refractoryAtSpike) {
    return ir.less(ir.convert("i32", code.load(group.blocked, index)), ir.add(step, 1));
  }
  const latest = ir.sub(ir.add(step, 1), periodSteps(scope, group));
  return ir.less(code.load(group.lastSpike, index), latest);
}

/** A refractory period that is a duration, in steps. */
export function periodSteps(scope: Scope, { program, circuit }: Group): ir.Expr {
  return scope.value(ir.max(wholeSteps(program.refractory!, circuit.settings.dt), 0));
}

/** Emits one phase. Sub-steps are not for this to integrate. */
export function runPhase(scope: Scope, pass: NeuronPass, phase: NeuronPhase): void {
  const { index } = scope.places.own!;
  const { group, opensStep } = pass;
  const { system, threshold, reset, refractory } = group.program;
  const { code, step } = scope.target;
  if (phase.kind === "run") scope.run(phase.statements);
  if (phase.kind === "integrate") {
    const active = scope.bind(symbolFor({ kind: "builtin", side: "own", name: "not_refractory" }));
    integrate(scope, system, ir.constant("f64", group.circuit.settings.dt), active);
  }
  if (phase.kind === "threshold" && threshold) {
    scope.checkRates(threshold, scope.awake!);
    scope.spiked = ir.and(scope.awake!, scope.value(threshold));
    if (refractory) scope.awake = ir.and(scope.awake!, ir.not(scope.spiked));
    scope.forget();
  }
  if (phase.kind === "reset" && reset.length > 0) {
    // A reset that comes before the threshold test acts on the spikes of the step before, and in
    // the first step on whatever starts beyond the threshold.
    const spikedEarlier = () =>
      ir.or(
        ir.equal(code.load(group.lastSpike, index), ir.sub(step, Number(opensStep))),
        opensStep ? ir.and(ir.equal(step, 0), scope.value(threshold!)) : ir.FALSE,
      );
    scope.run(reset, scope.spiked ?? spikedEarlier(), true);
  }
}
