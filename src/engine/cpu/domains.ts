// The loops of a CPU: each task as a routine of the step and the thread.

import { ir, type Region } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import { emitNeuronBody, synapseCode } from "../lowering/bodies.ts";
import { synapseAt } from "../lowering/place.ts";
import { type Act, spikeCode } from "../lowering/spike_code.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Plan } from "../plan/plan.ts";
import type { Probe } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import { HOLD_MARKS } from "../state/hold.ts";
import { sizeOf } from "../state/range.ts";
import { Synapses } from "../state/synapses.ts";
import type { SpikePathway } from "../tasks/pathway.ts";
import { canWait, nameOfTask, storesOf, type SynapseBody, type Task } from "../tasks/task.ts";
import { ChannelJobs } from "./channel_jobs.ts";
import { strategyFor } from "./delivery/choice.ts";
import type { Delivery, Strategy, Tools } from "./delivery/strategy.ts";
import { type Job, JOB_PARAMETERS } from "./job.ts";
import { likenessOf } from "./likeness.ts";
import { NeuronLoops } from "./neuron_loops.ts";
import { Outboxes } from "./outbox.ts";
import { Partition } from "./partition.ts";
import { SpikeLists } from "./spike_lists.ts";
import { emitPassWithStragglers } from "./stragglers.ts";

type CpuTarget = StepTarget & { readonly ahead: NeuronLoops };

/** Whether each row's targets follow each other. */
const isDense = onceFor(({ circuit: { heap }, rowStarts, targets: stored }: Synapses): boolean => {
  const [starts, targets] = [heap.view(rowStarts), heap.view(stored)];
  return starts.every((end, row) => {
    for (let k = (starts[row - 1] ?? end) + 1; k < end; k++) {
      if (targets[k] !== targets[k - 1] + 1) return false;
    }
    return true;
  });
});

/** Writes the jobs of a plan for a number of threads. */
export class Domains {
  readonly channels: ChannelJobs;
  readonly #tools: Tools;
  readonly #outboxes: Outboxes;
  readonly #wordRoom: () => Region<"u32">;
  readonly #deliveries = new Map<Task, Delivery>();

  constructor(readonly plan: Plan, readonly threads: number, ofPlugins?: readonly Strategy[]) {
    const { buffers, errands } = plan;
    this.#tools = {
      buffers,
      errands,
      partition: new Partition(buffers, threads),
      lists: new SpikeLists(plan, threads),
    };
    this.#wordRoom = NeuronLoops.roomFor(buffers, threads);
    this.channels = new ChannelJobs(plan, this.#tools.partition);
    this.#outboxes = new Outboxes(buffers, threads);
    for (const task of plan.tasks) {
      if (task.domain !== "rows") continue;
      const { strategy } = strategyFor(task.body, ofPlugins);
      this.#deliveries.set(task, strategy.start(task.body, this.#tools));
    }
  }

