import type { ir, Region } from "../../../kernels/mod.ts";
import { Faults } from "../lowering/faults.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import { Link } from "../mpi/link.ts";
import type { Circuit, Probe } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import { continuousRings } from "../state/input_ring.ts";
import type { Column } from "../state/store.ts";
import { DerivedColumns } from "../lowering/derived.ts";
import { changingNames } from "../tasks/effects.ts";
import { type Phase, phasesOf } from "../tasks/schedule.ts";
import { Sampler } from "../lowering/sampling.ts";
import { isSummedAside } from "../tasks/sums.ts";

/** A little under a power of two, so that a batch and a short delay share a ring of that size. */
const MAX_BATCH_STEPS = 224;
const MIN_BATCH_STEPS = 12;
/** What one batch's spikes and samples may take, so that they do not crowd the caches. */
const BATCH_BYTES = 8 << 20;

/** A GPU's batch is longer, since a readback costs as much as many steps. */
const GPU_BATCH = { steps: 480, bytes: 64 << 20 };

function batchStepsFor({ groups, probes, processes }: Circuit, onGpu: boolean): number {
  const most = onGpu ? GPU_BATCH : { steps: MAX_BATCH_STEPS, bytes: BATCH_BYTES };
  const spikeBytes = groups.reduce((sum, { spikes }) => sum + spikes.bytesPerStep, 0);
  const sampleBytes = probes.reduce(
    (sum, { elements, formulas, every }) => sum + 8 * elements.length * formulas.length / every,
    0,
  );
  const steps = Math.floor(most.bytes / (spikeBytes + sampleBytes));
  const limits = processes.map(({ batchSteps = Infinity }) => batchSteps);
  return Math.min(Math.max(MIN_BATCH_STEPS, steps), most.steps, ...limits);
}

/** Runs a plan's steps on some backend. */
export interface Runner {
  /** The name of the backend that runs the next batch. */
  readonly backend: string;
  readonly threads: number;
  /** Why it is not on the backend that it would have liked. */
  readonly remark?: string;
  /** Called before each run, since the host may have changed the state. */
  resume?(): void;
  /** Runs steps `from` to `to`, and gives the step that it reached, which a fault may cut short. */
  advance(from: number, to: number): number | Promise<number>;
  /** Gives back what it holds outside the plan's memory. */
  dispose(): void;
}

/** How one revision of a circuit is run: its phases, and the working memory that they need. */
export class Plan {
  readonly revision: number;
  readonly phases: readonly Phase[];
  /** The most steps that may run between two calls of `collect`. */
  readonly batchSteps: number;
  /** The names of each group that can change during a run. */
  readonly changing: ReadonlyMap<Group, ReadonlySet<string>>;
  readonly derived: DerivedColumns;
  /** Its line to the other ranks, if there are any. */
  readonly link?: Link;
  readonly #samplers = new Map<Probe, Sampler>();
  readonly #sumsAside = new Map<Column, Column>();
  readonly #regions = new Set<Region>();
  #faults?: Faults;

  constructor(readonly circuit: Circuit, onGpu: boolean = false) {
    this.batchSteps = batchStepsFor(circuit, onGpu);
    for (const synapses of circuit.projections) {
      synapses.dropSpentEpochs();
      continuousRings(synapses);
    }
    for (const group of circuit.groups) {
      const delays = circuit.projections.filter(({ pre }) => pre.group === group)
        .flatMap(({ epochs }) => epochs.map(({ delays }) => delays.max));
      group.spikes.reserve(this.batchSteps + Math.max(0, ...delays));
    }
    this.phases = phasesOf(circuit);
    this.changing = new Map(circuit.groups.map((group) => [group, changingNames(circuit, group)]));
    this.derived = new DerivedColumns(circuit, this.changing, this.allocate);
    this.link = circuit.spread && new Link(circuit.spread, this);
    this.revision = circuit.revision;
  }

  /** A zeroed region that lives as long as this plan. */
  readonly allocate = <Kind extends ir.Element>(element: Kind, length: number): Region<Kind> => {
    const region = this.circuit.heap.allocate(element, length);
    this.#regions.add(region);
    return region;
  };

  /** Gives one region back. */
  release(region: Region): void {
    if (this.#regions.delete(region)) this.circuit.heap.free(region);
  }

  /** Where a probe's samples wait. */
  sampler(probe: Probe): Sampler {
    if (!this.#samplers.has(probe)) {
      const own = this.link?.shareOf(probe) ?? probe;
      this.#samplers.set(probe, new Sampler(own, this.batchSteps, this.allocate));
    }
    return this.#samplers.get(probe)!;
  }

  /** Where the sum for a variable is formed, which is mostly its own column. */
  readonly sumColumn = (group: Group, variable: string): Column => {
    const column = group.column(variable);
    if (!isSummedAside(this.circuit, group, variable)) return column;
    if (!this.#sumsAside.has(column)) {
      this.#sumsAside.set(column, this.allocate(column.element, column.length));
    }
    return this.#sumsAside.get(column)!;
  };

  /** The fault records, made for `threads` threads on first use. */
  faults(threads: number): Faults {
    return this.#faults ??= new Faults(
      this.circuit,
      this.allocate("u32", Faults.lengthFor(threads)),
    );
  }

  /** What the code of one of this plan's phases is compiled for. */
  targetFor(
    phase: Phase,
    where: Pick<StepTarget, "code" | "step" | "thread" | "faults" | "hasF64">,
  ): StepTarget {
    const opening = ["sample", "sum", "transmit", "process"].includes(phase.kind) ||
      (phase.kind === "drive" && phase.drive.kind === "current") ||
      (phase.kind === "neurons" && (phase.pass.opensStep || phase.isEarly === true));
    return {
      ...where,
      precision: this.circuit.settings.precision,
      beforeUpdate: opening,
      hoister: (places) => this.derived.hoister(places),
      stopIf: (isBad, place, variable) => where.faults.reportIf(where, isBad, place, variable),
    };
  }

  /** Readies the spike histories for steps `from` to `to`. */
  prepare(from: number, to: number): void {
    for (const { spikes: history, origin, canSpike } of this.circuit.groups) {
      if (canSpike) history.clear(from, to);
      origin.schedule?.emit(from, to, history.writer());
    }
    for (const process of this.circuit.processes) process.prepare?.(from, to);
  }

  /** Takes in the results of steps `from` to `to`, and throws if a state failed in them. */
  collect(from: number, to: number): void {
    this.circuit.step = to;
    for (const sampler of this.#samplers.values()) sampler.drain(from, to);
    this.link?.mergeSamples();
    for (const observer of this.circuit.observers) observer.collect(from, to);
    for (const process of this.circuit.processes) process.collect?.(from, to);
    this.#faults?.raise(this.link);
  }

  /** Gives its memory back. */
  dispose(): void {
    for (const region of this.#regions) this.release(region);
  }
}
