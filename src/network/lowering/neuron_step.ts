// The code of one neuron in one step. Its order comes from the model.

import { ir } from "../../../kernels/mod.ts";
import { setBit } from "../../../kernels/internal.ts";
import type { NeuronPhase, VariableReference } from "../../equations/internal.ts";
import type { Drive } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import { fixedRefractorySteps, wholeSteps } from "./constants.ts";
import { neuronPlaces, symbolFor } from "./place.ts";
import { Scope } from "./scope.ts";
import { integrate, type StepTarget, suspect } from "./step_target.ts";
import { streamOf } from "./streams.ts";
import { emitSubsteps } from "./substeps.ts";

/** The phases of a model that run together, on one side of the delivery of spikes. */
export interface NeuronPass {
  readonly group: Group;
  readonly phases: readonly NeuronPhase[];
  /** Whether this is the pass that starts the step and tests the threshold. */
  readonly opensStep: boolean;
}

function scopeOf(target: StepTarget, group: Group, index: ir.Expr): Scope {
  return new Scope(target, neuronPlaces(group, index), streamOf(group, "step"));
}

/** Whether the neuron's refractory period is over, at the start of a step. */
function wakeUp(scope: Scope, group: Group, index: ir.Expr): ir.Expr {
  const { code, step } = scope.target;
  const { refractory } = group.program;
  if (refractory === undefined) return ir.TRUE;
  if (refractory.type === "bool") {
    return ir.or(ir.equal(code.load(group.blocked, index), 0), ir.not(scope.value(refractory)));
  }
  if (group.program.refractoryAtSpike) {
    return ir.lessEqual(code.load(group.blocked, index), ir.convert("u32", step));
  }
  // A strict comparison of signed integers is the one that SIMD units have.
  const latest = ir.sub(ir.add(step, 1), periodSteps(scope, group));
  return ir.less(code.load(group.lastSpike, index), latest);
}

/** A refractory period that is a duration, in steps. */
function periodSteps(scope: Scope, { program, circuit }: Group): ir.Expr {
  return scope.value(ir.max(wholeSteps(program.refractory!, circuit.settings.dt), 0));
}

/** Integrates in sub-steps, with `phases` after each. A neuron may then spike several times. */
function integrateAdaptively(
  scope: Scope,
  pass: NeuronPass,
  phases: readonly NeuronPhase[],
  index: ir.Expr,
): void {
  const { group } = pass;
  const { substeps, spikeCount, refractory } = group.program;
  const target = scope.target as StepTarget;
  const count = spikeCount === undefined ? undefined : group.variable(spikeCount);
  const awake = target.code.local("bool", scope.isAwake(scope.places.own!));
  if (count) scope.define(count.name, ir.constant(target.precision, 0));
  scope.commit();
  scope.unload();
  const newScope = () => Object.assign(scopeOf(target, group, index), { awake: awake.get() });
  emitSubsteps(target, substeps!, newScope, (inner) => {
    for (const phase of phases) {
      const before = inner.awake!;
      runPhase(inner, pass, phase, index);
      if (phase.kind !== "threshold" || !count) continue;
      // Without a refractory period, the next sub-step may spike again.
      const isInstant = refractory?.type === "f64" && ir.equal(periodSteps(inner, group), 0);
      if (isInstant) inner.awake = ir.and(before, ir.or(isInstant, inner.awake!));
      awake.set(inner.awake!);
      const spikes = ir.select(inner.spiked!, ir.constant(target.precision, 1), 0);
      inner.define(count.name, ir.add(inner.value(count.symbol), spikes));
    }
  });
  if (!count) return;
  scope.spiked = ir.greater(scope.value(count.symbol), 0);
  if (refractory) scope.awake = ir.and(scope.awake!, ir.not(scope.spiked));
  scope.forget();
}

