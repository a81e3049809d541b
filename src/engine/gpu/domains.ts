// Each phase of a step as launches. The models' code is the same that a CPU gets.

import { ir } from "../../../kernels/mod.ts";
import { testBit } from "../../../kernels/internal.ts";
import { emitDrive, emitNeuronPass, emitReset } from "../lowering/neuron_step.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import { emitSynapseAdvance, emitSynapseSums } from "../lowering/synapse_step.ts";
import { effectsOf } from "../tasks/effects.ts";
import type { Phase } from "../tasks/schedule.ts";
import type { Plan } from "../plan/plan.ts";
import { type Range, sizeOf } from "../state/store.ts";
import { eventLaunches, everySynapse } from "./delivery.ts";
import { type Launch, refusal } from "./launch.ts";
import { freeRoute, orderedRoute } from "./routes.ts";

/** Code for one element may use `eachLane`, which needs a `forEach` around it. */
function once(code: ir.Builder, index: ir.Expr, body: (index: ir.Expr) => void): void {
  code.forEach(index, ir.add(index, 1), body);
}

function eachNeuron(range: Range, body: (target: StepTarget, neuron: ir.Expr) => void): Launch[] {
  return [{
    threads: sizeOf(range),
    emit: (target, { thread }) =>
      once(target.code, ir.add(thread, range.start), (neuron) => body(target, neuron)),
  }];
}

/** What a phase is about, for messages. */
export function subjectOf(phase: Phase): string {
  if ("synapses" in phase) return phase.synapses.label;
  if ("group" in phase) return phase.group.label;
  if ("pass" in phase) return phase.pass.group.label;
  if ("drive" in phase) return `an input to ${phase.drive.group.label}`;
  if ("probe" in phase) return `a recorder of ${phase.probe.store.label}`;
  return "slice" in phase ? phase.slice.group.label : "this network";
}

/** The launches of a phase, in order. One that a GPU cannot run is refused. */
export function launchesOf(plan: Plan, phase: Phase): Launch[] {
  switch (phase.kind) {
    case "sample": {
      const sampler = plan.sampler(phase.probe);
      return [{
        threads: phase.probe.elements.length,
        every: phase.probe.every,
        emit: (target, { thread }) =>
          sampler.emit(target, thread, sampler.placesAt(target.code, thread)),
      }];
    }
    // Subnormal numbers do not slow a GPU, and each launch sees what those before it have done.
    case "flush":
    case "exchange":
      return [];
    case "clear":
      return eachNeuron(phase.slice.range, ({ code }, neuron) => {
        code.store(plan.sumColumn(phase.slice.group, phase.variable), neuron, 0);
      });
    case "settle":
      return eachNeuron(phase.slice.range, ({ code }, neuron) => {
        const sum = code.load(plan.sumColumn(phase.slice.group, phase.variable), neuron);
        code.store(phase.slice.group.column(phase.variable), neuron, sum);
      });
    case "drive":
      return eachNeuron(phase.drive.range, (target, neuron) => {
        emitDrive(target, phase.drive, neuron);
      });
    case "neurons":
      return eachNeuron(phase.pass.group.range, (target, neuron) => {
        emitNeuronPass(target, phase.pass, neuron);
      });
    case "reset":
      return eachNeuron(phase.group.range, (target, neuron) => {
        const spiked = testBit(target.code, phase.group.spikes.bitsAt(target.step), neuron);
        target.code.if(spiked, () => emitReset(target, phase.group, neuron));
      });
    case "sum": {
      const { synapses } = phase;
      const end = effectsOf(synapses.program.summed, "post").writes.size > 0 ? "post" : "pre";
      const inWarps = synapses.delivery.variant === "wpr";
      const route = inWarps ? freeRoute(synapses, end, false) : orderedRoute(end);
      return [
        everySynapse(
          synapses,
          route,
          (target, at) => emitSynapseSums(target, synapses, at, plan.sumColumn),
        ),
      ];
    }
    case "advance": {
      const { synapses } = phase;
      return [everySynapse(synapses, freeRoute(synapses, "pre", false), (target, at) => {
        once(target.code, at.synapse, (synapse) => {
          emitSynapseAdvance(target, synapses, { ...at, synapse });
        });
      })];
    }
    case "events":
      return eventLaunches(plan, phase.synapses, phase.trigger);
    default:
      throw refusal(subjectOf(phase), `it has no shader for the phase "${phase.kind}"`);
  }
}
