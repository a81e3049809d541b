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
import type { Plan } from "../plan/plan.ts";
import type { Runner } from "../plan/runner.ts";
import { nameOfTask, storesOf, subjectOf, type Task } from "../tasks/task.ts";
import { Clock } from "./clock.ts";
import { launchesOf } from "./domains.ts";
import { type Launch, refusal } from "./launch.ts";
import { withLooseFloats } from "./loose_floats.ts";
import { refuseWhatNeedsCpu } from "./refusals.ts";

const PARAMETERS = { thread: "u32", layer: "u32", step: "i32", position: "u32" } as const;

/** A launch with its code, and with its shader once that is compiled. */
interface Stage {
  readonly task: Task;
  readonly launch: Launch;
  readonly routine: ir.Routine;
  shader?: BoundShader;
}

/** A region with a row for each of the latest steps. */
interface Ring {
  readonly region: Region;
  readonly slots: number;
}

function routineOf(plan: Plan, clock: Clock, task: Task, launch: Launch): ir.Routine {
  const faults = plan.faults(1);
  const routine = ir.routine(nameOfTask(task), PARAMETERS, (code, given) => {
    const where = { code, step: given.step, thread: ir.constant("u32", 0), threads: 1 };
    // The rest of a batch is already on its way when a state fails, and must change nothing.
    const work = code.capture(() =>
      code.if(
        ir.not(faults.before(code, given.step)),
        () => launch.emit(plan.targetFor(task, where), given),
      )
    );
    clock.emitInSingle(code, work, given);
  });
  const isRetuned = storesOf(task).some((store) => store.isRetuned);
  return isRetuned ? withLooseFloats(routine, plan.buffers) : routine;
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
    refuseWhatNeedsCpu(plan.circuit);
    this.#gpu = gpu;
    this.#plan = plan;
    const clock = this.#clock = new Clock(plan);
    this.#stages = plan.tasks.flatMap((task) =>
      launchesOf(plan, task).map((launch) => (
        { task, launch, routine: routineOf(plan, clock, task, launch) }
      ))
    );
    this.#rings = plan.circuit.groups.flatMap(({ channels }) => channels).flatMap((
      { bits, counts, slots },
    ) => [bits, counts ?? []].flat().map((region) => ({ region, slots })));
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

  /** A new plan finds its shaders compiled. */
  retune(): boolean {
    return false;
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
        for (const { task, launch, shader } of this.#stages) {
          if (step % (task.every ?? 1) !== (task.offset ?? 0)) continue;
          job.launch(shader!, launch, [step, step - from]);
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
    const shaders = await Promise.all(this.#stages.map(({ task, routine }) => {
      const subject = subjectOf(task);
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