function runPhase(scope: Scope, pass: NeuronPass, phase: NeuronPhase, index: ir.Expr): void {
  const { group, opensStep } = pass;
  const { system, threshold, reset, refractory } = group.program;
  const { code, step } = scope.target;
  if (phase.kind === "run") scope.run(phase.statements);
  if (phase.kind === "integrate" && group.program.substeps) {
    integrateAdaptively(scope, pass, phase.eachSubstep ?? [], index);
  } else if (phase.kind === "integrate") {
    const active = scope.bind(symbolFor({ kind: "builtin", side: "own", name: "not_refractory" }));
    integrate(scope, system, ir.constant("f64", group.circuit.settings.dt), active);
  }
  if (phase.kind === "threshold" && threshold) {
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

/** Emits the reset of a neuron that is known to have spiked. */
export function emitReset(target: StepTarget, group: Group, neuron: ir.Expr): void {
  const scope = scopeOf(target, group, neuron);
  scope.run(group.program.reset, ir.TRUE, true);
  scope.commit();
}

function emitSpike(target: StepTarget, group: Group, neuron: ir.Expr): void {
  const { code, step } = target;
  setBit(code, group.history.bitsAt(step), neuron);
  code.store(group.lastSpike, neuron, step);
  if (group.program.refractoryAtSpike) {
    const steps = ir.max(periodSteps(scopeOf(target, group, neuron), group), 1);
    code.store(group.blocked, neuron, ir.add(ir.convert("u32", step), ir.convert("u32", steps)));
  }
  const { multiplicity } = group.spikes;
  if (multiplicity === undefined) return;
  const count = ir.convert("u32", code.load(group.column(multiplicity), neuron));
  code.store(group.history.countsAt(step)!, neuron, count);
}

function emitFaultCheck(target: StepTarget, group: Group, neuron: ir.Expr, names: string[]): void {
  const { code, step } = target;
  const reset = group.program.reset.map(({ target }) =>
    (target.reference as VariableReference).name
  );
  const spiked = ir.equal(code.load(group.lastSpike, neuron), step);
  const failed = names.map((name): [string, ir.Expr] => {
    const bad = ir.not(ir.finite(code.load(group.column(name), neuron)));
    // An upstroke may run off to infinity, as long as the reset brings it back.
    return [name, reset.includes(name) ? ir.and(bad, ir.not(spiked)) : bad];
  });
  target.faults.report(target, group, neuron, new Map(failed));
}

/** Emits a pass for the neuron `index`, which must be the index of a `forEach`. */
export function emitNeuronPass(target: StepTarget, pass: NeuronPass, index: ir.Expr): void {
  const { group, phases, opensStep } = pass;
  const { variables, refractory, refractoryAtSpike, substeps } = group.program;
  const { code, precision } = target;
  const scope = scopeOf(target, group, index);
  if (opensStep) {
    scope.awake = wakeUp(scope, group, index);
    scope.forget();
  }
  // A reset that ends the pass is cheaper for the few that spiked than under a mask for all.
  const resetsLast = opensStep && phases.at(-1)?.kind === "reset";
  for (const phase of resetsLast ? phases.slice(0, -1) : phases) {
    runPhase(scope, pass, phase, index);
  }
  if (opensStep) {
    for (const { name, flags } of variables.values()) {
      if (flags.has("input")) scope.define(name, ir.constant(precision, 0));
    }
    if (refractory && !refractoryAtSpike && fixedRefractorySteps(group) === undefined) {
      code.store(group.blocked, index, ir.convert("u32", ir.not(scope.awake!)));
    }
  }
  const changed = scope.commit();
  // Sub-steps have stored their results themselves.
  if (phases.some(({ kind }) => kind === "integrate")) {
    for (const { name, state } of substeps?.equations ?? []) changed.set(name, scope.value(state));
  }
  const states = [...changed].filter(([name]) => variables.get(name)!.role === "state");
  const doubtful = suspect(states.map(([, value]) => value));
  const spiked = scope.spiked ?? ir.FALSE;
  code.if(ir.or(spiked, doubtful), () => {
    code.eachLane(spiked, (neuron) => {
      emitSpike(target, group, neuron);
      if (resetsLast) emitReset(target, group, neuron);
    });
    code.eachLane(
      doubtful,
      (neuron) => emitFaultCheck(target, group, neuron, states.map(([name]) => name)),
    );
  });
}

/** Emits what a drive adds to one neuron. */
export function emitDrive(target: StepTarget, drive: Drive, index: ir.Expr): void {
  const scope = new Scope(target, neuronPlaces(drive.group, index, drive.range), drive.key);
  const { symbol } = drive.group.variable(drive.variable);
  scope.run([{ target: symbol, value: ir.add(symbol, drive.value) }]);
  scope.commit();
}
