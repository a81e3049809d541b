import type { DispatchProfile } from "../../../kernels/mod.ts";
import { Buffers } from "../lowering/buffers.ts";
import { DerivedColumns } from "../lowering/derived.ts";
import { Faults } from "../lowering/faults.ts";
import { notedBatchSteps } from "../lowering/sent_notes.ts";
import { signalBatchSteps } from "../lowering/signal_table.ts";
import { spikeReaderOf } from "../lowering/spike_reader.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import { ARCHIVE_BATCH_STEPS } from "../state/archive.ts";
import { BATCH, batchStepsOf, type Channel } from "../state/channel.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Store } from "../state/store.ts";
import { changedBy } from "../tasks/effects.ts";
import { tasksOf } from "../tasks/schedule.ts";
import { isBefore, isEmpty, type Reach, type Task } from "../tasks/task.ts";
import { Errands } from "./errands.ts";
import type { Link } from "./link.ts";

/** A GPU's batch is longer, since a readback costs as much as many steps. */
const GPU_BATCH = { steps: 480, bytes: 64 << 20 };

function batchStepsFor(circuit: Circuit, tasks: readonly Task[], onGpu: boolean): number {
  const { groups, projections, probes, archives } = circuit;
  const most = onGpu ? GPU_BATCH : BATCH;
  const eventBytes = groups.flatMap(({ channels }) => channels)
    .reduce((sum, { bytesPerStep }) => sum + bytesPerStep, 0);
  const sampleBytes = probes.reduce(
    (sum, { elements, formulas, every }) => sum + 8 * elements.length * formulas.length / every,
    0,
  );
  const limits = [
    batchStepsOf(eventBytes + sampleBytes, most),
    archives.length > 0 ? ARCHIVE_BATCH_STEPS : Infinity,
    ...projections.map(notedBatchSteps),
    ...tasks.flatMap(({ reads }) => reads.signals ?? []).map(({ subject }) =>
      signalBatchSteps(subject)
    ),
  ];
  return limits.reduce((least, limit) => Math.min(least, limit));
}

/** The furthest that anything reaches, for each subject. */
function furthest<Subject>(reaches: readonly Reach<Subject>[]): Map<Subject, number> {
  const steps = new Map<Subject, number>();
  for (const { subject, most } of reaches) {
    steps.set(subject, Math.max(steps.get(subject) ?? 0, most));
  }
  return steps;
}

/** How a plan is made. */
export interface PlanOptions {
  readonly onGpu: boolean;
  /** The crossovers by which a GPU picks its variants. */
  readonly profile?: DispatchProfile;
  /** Opens the line to the other ranks, if there are any. */
  readonly linkFor?: (plan: Plan) => Link;
}

/** How one revision of a circuit is run: its tasks, and the working memory that they need. */
export class Plan {
  readonly revision: number;
  readonly tasks: readonly Task[];
  /** The most steps that may run between two calls of `collect`. */
  readonly batchSteps: number;
  /** The names of each store that can change during a run. */
  readonly changing: ReadonlyMap<Store, ReadonlySet<string>>;
  readonly buffers: Buffers;
  readonly derived: DerivedColumns;
  readonly errands: Errands = new Errands();
  /** The channels whose rows the backend empties itself, step by step. */
  readonly clearedByKernel: Set<Channel> = new Set();
  readonly profile?: DispatchProfile;
  readonly link?: Link;
  #faults?: Faults;

  constructor(readonly circuit: Circuit, { onGpu, profile, linkFor }: PlanOptions) {
    this.profile = profile;
    for (const synapses of circuit.projections) synapses.dropSpentEpochs();
    const all = tasksOf(circuit);
    this.tasks = all.filter((task) => !isEmpty(task));
    this.changing = changedBy(all);
    this.batchSteps = batchStepsFor(circuit, this.tasks, onGpu);
    this.buffers = new Buffers(
      circuit.heap,
      this.batchSteps,
      (probe) => this.link?.shareOf(probe) ?? probe,
    );
    this.derived = new DerivedColumns(circuit, this.changing, this.buffers.allocateAnywhere);
    try {
      this.#makeRoom();
      this.link = linkFor?.(this);
    } catch (error) {
      this.dispose();
      throw error;
    }
    for (const store of [...circuit.groups, ...circuit.projections]) store.wasPlanned = true;
    this.revision = circuit.revision;
  }

  /** Lets every ring and table hold the steps that tasks reach into. */
  #makeRoom(): void {
    const { tasks, batchSteps, buffers } = this;
    const behind = furthest(tasks.flatMap(({ reads }) => reads.events ?? []));
    const ahead = furthest(tasks.flatMap(({ writes }) => writes.rings ?? []));
    for (const { channels, rings } of this.circuit.groups) {
      for (const channel of channels) channel.reserve(batchSteps + (behind.get(channel) ?? 0));
      for (const ring of rings) ring.reserve(ahead.get(ring) ?? 0);
    }
    const lags = furthest(tasks.flatMap(({ reads }) => reads.signals ?? []));
    for (const [signals, lag] of lags) buffers.signalTable(signals, lag);
  }

  /** The fault records, made for `threads` threads on first use. */
  faults(threads: number): Faults {
    return this.#faults ??= new Faults(
      this.circuit,
      this.buffers.allocateCommon("u32", Faults.lengthFor(threads)),
    );
  }

  /** What the code of one of this plan's tasks is compiled for. */
  targetFor(
    task: Task,
    where: Pick<StepTarget, "code" | "step" | "present" | "thread" | "threads">,
  ): StepTarget {
    const faults = this.faults(where.threads);
    return {
      ...where,
      faults,
      buffers: this.buffers,
      precision: this.circuit.settings.precision,
      hasF64: true,
      beforeUpdate: isBefore(task.slot, "synapses"),
      hoister: (places) => this.derived.hoister(places),
      stopIf: (isBad, place, variable) => faults.reportIf(where, isBad, place, variable),
    };
  }

  /**
   * Readies archives, channels and signals for steps `from` to `to`. If it `mayReplan`, it may
   * instead say that an archive has outgrown this plan.
   */
  prepare(from: number, to: number, mayReplan: boolean): "ready" | "outgrown" {
    const { archives, revision } = this.circuit;
    for (const archive of archives) archive.prepare(from, to, mayReplan);
    if (this.circuit.revision !== revision) return "outgrown";
    for (const { channels, spikes, origin, canSpike } of this.circuit.groups) {
      for (const channel of canSpike ? channels : []) {
        if (!this.clearedByKernel.has(channel)) channel.clear(from, to);
      }
      origin.schedule?.emit(from, to, spikes.writer());
    }
    this.buffers.fill(from, to);
    return "ready";
  }

  /** Takes in the results of steps `from` to `to`, and throws if a state failed in them. */
  collect(from: number, to: number): void {
    this.circuit.step = to;
    this.buffers.drainSamples(from, to);
    this.link?.mergeSamples();
    for (const observer of this.circuit.observers) observer.collect(from, to);
    this.buffers.drainNotes();
    this.#faults?.raise();
  }

  /** Gives its memory back. */
  dispose(): void {
    spikeReaderOf(this.circuit.heap).transcripts.clear();
    this.buffers.dispose();
  }
}
