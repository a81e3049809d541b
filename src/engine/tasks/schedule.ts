// The order of a step, as data. Backends differ in how they run a phase, never in the order.

import type { NeuronPhase } from "../../equations/internal.ts";
import type { NeuronPass } from "../lowering/neuron_phases.ts";
import type { Trigger } from "../lowering/synapse_step.ts";
import type { Circuit, Drive, Probe } from "../state/circuit.ts";
import type { Group, Slice } from "../state/group.ts";
import type { Process } from "../state/process.ts";
import type { Synapses } from "../state/synapses.ts";
import { deliveryEffects, effectsOf } from "./effects.ts";
import { earlyRefresh, isSummedAside, sumsOf } from "./sums.ts";

/** One piece of a step. */
export type Phase =
  | { readonly kind: "sample"; readonly probe: Probe }
  /** Now and then, sets states that are nearly subnormal to zero. */
  | { readonly kind: "flush"; readonly group: Group }
  /** Zeroes a variable that is about to be summed. */
  | { readonly kind: "clear"; readonly slice: Slice; readonly variable: string }
  | { readonly kind: "sum"; readonly synapses: Synapses }
  /** Gives a variable the sum that was formed aside. */
  | { readonly kind: "settle"; readonly slice: Slice; readonly variable: string }
  /** Sends the present values of continuous connections on their way. */
  | { readonly kind: "transmit"; readonly synapses: Synapses }
  | { readonly kind: "drive"; readonly drive: Drive }
  | { readonly kind: "process"; readonly process: Process; readonly stage: "open" | "input" }
  | { readonly kind: "neurons"; readonly pass: NeuronPass; readonly isEarly?: boolean }
  | { readonly kind: "advance"; readonly synapses: Synapses }
  /** From here on, this step's spikes are known. Threads and ranks trade them here. */
  | { readonly kind: "exchange" }
  | { readonly kind: "events"; readonly synapses: Synapses; readonly trigger: Trigger }
  /** Resets the neurons that spiked in this step. */
  | { readonly kind: "reset"; readonly group: Group };

/** Whether the reset gives the same result before the delivery of spikes as after it. */
function resetCommutes(circuit: Circuit, group: Group): boolean {
  const reset = effectsOf(group.program.reset, "own");
  const delivery = deliveryEffects(circuit, group);
  return [...reset.reads, ...reset.writes].every((name) => !delivery.writes.has(name)) &&
    [...reset.writes].every((name) => !delivery.reads.has(name));
}

/** A group's phases before and after the delivery of spikes. */
function splitOrder(circuit: Circuit, group: Group): Record<"first" | "before" | "after", Phase[]> {
  const { order, system, threshold, reset, variables } = group.program;
  const hasWork = (phase: NeuronPhase): boolean =>
    phase.kind === "integrate" ? system.states.length > 0 : phase.kind === "run" ||
      (threshold !== undefined && (phase.kind !== "reset" || reset.length > 0));
  const delivery = order.findIndex(({ kind }) => kind === "deliver");
  const refresh = earlyRefresh(circuit, group);
  const early = order.slice(refresh === "only" ? 1 : 0, delivery).filter(hasWork);
  const late = order.slice(delivery + 1).filter(hasWork);
  if (late[0]?.kind === "reset" && resetCommutes(circuit, group)) early.push(late.shift()!);
  const pass = (phases: NeuronPhase[], opensStep: boolean): Phase => ({
    kind: "neurons",
    pass: { group, phases, opensStep },
  });
  const hasInputs = [...variables.values()].some(({ flags }) => flags.has("input"));
  const onlyResets = late.length === 1 && late[0].kind === "reset";
  const first = { group, phases: order.slice(0, 1), opensStep: false };
  return {
    first: refresh === "no" ? [] : [{ kind: "neurons", pass: first, isEarly: true }],
    before: early.length > 0 || hasInputs ? [pass(early, true)] : [],
    after: onlyResets ? [{ kind: "reset", group }] : late.length > 0 ? [pass(late, false)] : [],
  };
}

/** The phases of one step of a circuit. */
export function phasesOf(circuit: Circuit): Phase[] {
  const { groups, drives, probes } = circuit;
  const orders = groups.map((group) => splitOrder(circuit, group));
  const currents = drives.filter(({ kind }) => kind === "current");
  const projections = circuit.projections.filter(({ total }) => total > 0);
  const events = (trigger: Trigger): Phase[] =>
    projections.filter(({ program }) => program[trigger].length > 0)
      .map((synapses) => ({ kind: "events", synapses, trigger }));
  const processes = (stage: "open" | "input"): Phase[] =>
    circuit.processes.filter((process) => process[stage])
      .map((process) => ({ kind: "process", process, stage }));
  const sums = sumsOf(circuit);
  return [
    ...orders.flatMap(({ first }) => first),
    ...probes.map((probe): Phase => ({ kind: "sample", probe })),
    ...groups.filter(({ program }) => program.system.states.length > 0)
      .map((group): Phase => ({ kind: "flush", group })),
    ...currents.map((drive): Phase => ({ kind: "clear", slice: drive, variable: drive.variable })),
    ...sums.map((sum): Phase => ({ kind: "clear", ...sum })),
    ...currents.map((drive): Phase => ({ kind: "drive", drive })),
    ...projections.filter(({ program }) => program.summed.length > 0)
      .map((synapses): Phase => ({ kind: "sum", synapses })),
    ...sums.filter(({ slice, variable }) => isSummedAside(circuit, slice.group, variable))
      .map((sum): Phase => ({ kind: "settle", ...sum })),
    ...processes("open"),
    ...projections.filter(({ program }) => program.continuous.length > 0)
      .map((synapses): Phase => ({ kind: "transmit", synapses })),
    ...processes("input"),
    ...orders.flatMap(({ before }) => before),
    ...projections.filter(({ program }) => program.system.states.length > 0)
      .map((synapses): Phase => ({ kind: "advance", synapses })),
    { kind: "exchange" },
    ...drives.filter(({ kind }) => kind === "jump").map((drive): Phase => ({
      kind: "drive",
      drive,
    })),
    ...events("onPre"),
    ...events("onPost"),
    ...orders.flatMap(({ after }) => after),
  ];
}
