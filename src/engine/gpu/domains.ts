// The loops of a GPU: each task as launches. The bodies' code is the same that a CPU gets.

import { ir } from "../../../kernels/mod.ts";
import { testBit } from "../../../kernels/internal.ts";
import { emitNeuronBody, synapseCode } from "../lowering/bodies.ts";
import type { SynapseAt } from "../lowering/place.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Plan } from "../plan/plan.ts";
import { type Range, sizeOf } from "../state/range.ts";
import type { Synapses } from "../state/synapses.ts";
import type { SynapseBody, Task } from "../tasks/task.ts";
import { everySynapse, pathwayLaunches } from "./delivery.ts";
import type { Launch } from "./launch.ts";
import { stepRoute } from "./routes.ts";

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

function synapseLaunch({ profile }: Plan, synapses: Synapses, body: SynapseBody): Launch {
  const visit = (target: StepTarget, at: SynapseAt): void =>
    synapseCode(target, synapses, body)(at.source, (act) => act(at));
  if (body.kind === "advance") {
    return everySynapse(synapses, stepRoute(synapses, "advance", profile), (target, at) => {
      once(target.code, at.synapse, (synapse) => visit(target, { ...at, synapse }));
    });
  }
  return everySynapse(synapses, stepRoute(synapses, "sum", profile), visit);
}

/** The launches of a task, in order. */
export function launchesOf(plan: Plan, task: Task): Launch[] {
  switch (task.domain) {
    case "samples": {
      const sampler = plan.buffers.sampler(task.body);
      return [{
        threads: task.body.elements.length,
        emit: (target, { thread }) =>
          sampler.emit(target, thread, sampler.placesAt(target.code, thread)),
      }];
    }
    case "neurons": {
      const { slice: { group, range }, body } = task;
      // Subnormal numbers do not slow a GPU.
      if (body.kind === "flush") return [];
      return eachNeuron(range, (target, neuron) => emitNeuronBody(target, group, body, neuron));
    }
    case "fired": {
      const { slice: { group, range }, on, body } = task;
      return eachNeuron(range, (target, neuron) => {
        const hasFired = testBit(target.code, on.bitsAt(target.step), neuron);
        target.code.if(hasFired, () => emitNeuronBody(target, group, body, neuron));
      });
    }
    case "synapses":
      return [synapseLaunch(plan, task.synapses, task.body)];
    case "rows":
      return pathwayLaunches(plan, task.body);
  }
}
