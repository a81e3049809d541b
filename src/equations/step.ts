// What one step of a neuron means, for every interface that runs one.

import * as ir from "../../kernels/ir/mod.ts";
import type { Assignment, NeuronPhase, NeuronProgram, VariableReference } from "./program.ts";
import type { NeuronMachine } from "./step_machine.ts";
import {
  fire,
  isHeldWhileRefractory,
  rememberRefractoriness,
  rememberSpike,
  wakeUp,
} from "./step_refractory.ts";

/**
 * One whole step, in which `deliver` lets the spikes act that arrive. The engine takes the same
 * parts in separate passes, since every neuron must be updated before any spike is delivered.
 */
export function takeStep(neuron: NeuronMachine, deliver: () => void): void {
  wakeUp(neuron);
  for (const phase of neuron.program.order) {
    if (phase.kind !== "deliver") {
      runPhase(neuron, phase);
      continue;
    }
    endUpdate(neuron);
    if (neuron.spiked) rememberSpike(neuron, neuron.spiked);
    deliver();
  }
}

/** Runs a phase other than the delivery, which is no work of the neuron's own. */
export function runPhase(neuron: NeuronMachine, phase: NeuronPhase): void {
  const { threshold, reset } = neuron.program;
  switch (phase.kind) {
    case "run":
      return phase.statements.forEach((statement) => runStatement(neuron, statement));
    case "integrate":
      return neuron.integrate();
    case "threshold":
      return threshold && fire(neuron, neuron.crosses(threshold, neuron.awake));
    case "reset":
      if (reset.length > 0) runReset(neuron, neuron.spiked ?? awaitsReset(neuron));
  }
}

/** Runs a statement that is not part of the reset. */
export function runStatement(neuron: NeuronMachine, statement: Assignment): void {
  const { name } = statement.target.reference as VariableReference;
  const isHeld = isHeldWhileRefractory(neuron.program.variables.get(name)!);
  neuron.assign(statement, isHeld ? neuron.awake : ir.TRUE);
}

/** Resets the neuron where it has `spiked`, refractory or not. */
export function runReset(neuron: NeuronMachine, spiked: ir.Expr): void {
  for (const statement of neuron.program.reset) neuron.reset(statement, spiked);
}

/**
 * A reset that comes before the threshold test acts on the spikes of the step before, and in the
 * first step on whatever starts beyond the threshold.
 */
function awaitsReset(neuron: NeuronMachine): ir.Expr {
  const [earlier, isUntested] = [neuron.spikedBefore(), neuron.isUntested()];
  if (isUntested === ir.FALSE) return earlier;
  return ir.or(earlier, neuron.crosses(neuron.program.threshold!, isUntested));
}

/** Whether the reset comes before the threshold test, and so acts a step later. */
export function resetsFirst({ order }: NeuronProgram): boolean {
  return order.find(({ kind }) => kind === "reset" || kind === "threshold")?.kind === "reset";
}

/** Whether the reset gives its result also when it is put off until after {@link endUpdate}. */
export function resetCanWait({ order, reset, variables }: NeuronProgram): boolean {
  const kinds = order.map(({ kind }) => kind);
  if (kinds.indexOf("reset") > kinds.indexOf("deliver")) return true;
  const touched = ir.symbolsOf(...reset.flatMap(({ target, value }) => [target, value]));
  return ![...variables.values()].some(({ symbol, flags }) =>
    flags.has("input") && touched.includes(symbol)
  );
}

/** Ends the phases before the delivery. The `(input)` variables are emptied for what arrives. */
export function endUpdate(neuron: NeuronMachine): void {
  for (const { name, flags } of neuron.program.variables.values()) {
    if (flags.has("input")) neuron.empty(name);
  }
  rememberRefractoriness(neuron);
}
