// A checked matrix, and the backends that hold it: everything of a product but its outward form.

import { type Backend, BackendError, type CpuBackend } from "../../kernels/backend.ts";
import {
  type EventWork,
  type LoadedMatrix,
  type MatrixData,
  meanConnections,
  type ProductRequest,
} from "../../kernels/event_contract.ts";
import {
  decide,
  decideAtOnce,
  decideSynchronously,
  type Decision,
  type DispatchOptions,
} from "../../kernels/event_dispatch.ts";
import { describeValue, requireAvailable } from "../../kernels/internal.ts";
import { CpuMatrix } from "../../kernels/ops/sparse/cpu_matrix.ts";
import { ShapeError } from "../tensor/internal.ts";
import type { SpikeBatch } from "./spikes.ts";

/** The result of a product. */
export type FloatArray = Float32Array | Float64Array;

/** One product: the spikes, the direction, how to dispatch, and perhaps where the result goes. */
export interface Job extends DispatchOptions {
  readonly spikes: SpikeBatch;
  readonly transpose: boolean;
  readonly out?: FloatArray;
}

/** Whether a product has nothing to add up. */
export function isEmpty({ active, connections, rows }: EventWork): boolean {
  return active === 0 || connections === 0 || rows === 0;
}

/** Multiplies one matrix, and keeps it on each backend that it has used. */
export class Multiplier {
  #data: MatrixData | undefined;
  readonly #transient: boolean;
  readonly #loaded = new Map<Backend, LoadedMatrix>();
  readonly #loading = new Map<Backend, Promise<LoadedMatrix>>();

  /** A `transient` one serves a single product, on one thread. */
  constructor(data: MatrixData, transient: boolean) {
    this.#data = data;
    this.#transient = transient;
  }

  get data(): MatrixData {
    if (this.#data === undefined) throw new Error("This matrix has been disposed.");
    return this.#data;
  }

  /** What dispatch knows of a job. A job that does not fit the matrix is refused. */
  work({ spikes, transpose }: Job): EventWork {
    const { rows, columns, connectivity: { format }, weights, dtype } = this.data;
    if (typeof transpose !== "boolean") {
      throw new TypeError(`transpose must be true or false, found ${describeValue(transpose)}.`);
    }
    if (spikes.size !== (transpose ? rows : columns)) {
      throw new ShapeError(
        `With transpose: ${transpose}, a matrix of the shape [${rows}, ${columns}] needs ` +
          `${transpose ? `nPre = ${rows}` : `nPost = ${columns}`} spikes, found ${spikes.size}.`,
      );
    }
    return {
      format,
      rows,
      columns,
      connections: meanConnections(this.data),
      weights: weights.kind,
      dtype,
      transpose,
      vectors: spikes.starts.length - 1,
      active: spikes.active.length,
    };
  }

  /** The result of each vector, one after the other. */
  async run(job: Job): Promise<FloatArray> {
    const work = this.work(job);
    const decision = decideAtOnce(work, job) ?? await decide(work, job);
    const request = this.#request(job, work, decision);
    if (isEmpty(work)) return request.out.fill(0);
    const { backend } = decision;
    const loaded = this.#loaded.get(backend) ?? await this.#load(backend);
    try {
      const pending = loaded.multiply(request);
      if (pending) await pending;
    } catch (error) {
      // After a lost device, the next product uploads the matrix anew.
      if (this.#loaded.get(backend) === loaded && this.#loaded.delete(backend)) loaded.dispose();
      throw error;
    }
    return request.out;
  }

  /** {@link run}, for a backend that answers at once. */
  runSync(job: Job): FloatArray {
    const work = this.work(job);
    const decision = decideSynchronously(work, job);
    const { backend } = decision;
    if (backend.events !== undefined) {
      throw new BackendError(`The ${backend.name} backend cannot be called synchronously.`);
    }
    const request = this.#request(job, work, decision);
    if (isEmpty(work)) return request.out.fill(0);
    if (!this.#loaded.has(backend)) {
      this.#loaded.set(backend, new CpuMatrix(backend as CpuBackend, this.data, this.#transient));
    }
    (this.#loaded.get(backend) as CpuMatrix).multiplyNow(request);
    return request.out;
  }

  dispose(): void {
    this.#data = undefined;
    for (const loaded of this.#loaded.values()) loaded.dispose();
    this.#loaded.clear();
  }

  #request(job: Job, work: EventWork, { variant }: Decision): ProductRequest {
    const { spikes, transpose, threads = "auto" } = job;
    const Result = work.dtype === "f64" ? Float64Array : Float32Array;
    const length = work.vectors * (transpose ? work.columns : work.rows);
    const out = job.out ?? new Result(length);
    if (out instanceof Result && out.length === length) {
      return { spikes, transpose, variant, threads, out };
    }
    const found = out instanceof Result ? `one of ${out.length}` : describeValue(out);
    throw new TypeError(`out must be a ${Result.name} of ${length}, found ${found}.`);
  }

  #load(backend: Backend): Promise<LoadedMatrix> {
    const load = async () => {
      await requireAvailable(backend);
      const loaded = this.#loaded.get(backend) ?? await backend.events?.load(this.data) ??
        new CpuMatrix(backend as CpuBackend, this.data, this.#transient);
      if (this.#data !== undefined) return this.#loaded.set(backend, loaded).get(backend)!;
      loaded.dispose();
      throw new Error("This matrix was disposed during a product.");
    };
    if (!this.#loading.has(backend)) {
      this.#loading.set(backend, load().finally(() => this.#loading.delete(backend)));
    }
    return this.#loading.get(backend)!;
  }
}
