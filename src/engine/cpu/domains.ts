// Each phase of a step as a routine of the step and the thread.

import { ir } from "../../../kernels/mod.ts";
import type { Faults } from "../lowering/faults.ts";
import { emitDrive, emitNeuronPass, emitReset } from "../lowering/neuron_step.ts";
import { type SynapseAt, synapseAt } from "../lowering/place.ts";
import { flushed, type StepTarget } from "../lowering/step_target.ts";
import { emitSynapseAdvance, emitSynapseSums } from "../lowering/synapse_step.ts";
import type { Phase } from "../tasks/schedule.ts";
import type { Plan } from "../plan/plan.ts";
import type { Probe } from "../state/circuit.ts";
import type { Group, Slice } from "../state/group.ts";
import type { ProcessTarget } from "../state/process.ts";
import { sizeOf } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import { emitTransmission } from "./continuous.ts";
import type { DelayQueue } from "./delay_queue.ts";
import { Delivery } from "./delivery.ts";
import { Partition } from "./partition.ts";
import { SpikeLists } from "./spike_lists.ts";
import { emitPassWithStragglers } from "./stragglers.ts";

/** States are flushed in every step that is a multiple of this, before they can turn subnormal. */
const FLUSH_EVERY = 32;
const BITS_PER_CACHE_LINE = 512;

const whole = (group: Group): Slice => ({ group, range: group.range });

/** Writes the routines of a plan for a number of threads. */
export class PhaseRoutines {
  readonly faults: Faults;
  readonly #partition: Partition;
  readonly #lists: SpikeLists;
  readonly #deliveries: Map<Synapses, Delivery>;

