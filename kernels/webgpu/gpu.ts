// One WebGPU device: its memory, its compiled shaders, and its failures, which WebGPU keeps silent.

import { BackendError } from "../backend.ts";
import { DeviceArray, USAGE } from "./device_array.ts";
import { type BoundShader, Job, LAUNCHES_PER_SUBMISSION, type LaunchTable } from "./job.ts";
import { LAUNCH_WORDS, type ShaderSource } from "./shader.ts";
import type { Paged } from "./storage.ts";

const COMPUTE_STAGE = 4;
/** Word numbers times four must stay a u32. */
const MAX_PAGE_BYTES = 1 << 30;
const KEPT_PIPELINES = 256;
const LOSS_MILLISECONDS = 250;
const ERROR_KINDS = ["validation", "out-of-memory", "internal"] as const;

/** A compiled shader, which is yet to be given its arrays. */
export interface Shader extends ShaderSource {
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
}

const instances = new WeakMap<GPUDevice, Gpu>();

/** Everything that is kept for a device. */
export class Gpu {
  /** The words in the largest binding, a power of two. */
  readonly pageWords: number;
  readonly #launches: LaunchTable;
  readonly #launchLayout: GPUBindGroupLayout;
  readonly #pipelines = new Map<string, Promise<Pick<Shader, "pipeline" | "layout">>>();
  #loss?: GPUDeviceLostInfo;

  /** The one instance for a device. */
  static of(device: GPUDevice): Gpu {
    if (!instances.has(device)) instances.set(device, new Gpu(device));
    return instances.get(device)!;
  }

  private constructor(readonly device: GPUDevice) {
    const { maxStorageBufferBindingSize, maxBufferSize, minUniformBufferOffsetAlignment } =
      device.limits;
    const pageBytes = Math.min(maxStorageBufferBindingSize!, maxBufferSize!, MAX_PAGE_BYTES);
    this.pageWords = 1 << (31 - Math.clz32(pageBytes / 4));
    device.lost.then((loss) => this.#loss = loss);
    const stride = Math.max(LAUNCH_WORDS, minUniformBufferOffsetAlignment! / 4);
    const words = new Uint32Array(stride * LAUNCHES_PER_SUBMISSION);
    const usage = USAGE.uniform | USAGE.copyTarget;
    const buffer = device.createBuffer({ size: words.byteLength, usage });
    const cutLoops = this.allocate(1);
    this.#launchLayout = this.#layout([
      { type: "uniform", hasDynamicOffset: true },
      { type: "storage" },
    ]);
    const group = this.#group(this.#launchLayout, [
      { buffer, size: 4 * LAUNCH_WORDS },
      { buffer: cutLoops.pages[0] },
    ]);
    this.#launches = { stride, words, buffer, group, cutLoops };
  }

  /** Zeroed words. Call it inside {@link checked} or {@link run}. */
  allocate(words: number): DeviceArray {
    return new DeviceArray(this.device, this.pageWords, words);
  }

  /** Runs `act`, and throws what the device has to say against it. `what` names it in the error. */
  async checked<Result>(what: string, act: () => Result | Promise<Result>): Promise<Result> {
    const { device } = this;
    this.#requireAlive(what);
    for (const kind of ERROR_KINDS) device.pushErrorScope(kind);
    // Only the part of `act` up to its first await lies within the scopes.
    const outcome = Promise.allSettled([(async () => await act())()]);
    const errors = await Promise.all(
      ERROR_KINDS.map(() => device.popErrorScope().catch(() => null)),
    );
    const [settled] = await outcome;
    const error = errors.find((own) => own !== null);
    if (error || settled.status === "rejected") await this.#newsOfLoss();
    this.#requireAlive(what);
    if (error) throw new BackendError(`The GPU failed to ${what}: ${error.message}`);
    if (settled.status === "fulfilled") return settled.value;
    if (settled.reason instanceof BackendError) throw settled.reason;
    const cause: Error = settled.reason;
    throw new BackendError(`The GPU failed to ${what}: ${cause.message}`, { cause });
  }

  /** A list of commands. Its writes take effect at once, and the rest needs {@link run}. */
  job(): Job {
    return new Job(this.device, this.#launches);
  }

  /** Submits the commands that `record` gives, and waits for its reads. */
  run(what: string, record: (job: Job) => void): Promise<void> {
    return this.checked(what, () => {
      const job = this.job();
      record(job);
      return job.finish(what);
    });
  }

  /** Compiles a shader, unless one with the same text has been. */
  async compile(what: string, shader: ShaderSource): Promise<Shader> {
    const { source, bindings } = shader;
    const allowed = this.device.limits.maxStorageBuffersPerShaderStage! - 1;
    if (bindings.length > allowed) {
      throw new BackendError(
        `The GPU cannot run ${what}: its data takes ${bindings.length} bindings of up to ` +
          `${4 * this.pageWords} bytes, and this device allows ${allowed}.`,
      );
    }
    const compiling = this.#pipelines.get(source) ?? this.checked(`compile ${what}`, () => {
      const types = bindings.map(({ writes }) => writes ? "storage" : "read-only-storage");
      const layout = this.#layout(types.map((type) => ({ type })));
      const pipeline = this.device.createComputePipeline({
        layout: this.device.createPipelineLayout({
          bindGroupLayouts: [layout, this.#launchLayout],
        }),
        compute: { module: this.device.createShaderModule({ code: source }), entryPoint: "main" },
      });
      return { layout, pipeline };
    });
    // The map's order is that of last use.
    this.#pipelines.delete(source);
    const [oldest] = this.#pipelines.keys();
    if (this.#pipelines.size >= KEPT_PIPELINES) this.#pipelines.delete(oldest);
    this.#pipelines.set(source, compiling);
    compiling.catch(() => this.#pipelines.delete(source));
    return { ...shader, ...await compiling };
  }

  /** Gives a shader its arrays. `arrayFor` maps those that it was printed for to the real ones. */
  bind(
    { pipeline, layout, bindings }: Shader,
    arrayFor: (printed: Paged) => DeviceArray,
  ): BoundShader {
    const pages = bindings.map(({ array, page }) => ({ buffer: arrayFor(array).pages[page] }));
    return { pipeline, group: this.#group(layout, pages) };
  }

  /** A lost device makes calls fail with other words, some time before it says that it is lost. */
  async #newsOfLoss(): Promise<void> {
    let timer: ReturnType<typeof setTimeout>;
    const patience = new Promise((resolve) => timer = setTimeout(resolve, LOSS_MILLISECONDS));
    await Promise.race([this.device.lost, patience]);
    clearTimeout(timer!);
  }

  #requireAlive(what: string): void {
    if (this.#loss === undefined) return;
    const { reason, message } = this.#loss;
    throw new BackendError(`Cannot ${what}: the GPU device was lost (${message || reason}).`);
  }

  #layout(buffers: GPUBufferBindingLayout[]): GPUBindGroupLayout {
    const entries = buffers.map((buffer, binding) => ({
      binding,
      visibility: COMPUTE_STAGE,
      buffer,
    }));
    return this.device.createBindGroupLayout({ entries });
  }

  #group(layout: GPUBindGroupLayout, resources: GPUBufferBinding[]): GPUBindGroup {
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    return this.device.createBindGroup({ layout, entries });
  }
}
