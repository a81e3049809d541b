// The code of one neuron in one step. Its order comes from the model.

import { ir } from "../../../kernels/mod.ts";
import { setBit } from "../../../kernels/internal.ts";
import {
  endUpdate,
  type NeuronPhase,
  rememberSpike,
  resetCanWait,
  runPhase,
  runReset,
  type VariableReference,
  wakeUp,
} from "../../equations/internal.ts";
import type { Drive } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import type { NeuronPass } from "../tasks/task.ts";
import { AdaptiveStep } from "./adaptive_step.ts";
import { neuronPlaces } from "./place.ts";
import { Scope } from "./scope.ts";
import { ScopedNeuron, scopeOf } from "./scoped_neuron.ts";
import { asTested, type StepTarget, suspect } from "./step_target.ts";

/** Emits the reset of a neuron that is known to have spiked. */
export function emitReset(target: StepTarget, group: Group, neuron: ir.Expr): void {
  const scope = scopeOf(target, group, neuron);
  runReset(new ScopedNeuron(scope, { group, opensStep: false }), ir.TRUE);
  // The next update would overlook what this sets, if the neuron spikes again or the run ends.
  const failed = [...scope.commit()].map(([name, value]): [string, ir.Expr] => {
    const isState = group.program.variables.get(name)!.role === "state";
    return [
      name,
      isState ? ir.not(ir.finite(asTested(group, name, value))) : ir.notEqual(value, value),
    ];
  }).filter(([, bad]) => bad.kind !== "constant" || bad.value !== 0);
  if (failed.length > 0) target.faults.report(target, group, neuron, new Map(failed));
}

function emitSpike(target: StepTarget, group: Group, neuron: ir.Expr): void {
  const { code, step } = target;
  setBit(code, group.spikes.bitsAt(step), neuron);
  const scope = scopeOf(target, group, neuron);
  rememberSpike(new ScopedNeuron(scope, { group, opensStep: false }), ir.TRUE);
  const { multiplicity } = group.origin;
  if (multiplicity === undefined) return;
  const count = ir.convert("u32", code.load(group.column(multiplicity), neuron));
  code.store(group.spikes.countsAt(step)!, neuron, count);
}

function emitFaultCheck(target: StepTarget, group: Group, neuron: ir.Expr, names: string[]): void {
  const { code, step } = target;
  const reset = group.program.reset.map(({ target }) =>
    (target.reference as VariableReference).name
  );
  const spiked = ir.equal(code.load(group.lastSpike, neuron), step);
  const failed = names.map((name): [string, ir.Expr] => {
    const bad = ir.not(ir.finite(asTested(group, name, code.load(group.column(name), neuron))));
    // An upstroke may run off to infinity, as long as the reset brings it back.
    return [name, reset.includes(name) ? ir.and(bad, ir.not(spiked)) : bad];
  });
  target.faults.report(target, group, neuron, new Map(failed));
}

/** Emits a pass for the neuron `index`, which must be the index of a `forEach`. */
export function emitNeuronPass(target: StepTarget, pass: NeuronPass, index: ir.Expr): void {
  const scope = openPass(target, pass, index);
  const adaptive = AdaptiveStep.of(target, pass);
  if (adaptive === undefined) return closePass(scope, pass, pass.phases);
  const progress = adaptive.begin(scope);
  adaptive.complete(scope.places, progress, 0, adaptive.substeps.limit, (neuron) => neuron);
  adaptive.end(scope, progress.awake.get());
  closePass(scope, pass, adaptive.after);
}

/** The scope in which a neuron's pass begins. */
export function openPass(target: StepTarget, pass: NeuronPass, index: ir.Expr): Scope {
  const scope = scopeOf(target, pass.group, index);
  for (const ring of pass.intakes) {
    const [{ code }, { name, symbol }] = [target, pass.group.variable(ring.variable)];
    const row = ring.at(target.step);
    scope.define(name, ir.add(scope.value(symbol, ring.sums.element), code.load(row, index)));
    code.store(row, index, 0);
  }
  if (pass.opensStep) wakeUp(new ScopedNeuron(scope, pass));
  return scope;
}

/** Emits the last `phases` of a pass, and stores and reports what has come of it. */
export function closePass(scope: Scope, pass: NeuronPass, phases: readonly NeuronPhase[]): void {
  const { group, opensStep } = pass;
  const { variables, substeps } = group.program;
  const target = scope.target as StepTarget;
  const { code } = target;
  const machine = new ScopedNeuron(scope, pass);
  // A reset that ends the pass is cheaper for the few that spiked than under a mask for all.
  const resetsLast = opensStep && phases.at(-1)?.kind === "reset" && resetCanWait(group.program);
  for (const phase of resetsLast ? phases.slice(0, -1) : phases) runPhase(machine, phase);
  if (opensStep) endUpdate(machine);
  const changed = scope.commit();
  // Sub-steps have stored their results themselves.
  if (pass.phases.some(({ kind }) => kind === "integrate")) {
    for (const { name, state } of substeps?.equations ?? []) {
      changed.set(name, scope.value(state, scope.typeOf(state)));
    }
  }
  const states = [...changed].filter(([name]) => variables.get(name)!.role === "state");
  const doubtful = suspect(states.map(([name, value]) => asTested(group, name, value)));
  const spiked = scope.spiked ?? ir.FALSE;
  code.rarely(ir.or(spiked, doubtful), () => {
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
