// The code of one synapse: at an event, and in every step.

import { ir } from "../../../kernels/mod.ts";
import type { VariableReference } from "../../equations/internal.ts";
import type { Synapses } from "../state/synapses.ts";
import type { SpikePathway } from "../tasks/pathway.ts";
import { type SynapseAt, synapsePlaces } from "./place.ts";
import { Scope } from "./scope.ts";
import { asTested, flushed, integrate, type StepTarget, suspect } from "./step_target.ts";
import { streamOf } from "./streams.ts";

/** Emits what a synapse does when a spike reaches it. */
export function emitSynapseEvent(
  target: StepTarget,
  { synapses, trigger }: SpikePathway,
  at: SynapseAt,
): void {
  const { code, step, precision } = target;
  const { program, lastUpdate, circuit } = synapses;
  const scope = new Scope(target, synapsePlaces(synapses, at), streamOf(synapses, trigger));
  if (lastUpdate && program.eventDriven.states.length > 0) {
    // Counting in steps keeps the interval exact, however late in a run it falls.
    const steps = ir.convert(precision, ir.sub(step, code.load(lastUpdate, at.synapse)));
    const elapsed = ir.mul(ir.convert("f64", steps), circuit.settings.dt);
    integrate(scope, program.eventDriven, elapsed, ir.TRUE);
  }
  scope.run(program[trigger]);
  if (lastUpdate) code.store(lastUpdate, at.synapse, step);
  commitSynapse(target, synapses, scope);
}

/** Stores what an event has changed in a synapse, and reports what is not finite, but for `unchecked`. */
export function commitSynapse(
  target: StepTarget,
  synapses: Synapses,
  scope: Scope,
  unchecked: Iterable<string> = [],
): void {
  const changed = scope.commit(flushed);
  for (const name of unchecked) changed.delete(name);
  target.code.rarely(
    suspectOf(synapses, changed),
    () => emitFaultCheck(target, synapses, scope.places.own!.index, changed),
  );
}

function suspectOf(synapses: Synapses, changed: ReadonlyMap<string, ir.Expr>): ir.Expr {
  return suspect([...changed].map(([name, value]) => asTested(synapses, name, value)));
}

function emitFaultCheck(
  target: StepTarget,
  synapses: Synapses,
  synapse: ir.Expr,
  changed: ReadonlyMap<string, ir.Expr>,
): void {
  const failed = [...changed.keys()].map((name): [string, ir.Expr] => [
    name,
    ir.not(ir.finite(asTested(synapses, name, target.code.load(synapses.column(name), synapse)))),
  ]);
  target.faults.report(target, synapses, synapse, new Map(failed));
}

/** Emits one step of a synapse's clock-driven equations, inside a `forEach` over synapses. */
export function emitSynapseAdvance(target: StepTarget, synapses: Synapses, at: SynapseAt): void {
  const scope = new Scope(target, synapsePlaces(synapses, at), streamOf(synapses, "step"));
  const dt = ir.constant("f64", synapses.circuit.settings.dt);
  integrate(scope, synapses.program.system, dt, ir.TRUE);
  const changed = scope.commit(flushed);
  target.code.eachLane(
    suspectOf(synapses, changed),
    (synapse) => emitFaultCheck(target, synapses, synapse, changed),
  );
}

/** Emits one synapse's part of each summed variable. */
export function emitSynapseSums(
  target: StepTarget,
  synapses: Synapses,
  at: SynapseAt,
  aside: readonly boolean[],
): void {
  const scope = new Scope(target, synapsePlaces(synapses, at), streamOf(synapses, "step"));
  for (const [k, sum] of synapses.program.summed.entries()) {
    const { side, name } = sum.target.reference as VariableReference;
    const { store, index } = scope.places[side]!;
    const term = scope.value(sum.value, scope.typeOf(sum.target));
    target.code.accumulate("add", target.buffers.sumColumn(store, name, aside[k]), index, term);
  }
}
