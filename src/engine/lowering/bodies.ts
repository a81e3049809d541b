// The code of a task's body for one element. It is the same on every backend.

import { ir } from "../../../kernels/mod.ts";
import type { Group } from "../state/group.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { Synapses } from "../state/synapses.ts";
import type { NeuronBody, SynapseBody } from "../tasks/task.ts";
import { emitArchiving } from "./archive_entries.ts";
import { DendriticSynapse } from "./dendritic_step.ts";
import { listDoses } from "./doses.ts";
import { feedCode, type RowCode } from "./feed_code.ts";
import { emitDrive, emitNeuronPass, emitReset } from "./neuron_step.ts";
import { scopeOf } from "./scoped_neuron.ts";
import { flushed, type StepTarget } from "./step_target.ts";
import { emitSynapseAdvance, emitSynapseSums } from "./synapse_step.ts";

function emitFlush({ code }: StepTarget, group: Group, neuron: ir.Expr): void {
  for (const { name, role } of group.program.variables.values()) {
    if (role !== "state") continue;
    const column = group.column(name);
    code.store(column, neuron, flushed(code.load(column, neuron)));
  }
}

function emitIntake(target: StepTarget, group: Group, ring: InputRing, neuron: ir.Expr): void {
  const { code, step } = target;
  const { symbol } = group.variable(ring.variable);
  const due = code.load(ring.at(step), neuron);
  // As a statement, it leaves a refractory neuron alone where the model says so.
  const scope = scopeOf(target, group, neuron);
  scope.run([{ target: symbol, value: ir.add(symbol, ir.convert("f64", due)) }]);
  scope.commit();
  code.store(ring.at(step), neuron, 0);
}

/** Emits a body for one neuron of a group. An update must stand in a `forEach` over `neuron`. */
export function emitNeuronBody(
  target: StepTarget,
  group: Group,
  body: NeuronBody,
  neuron: ir.Expr,
): void {
  const { code, buffers } = target;
  switch (body.kind) {
    case "update":
      return emitNeuronPass(target, body.pass, neuron);
    case "reset":
      return emitReset(target, group, neuron);
    case "flush":
      return emitFlush(target, group, neuron);
    case "drive":
      return emitDrive(target, body.drive, neuron);
    case "clear":
      return code.store(buffers.sumColumn(group, body.variable, body.isAside), neuron, 0);
    case "settle": {
      const sum = code.load(buffers.sumColumn(group, body.variable, true), neuron);
      return code.store(group.column(body.variable), neuron, sum);
    }
    case "intake":
      return emitIntake(target, group, body.ring, neuron);
    case "archive":
      return emitArchiving(target, body.archive, neuron);
  }
}

/**
 * Emits what a body needs once, and gives its code for each source. An advance must stand in a
 * `forEach` over the synapses.
 */
export function synapseCode(target: StepTarget, synapses: Synapses, body: SynapseBody): RowCode {
  switch (body.kind) {
    case "advance":
      return (_, walk) => walk((at) => emitSynapseAdvance(target, synapses, at));
    case "sum":
      return (_, walk) => walk((at) => emitSynapseSums(target, synapses, at, body.aside));
    case "feed":
      return feedCode(target, body.pathway);
    case "catch up": {
      const doses = listDoses(target, synapses.sending.modulator!, ir.add(target.step, 1));
      return (_, walk) => walk((at) => new DendriticSynapse(target, synapses, at, doses).catchUp());
    }
  }
}