  constructor(readonly plan: Plan, readonly threads: number) {
    this.faults = plan.faults(threads);
    this.#partition = new Partition(plan, threads);
    this.#lists = new SpikeLists(plan, threads);
    this.#deliveries = new Map(
      plan.circuit.projections.filter(({ total }) => total > 0)
        .map((synapses) => [synapses, new Delivery(synapses, this.#partition, this.#lists)]),
    );
  }

  /** The queues of the projections whose delays differ between synapses. */
  get queues(): DelayQueue[] {
    return [...this.#deliveries.values()].flatMap(({ queue }) => queue ?? []);
  }

  /** The routine of a phase. That of the exchange takes in the spikes of one step. */
  routineOf(phase: Phase): ir.Routine {
    return this.#routine(phase.kind, phase, (target) => this.#emit(target, phase));
  }

  #withTools(target: StepTarget): ProcessTarget {
    return { ...target, partition: this.#partition, lists: this.#lists };
  }

  #routine(name: string, phase: Phase, emit: (target: StepTarget) => void): ir.Routine {
    return ir.routine(name, { step: "i32", thread: "u32" }, (code, given) => {
      // A constant lets the bounds of a lone thread fold away.
      const thread = this.threads === 1 ? ir.constant("u32", 0) : given.thread;
      const where = { code, step: given.step, thread, faults: this.faults, hasF64: true };
      emit(this.plan.targetFor(phase, where));
    });
  }

  #emit(target: StepTarget, phase: Phase): void {
    const { code, step, thread } = target;
    const eachOwned = (slice: Slice, body: (neuron: ir.Expr) => void): void => {
      const { start, end } = this.#partition.share(slice, thread);
      code.forEach(start, end, body);
    };
    switch (phase.kind) {
      case "sample":
        return this.#sample(target, phase.probe);
      case "flush":
        return code.if(
          ir.equal(ir.and(step, FLUSH_EVERY - 1), 0),
          () =>
            eachOwned(whole(phase.group), (neuron) => {
              for (const { name, role } of phase.group.program.variables.values()) {
                if (role !== "state") continue;
                const column = phase.group.column(name);
                code.store(column, neuron, flushed(code.load(column, neuron)));
              }
            }),
        );
      case "clear":
        return eachOwned(
          phase.slice,
          (neuron) => code.store(this.plan.sumColumn(phase.slice.group, phase.variable), neuron, 0),
        );
      case "settle":
        return eachOwned(phase.slice, (neuron) => {
          const sum = code.load(this.plan.sumColumn(phase.slice.group, phase.variable), neuron);
          code.store(phase.slice.group.column(phase.variable), neuron, sum);
        });
      case "sum":
        return this.#eachSynapse(
          target,
          phase.synapses,
          (at) => emitSynapseSums(target, phase.synapses, at, this.plan.sumColumn),
        );
      case "transmit":
        return emitTransmission(this.#withTools(target), phase.synapses);
      case "drive":
        return eachOwned(phase.drive, (neuron) => emitDrive(target, phase.drive, neuron));
      case "neurons":
        if (emitPassWithStragglers(this.#withTools(target), phase.pass)) return;
        return eachOwned(
          whole(phase.pass.group),
          (neuron) => emitNeuronPass(target, phase.pass, neuron),
        );
      case "advance":
        return this.#eachSynapse(
          target,
          phase.synapses,
          (at) => emitSynapseAdvance(target, phase.synapses, at),
        );
      case "exchange":
        if (this.threads > 1) this.#prefetchSpikes(target);
        this.#deliveries.forEach((delivery) => delivery.queue && delivery.emitEnqueue(target));
        for (const process of this.plan.circuit.processes) {
          if (!process.sent) continue;
          const sent = this.#routine("sent", phase, (own) => process.sent!(this.#withTools(own)));
          code.call(sent, step, thread);
        }
        return;
      case "process":
        return phase.process[phase.stage]!(this.#withTools(target));
      case "events": {
        const delivery = this.#deliveries.get(phase.synapses)!;
        return phase.trigger === "onPre" ? delivery.emitOnPre(target) : delivery.emitOnPost(target);
      }
      case "reset":
        return this.#lists.forEachNeuron(
          target,
          phase.group,
          step,
          this.#partition.share(whole(phase.group), thread),
          {
            visit: (neuron) => emitReset(target, phase.group, neuron),
          },
        );
    }
  }

  /** Spike bits lie in other cores' caches. Fetching their lines together beats waiting for each. */
  #prefetchSpikes({ code, step, thread }: StepTarget): void {
    for (const group of this.plan.circuit.groups.filter(({ canSpike }) => canSpike)) {
      const fetch = (row: ir.Expr, start: ir.Operand, end: ir.Operand): void =>
        code.for(
          start,
          end,
          (neuron) => code.prefetch(group.spikes.bitsAt(row), ir.shiftRight(neuron, 5)),
          BITS_PER_CACHE_LINE,
        );
      const { start, end } = this.#partition.share(whole(group), thread);
      fetch(step, 0, group.size);
      fetch(ir.add(step, 1), start, end);
    }
  }

  #eachSynapse(
    { code, thread }: StepTarget,
    synapses: Synapses,
    body: (at: SynapseAt) => void,
  ): void {
    code.for(0, sizeOf(synapses.pre.range), (source) => {
      const { start, end } = this.#partition.row(code, synapses, source, thread);
      code.forEach(start, end, (synapse) => body(synapseAt(code, synapses, synapse, source)));
    });
  }

  #sample(target: StepTarget, probe: Probe): void {
    const { code, step, thread } = target;
    const sampler = this.plan.sampler(probe);
    const owner = probe.store instanceof Synapses ? probe.store.post : whole(probe.store as Group);
    const { start, end } = this.#partition.share(owner, thread);
    code.if(sampler.isDue(step), () => {
      code.for(0, sampler.probe.elements.length, (position) => {
        const places = sampler.placesAt(code, position);
        const { index } = places.post ?? places.own!;
        const isOwned = ir.and(ir.greaterEqual(index, start), ir.less(index, end));
        code.if(isOwned, () => sampler.emit(target, position, places));
      });
    });
  }
}
