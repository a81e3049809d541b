// A matrix that stays on its backend between products.

import type { MatrixData, Variant, WeightType } from "../../kernels/event_contract.ts";
import {
  checkDispatch,
  decide,
  DISPATCH_OPTIONS,
  type DispatchOptions,
} from "../../kernels/event_dispatch.ts";
import { checkOptions } from "../../kernels/internal.ts";
import { Tensor } from "../tensor/internal.ts";
import { Quantity, type QuantityLike, type Unit } from "../units/internal.ts";
import type { Described } from "./formats.ts";
import { type FloatArray, isEmpty, type Job, Multiplier } from "./multiplier.ts";
import {
  matrixBatch,
  type SpikeBatch,
  type SpikeMatrix,
  type Spikes,
  vectorBatch,
} from "./spikes.ts";

/** Whether weights of this type have a unit. */
export type HasUnit<Weight> = Weight extends
  QuantityLike | { readonly high: QuantityLike } | { readonly std: QuantityLike } ? true
  : false;

/** The result of a product: `Plain`, or a quantity if the weights have a unit. */
export type Product<WithUnit, Plain> = WithUnit extends true ? Quantity<Tensor> : Plain;

/** Options of one product. They override those of the matrix. */
export interface ProductOptions extends DispatchOptions {
  /** True to scatter (Wᵀ·s, with nPre spikes). False, the default, to gather (W·s, with nPost). */
  readonly transpose?: boolean;
}

/** Options of a product with one vector. */
export interface VectorOptions extends ProductOptions {
  /** Takes the result, which saves allocating one. */
  readonly out?: FloatArray;
}

/** What a product would run on, and why. */
export interface Explanation {
  /** The name of the backend. */
  readonly backend: string;
  /** Why that backend. */
  readonly reason: string;
  /** The GPU shader. A CPU backend has one kernel for both. */
  readonly variant: Variant;
  /** Why that variant. */
  readonly variantReason: string;
  /** False if the input is empty, and the result is zeros without any kernel. */
  readonly launches: boolean;
}

const MATRIX_OPTIONS = [...DISPATCH_OPTIONS, "transpose"];
const VECTOR_OPTIONS = [...MATRIX_OPTIONS, "out"];

/** The checked data of a matrix. */
export let matrixData: (matrix: EventMatrix<boolean>) => MatrixData;
/** Makes a matrix. A `transient` one serves a single product, on one thread. */
export let createMatrix: <WithUnit extends boolean>(
  described: Described,
  options: DispatchOptions,
  transient: boolean,
) => EventMatrix<WithUnit>;

/** Results of shape `[vectors, length]` as a tensor of shape `[length, vectors]`. */
function asColumns(results: FloatArray, length: number, vectors: number): Tensor {
  const columns = vectors === 1 ? results : results.slice();
  const block = 64;
  for (let start = 0; start < length && vectors > 1; start += block) {
    const end = Math.min(start + block, length);
    for (let vector = 0; vector < vectors; vector++) {
      for (let at = start; at < end; at++) {
        columns[at * vectors + vector] = results[vector * length + at];
      }
    }
  }
  return new Tensor(columns, [length, vectors]);
}

/**
 * A matrix to multiply by spikes. It holds a copy of its data, which goes to a backend at the first
 * product there and stays until `dispose`. `fixedNumberMatrix`, `csrMatrix`, `denseMatrix` and
 * `randomMatrix` make one.
 */
export class EventMatrix<WithUnit extends boolean = false> {
  /** `[nPre, nPost]`. */
  readonly shape: readonly [number, number];
  /** How the weights are stored. */
  readonly dtype: WeightType;
  /** The unit of the weights and of each product, if they have one. */
  readonly unit: Unit | undefined;
  readonly #multiplier: Multiplier;
  readonly #options: DispatchOptions;

  static {
    matrixData = (matrix) => matrix.#multiplier.data;
    createMatrix = (described, options, transient) => new this(described, options, transient);
  }

  private constructor({ data, unit }: Described, options: DispatchOptions, transient: boolean) {
    checkDispatch(options);
    this.shape = [data.rows, data.columns];
    this.dtype = data.dtype;
    this.unit = unit;
    this.#multiplier = new Multiplier(data, transient);
    this.#options = { ...options };
  }

