// Runs a plan on a GPU. A batch of steps goes there as one list of launches, and what it changed
// comes back in one readback, so the host's state is current between batches.

import { ir, type Region } from "../../../kernels/mod.ts";
import {
  type BoundShader,
  type DeviceArray,
  Gpu,
  HeapMirror,
  type Job,
  shaderSource,
} from "../../../kernels/webgpu/internal.ts";
import type { Phase } from "../tasks/schedule.ts";
import type { Plan, Runner } from "../plan/plan.ts";
import { RegeneratedSynapses } from "../state/regenerated.ts";
import { Clock } from "./clock.ts";
import { type Launch, refusal } from "./launch.ts";
import { launchesOf, subjectOf } from "./domains.ts";

const PARAMETERS = { thread: "u32", layer: "u32", step: "i32", position: "u32" } as const;

/** A launch with its code, and with its shader once that is compiled. */
interface Stage {
  readonly subject: string;
  readonly launch: Launch;
  readonly routine: ir.Routine;
  shader?: BoundShader;
}

/** A region with a row for each of the latest steps. */
interface Ring {
  readonly region: Region;
  readonly slots: number;
}

function routineOf(plan: Plan, clock: Clock, phase: Phase, launch: Launch): ir.Routine {
  const faults = plan.faults(1);
  return ir.routine(phase.kind, PARAMETERS, (code, given) => {
    const where = { code, step: given.step, thread: ir.constant("u32", 0), faults, hasF64: true };
    // The rest of a batch is already on its way when a state fails, and must change nothing.
    const work = code.capture(() =>
      code.if(
        ir.not(faults.before(code, given.step)),
        () => launch.emit(plan.targetFor(phase, where), given),
      )
    );
    clock.emitInSingle(code, work, given);
  });
}

function refuseProcesses({ circuit }: Plan): void {
  const continuous = circuit.projections.find(({ program }) => program.continuous.length > 0);
  if (continuous) throw refusal(continuous.label, "it transmits a continuous value");
  const regenerated = circuit.projections.find((own) => own instanceof RegeneratedSynapses);
  if (regenerated) throw refusal(regenerated.label, "its synapses are regenerated");
  for (const process of circuit.processes) {
    throw refusal(process.label ?? process.constructor.name, "their code is for a CPU only");
  }
}

/** The byte ranges of the rows of steps `from` to `to`. */
function rowRanges({ region, slots }: Ring, from: number, to: number): [number, number][] {
  const rowBytes = 4 * region.length / slots;
  const beforeWrap = Math.min(to - from, slots - from % slots);
  return [[from % slots * rowBytes, beforeWrap * rowBytes], [
    0,
    (to - from - beforeWrap) * rowBytes,
  ]];
}

/** Runs a plan's steps on a WebGPU device. */
export class GpuRunner implements Runner {
  readonly threads = 1;
  readonly #gpu: Gpu;
  readonly #plan: Plan;
  readonly #clock: Clock;
  readonly #stages: Stage[];
  readonly #rings: Ring[];
  #mirror?: HeapMirror;
  /** The count of edits at which the device got the values that no shader changes. */
  #edits?: number;
  #isCurrent = false;
  #reached?: number;

  private constructor(readonly backend: string, gpu: Gpu, plan: Plan) {
    refuseProcesses(plan);
    this.#gpu = gpu;
    this.#plan = plan;
    const clock = this.#clock = new Clock(plan);
    this.#stages = plan.phases.flatMap((phase) =>
      launchesOf(plan, phase).map((launch) => (
        { subject: subjectOf(phase), launch, routine: routineOf(plan, clock, phase, launch) }
      ))
    );
    this.#rings = plan.circuit.groups.flatMap(({ spikes: { bits, counts, slots } }) =>
      [bits, counts ?? []].flat().map((region) => ({ region, slots }))
    );
  }

  /** Compiles a plan for a device. */
  static async start(plan: Plan, backend: string, device: object): Promise<GpuRunner> {
    const runner = new GpuRunner(backend, Gpu.of(device as GPUDevice), plan);
    try {
      await runner.#compile();
    } catch (error) {
      runner.dispose();
      throw error;
    }
    return runner;
  }

  resume(): void {
    this.#isCurrent = false;
  }

  async advance(from: number, to: number): Promise<number> {
    const mirror = this.#mirror!;
    this.#clock.fill(from, to);
    await this.#gpu.run("run the network", (job) => {
      if (!this.#isCurrent) this.#uploadState(job);
      const rows = this.#rings.flatMap((ring) =>
        rowRanges(ring, from, to).map((range) => [job, ring.region, ...range] as const)
      );
      for (const table of this.#clock.tables) mirror.upload(job, table);
      for (const row of rows) mirror.upload(...row);
      for (let step = from; step < to; step++) {
        for (const { launch, shader } of this.#stages) {
          if (step % (launch.every ?? 1) === 0) job.launch(shader!, launch, [step, step - from]);
        }
      }
      for (const row of rows) mirror.download(...row);
      for (const region of mirror.regions) if (!this.#isRing(region)) mirror.download(job, region);
    });
    return this.#reached = this.#plan.faults(1).reached ?? to;
  }

  dispose(): void {
    this.#mirror?.dispose();
  }

  #isRing(region: Region): boolean {
    return this.#rings.some((ring) => ring.region.offset === region.offset);
  }

  #uploadState(job: Job): void {
    const mirror = this.#mirror!;
    const { edits, step } = this.#plan.circuit;
    const isUntouched = edits === this.#edits && step === this.#reached;
    for (const region of mirror.regions) {
      const changes = mirror.isWritten(region) && !this.#isRing(region);
      if (changes || !isUntouched) mirror.upload(job, region);
    }
    this.#edits = edits;
    this.#isCurrent = true;
  }

  async #compile(): Promise<void> {
    const gpu = this.#gpu;
    const routines = this.#stages.map(({ routine }) => routine);
    const mirror = await gpu.checked("make room for the network", () => {
      return this.#mirror = new HeapMirror(gpu, this.#plan.circuit.heap, routines);
    });
    const shaders = await Promise.all(this.#stages.map(({ subject, routine }) => {
      try {
        return gpu.compile(subject, shaderSource({ work: mirror.relocated(routine) }));
      } catch (error) {
        return Promise.reject(refusal(subject, (error as Error).message.replace(/\.$/, "")));
      }
    }));
    await gpu.checked("bind the network's memory", () => {
      this.#stages.forEach((stage, position) => {
        stage.shader = gpu.bind(shaders[position], (array) => array as DeviceArray);
      });
    });
  }
}
