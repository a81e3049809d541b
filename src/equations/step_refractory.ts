// When a neuron is refractory, and what it has to remember to know that.

import * as ir from "../../kernels/ir/mod.ts";
import type { NeuronProgram, Variable } from "./program.ts";
import type { NeuronMachine, Remembered } from "./step_machine.ts";

/** Brian2's allowance when it counts the whole steps in a time. */
export const STEP_ALLOWANCE = 1e-3;

/** The end of a period that outlasts every run. A later one would be negative as an i32. */
const ENDLESS = 0x7fffffff;

/** The whole steps in a refractory period, as an i32. */
export function periodInSteps(period: ir.Expr, dt: number): ir.Expr {
  // 0.3 / 0.1 is 2.9999999999999996, so a plain floor would lose a step.
  return ir.max(ir.convert("i32", ir.floor(ir.add(ir.div(period, dt), STEP_ALLOWANCE))), 0);
}

function period(neuron: NeuronMachine): ir.Expr {
  return neuron.value(periodInSteps(neuron.program.refractory!, neuron.dt));
}

/** What {@link wakeUp} recalls. */
export function recalledToWake(program: NeuronProgram): Remembered | undefined {
  if (program.refractory === undefined) return undefined;
  return program.refractory.type === "bool" || program.refractoryAtSpike ? "blocked" : "lastSpike";
}

/** Begins a step: a neuron whose refractoriness is over is awake again. */
export function wakeUp(neuron: NeuronMachine): void {
  neuron.become(isOver(neuron));
}

function isOver(neuron: NeuronMachine): ir.Expr {
  const { program: { refractory, refractoryAtSpike }, step } = neuron;
  if (refractory === undefined) return ir.TRUE;
  if (refractory.type === "bool") {
    return ir.or(ir.equal(neuron.recall("blocked"), 0), ir.not(neuron.value(refractory)));
  }
  // A strict comparison of signed integers is the one that SIMD units have.
  if (refractoryAtSpike) {
    return ir.less(ir.convert("i32", neuron.recall("blocked")), ir.add(step, 1));
  }
  const latest = ir.sub(ir.add(step, 1), period(neuron));
  return ir.less(neuron.recall("lastSpike"), latest);
}

/** Takes the outcome of a threshold test. A spike makes the rest of its step refractory. */
export function fire(neuron: NeuronMachine, spiked: ir.Expr): void {
  const { program, awake } = neuron;
  neuron.become(program.refractory ? ir.and(awake, ir.not(spiked)) : awake, spiked);
}

/** Ends a sub-step. Where the period is shorter than a step, the next one may spike again. */
export function wakeForSubstep(neuron: NeuronMachine, wasAwake: ir.Expr): void {
  if (neuron.program.refractory?.type !== "f64") return;
  neuron.become(ir.and(wasAwake, ir.or(ir.equal(period(neuron), 0), neuron.awake)), neuron.spiked);
}

/** Keeps whether the update has left the neuron refractory. */
export function rememberRefractoriness(neuron: NeuronMachine): void {
  const { refractory, refractoryAtSpike } = neuron.program;
  if (refractory === undefined || refractoryAtSpike) return;
  neuron.remember("blocked", ir.convert("u32", ir.not(neuron.awake)), ir.TRUE);
}

/** Keeps the step of a spike, and the end of a period that is fixed at the spike. */
export function rememberSpike(neuron: NeuronMachine, spiked: ir.Expr): void {
  neuron.remember("lastSpike", neuron.step, spiked);
  if (!neuron.program.refractoryAtSpike) return;
  const steps = ir.max(period(neuron), 1);
  const end = ir.add(ir.convert("u32", neuron.step), ir.convert("u32", steps));
  neuron.remember("blocked", ir.min(end, ENDLESS), spiked);
}

/**
 * Whether a neuron is awake, from what it remembers of its update `stepsAgo` before `step`. Where
 * its period is one `fixed` number of steps, that needs no `blocked`.
 */
export function wasLeftAwake(
  program: NeuronProgram,
  recall: NeuronMachine["recall"],
  { step, stepsAgo, fixed }: { step: ir.Expr; stepsAgo: number; fixed?: number },
): ir.Expr {
  if (program.refractory === undefined) return ir.TRUE;
  if (program.refractoryAtSpike) {
    const updated = ir.max(ir.sub(step, stepsAgo), 0);
    return ir.lessEqual(ir.convert("u32", recall("blocked")), ir.convert("u32", updated));
  }
  if (fixed === undefined) return ir.equal(recall("blocked"), 0);
  return ir.lessEqual(recall("lastSpike"), ir.sub(step, Math.max(fixed, 1) + stepsAgo));
}

/** Whether only the reset may change a variable while its neuron is refractory. */
export function isHeldWhileRefractory({ flags }: Variable): boolean {
  return flags.has("unless refractory");
}