  /** The product with one vector of spikes. */
  async matvec(
    spikes: Spikes,
    options: VectorOptions = {},
  ): Promise<Product<WithUnit, FloatArray>> {
    const job = this.#job("matvec", vectorBatch(spikes), options, VECTOR_OPTIONS);
    return this.#withUnit(await this.#multiplier.run(job));
  }

  /** {@link matvec} without waiting, on a CPU backend. */
  matvecSync(spikes: Spikes, options: VectorOptions = {}): Product<WithUnit, FloatArray> {
    const job = this.#job("matvecSync", vectorBatch(spikes), options, VECTOR_OPTIONS);
    return this.#withUnit(this.#multiplier.runSync(job));
  }

  /** The product with n vectors of spikes: a tensor with a column for each. */
  async matmat(
    spikes: SpikeMatrix,
    options: ProductOptions = {},
  ): Promise<Product<WithUnit, Tensor>> {
    const job = this.#job("matmat", matrixBatch(spikes), options, MATRIX_OPTIONS);
    return this.#columns(job, await this.#multiplier.run(job));
  }

  /** {@link matmat} without waiting, on a CPU backend. */
  matmatSync(spikes: SpikeMatrix, options: ProductOptions = {}): Product<WithUnit, Tensor> {
    const job = this.#job("matmatSync", matrixBatch(spikes), options, MATRIX_OPTIONS);
    return this.#columns(job, this.#multiplier.runSync(job));
  }

  /** What {@link matvec} would run on, and why. Nothing is computed. */
  async explainMatvec(spikes: Spikes, options: VectorOptions = {}): Promise<Explanation> {
    return await this.#explain(this.#job("matvec", vectorBatch(spikes), options, VECTOR_OPTIONS));
  }

  /** What {@link matmat} would run on, and why. Nothing is computed. */
  async explainMatmat(spikes: SpikeMatrix, options: ProductOptions = {}): Promise<Explanation> {
    return await this.#explain(this.#job("matmat", matrixBatch(spikes), options, MATRIX_OPTIONS));
  }

  /** The whole matrix, of shape `[nPre, nPost]`. Connections to the same column are summed. */
  toDense(): Product<WithUnit, Tensor> {
    const [size] = this.shape;
    const starts = Uint32Array.from({ length: size + 1 }, (_, row) => row);
    const spikes = { starts, active: starts.subarray(0, size), size };
    const rows = this.#multiplier.runSync({ spikes, transpose: true });
    return this.#withUnit(new Tensor(rows, this.shape));
  }

  /** Gives back its memory, on the GPU too. */
  dispose(): void {
    this.#multiplier.dispose();
  }

  /** Disposes it at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  #job(owner: string, spikes: SpikeBatch, options: VectorOptions, known: string[]): Job {
    checkOptions(owner, options, known);
    checkDispatch(options);
    const { backend, variant, threads, profile, adapter, plugins } = this.#options;
    return {
      spikes,
      transpose: options.transpose ?? false,
      out: options.out,
      backend: options.backend ?? backend,
      variant: options.variant ?? variant,
      threads: options.threads ?? threads,
      profile: options.profile ?? profile,
      adapter: options.adapter ?? adapter,
      plugins: options.plugins ?? plugins,
    };
  }

  async #explain(job: Job): Promise<Explanation> {
    const work = this.#multiplier.work(job);
    const { backend, reason, variant, variantReason } = await decide(work, job);
    return { backend: backend.name, reason, variant, variantReason, launches: !isEmpty(work) };
  }

  #columns({ spikes, transpose }: Job, results: FloatArray): Product<WithUnit, Tensor> {
    const length = this.shape[transpose ? 1 : 0];
    return this.#withUnit(asColumns(results, length, spikes.starts.length - 1));
  }

  #withUnit<Plain extends FloatArray | Tensor>(plain: Plain): Product<WithUnit, Plain> {
    if (this.unit === undefined) return plain as Product<WithUnit, Plain>;
    const mantissa = plain instanceof Tensor ? plain : new Tensor(plain);
    return new Quantity(mantissa, this.unit) as Product<WithUnit, Plain>;
  }
}