  /** Gets ready for steps `from` to `to`. */
  prepare(from: number, to: number): void {
    this.channels.prepare(from, to);
    for (const delivery of this.#deliveries.values()) delivery.prepare?.();
  }

  /** Makes each delivery forget what it knew of coming steps, after the time has jumped. */
  forget(): void {
    for (const delivery of this.#deliveries.values()) delivery.forget?.();
    this.#tools.lists.forget();
  }

  /** The job of a task. */
  jobOf(task: Task): Job {
    const { every = 1, offset = 0 } = task;
    return this.#job(nameOfTask(task), task, (target) => {
      const { code, step } = target;
      const isDue = ir.and(
        every === 1 ? ir.TRUE : ir.equal(ir.rem(ir.convert("u32", step), every), offset),
        canWait(task)
          ? ir.less(step, code.load(this.plan.circuit.hold!.marks, HOLD_MARKS.heldFrom))
          : ir.TRUE,
      );
      code.if(isDue, () => this.#emit(target, task));
    });
  }

  /**
   * What a CPU does of its own accord with each step's events, before the tasks of the slot "sent".
   */
  sentJobs(): Job[] {
    const filings = [...this.#deliveries].flatMap(([task, delivery]) =>
      delivery.emitSent ? this.#job("file", task, (target) => delivery.emitSent!(target)) : []
    );
    return this.channels.sent.concat(filings);
  }

  #job(name: string, task: Task, emit: (target: CpuTarget) => void): Job {
    const { plan, threads } = this;
    const delivery = this.#deliveries.get(task);
    return {
      stores: storesOf(task),
      likeness() {
        const own = likenessOf(plan, task, delivery?.likeness?.());
        return own && { key: name + own.key, regions: own.regions };
      },
      write: () =>
        ir.routine(name, JOB_PARAMETERS, (code, { step, present, thread: given }) => {
          // A constant lets the bounds of a lone thread fold away.
          const thread = threads === 1 ? ir.constant("u32", 0) : given;
          const ahead = new NeuronLoops(code, thread, this.#wordRoom);
          emit({ ...plan.targetFor(task, { code, step, present, thread, threads }), ahead });
        }),
    };
  }

  #emit(target: CpuTarget, task: Task): void {
    const { partition, lists } = this.#tools;
    if (task.domain === "samples") return this.#samples(target, task.body);
    if (task.domain === "synapses") return this.#synapses(target, task.synapses, task.body);
    if (task.domain === "rows") {
      const delivery = this.#deliveries.get(task)!;
      return this.#outboxes.around(
        target,
        task.body,
        (own) => this.#rows(own, task.body, delivery),
      );
    }
    const { slice, body } = task;
    const owned = partition.share(slice, target.thread);
    const visit = (neuron: ir.Expr): void => emitNeuronBody(target, slice.group, body, neuron);
    if (task.domain === "fired") {
      return lists.forEachNeuron(target, task.on, target.step, owned, { visit });
    }
    if (body.kind === "update" && emitPassWithStragglers(target, partition, body.pass)) return;
    target.ahead.forEach(target, owned, sizeOf(slice.range), visit);
  }

  #rows(target: StepTarget, pathway: SpikePathway, delivery: Delivery): void {
    const { code, step } = target;
    const spikes = spikeCode(target, pathway);
    if (pathway.sliceSteps === undefined) return delivery.emit(target, spikes);
    code.for(
      ir.sub(step, pathway.sliceSteps),
      step,
      (sent) => delivery.emit({ ...target, step: sent }, spikes),
    );
  }

  /** SIMD lanes go along the synapses where those change, and along the targets where these do. */
  #synapses(target: CpuTarget, synapses: Synapses, body: SynapseBody): void {
    const { code, thread } = target;
    const rowCode = synapseCode(target, synapses, body);
    const alongSynapses = body.kind === "advance" || body.kind === "sum";
    const alongTargets = body.kind === "feed" && isDense(synapses);
    const walk = (source: ir.Expr, act: Act): void => {
      const { start, end } = this.#tools.partition.row(code, synapses, source, thread);
      const visit = (synapse: ir.Expr): void => act(synapseAt(code, synapses, synapse, source));
      if (alongSynapses) return code.forEach(start, end, visit);
      if (!alongTargets) return code.for(start, end, visit);
      code.if(ir.less(start, end), () => {
        const skipped = synapses.post.range.start;
        const first = ir.add(code.load(synapses.targets, start), skipped);
        const offset = ir.sub(start, first);
        const neurons = { start: first, end: ir.sub(end, offset) };
        target.ahead.forEach(
          target,
          neurons,
          synapses.size / sizeOf(synapses.pre.range),
          (neuron) => {
            act({
              synapse: ir.add(neuron, offset),
              source,
              target: ir.sub(neuron, skipped),
              isSingle: true,
            });
          },
        );
      });
    };
    code.for(
      0,
      sizeOf(synapses.pre.range),
      (source) => rowCode(source, (act) => walk(source, act)),
    );
  }

  #samples(target: StepTarget, probe: Probe): void {
    const { code, thread, buffers } = target;
    const { store } = probe;
    const sampler = buffers.sampler(probe);
    const owner = store instanceof Synapses
      ? store.post
      : { group: store as Group, range: store.range };
    const { start, end } = this.#tools.partition.share(owner, thread);
    code.for(0, sampler.probe.elements.length, (position) => {
      const places = sampler.placesAt(code, position);
      const { index } = places.post ?? places.own!;
      const isOwned = ir.and(ir.greaterEqual(index, start), ir.less(index, end));
      code.if(isOwned, () => sampler.emit(target, position, places));
    });
  }
}
