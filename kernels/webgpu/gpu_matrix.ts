// A matrix that stays on the device, and its products there.

import type { LoadedMatrix, MatrixData, ProductRequest, SpikeLists } from "../event_contract.ts";
import { randomLaw } from "../ops/sparse/random_rows.ts";
import { type Layout, layoutOf } from "../ops/sparse/rows.ts";
import type { DeviceArray } from "./device_array.ts";
import { Gpu, type Shader } from "./gpu.ts";
import type { Job } from "./job.ts";
import { type Block, blocksOf } from "./matrix_blocks.ts";
import {
  PRODUCT_ARGUMENTS,
  type ProductArrays,
  productProgram,
  productWalk,
} from "./product_shaders.ts";
import { shaderSource } from "./shader.ts";
import type { Paged } from "./storage.ts";

type Arguments = Partial<Record<keyof typeof PRODUCT_ARGUMENTS, number>>;
type Role = keyof ProductArrays;
type PrintedArray = Paged & { readonly role: Role };

const ARGUMENT_ORDER = Object.keys(PRODUCT_ARGUMENTS) as (keyof Arguments)[];
/** Keeps the threads of a scatter's launch countable in 32 bits. */
const MAX_SPIKES = 1 << 26;

/** A shader depends on a matrix's layout and not on its size, so all matrices share them. */
const shadersOf = new WeakMap<Gpu, Map<string, Shader>>();

const floatBits = (value: number): number => new Uint32Array(Float32Array.of(value).buffer)[0];

/** The spikes as the shaders read them. `ProductArrays` states the forms. */
function spikeWords({ starts, active }: SpikeLists, transpose: boolean, matrix: MatrixData) {
  const vectors = starts.length - 1;
  if (!transpose && matrix.connectivity.format === "dense") {
    const words = new Uint32Array(starts.length + active.length);
    words.set(starts.map((start) => start + starts.length));
    words.set(active, starts.length);
    return words;
  }
  const perVector = Math.ceil(matrix.columns / 32);
  const words = new Uint32Array(transpose ? 2 * active.length : vectors * perVector);
  for (let vector = 0; vector < vectors; vector++) {
    for (let spike = starts[vector]; spike < starts[vector + 1]; spike++) {
      if (transpose) [words[2 * spike], words[2 * spike + 1]] = [active[spike], vector];
      else words[vector * perVector + (active[spike] >>> 5)] |= 1 << active[spike];
    }
  }
  return words;
}

/** A copy of a matrix on a device. */
export class GpuMatrix implements LoadedMatrix {
  readonly #gpu: Gpu;
  readonly #matrix: MatrixData;
  readonly #layout: Layout;
  readonly #blocks: (Block & Partial<ProductArrays<DeviceArray>>)[] = [];
  readonly #shared: Partial<ProductArrays<DeviceArray>> = {};
  #disposed = false;

  constructor(gpu: Gpu, matrix: MatrixData) {
    this.#gpu = gpu;
    this.#matrix = matrix;
    this.#layout = layoutOf(matrix);
  }

  upload(job: Job): void {
    const { connectivity, weights } = this.#matrix;
    const copied = (values: ArrayBufferView): DeviceArray => {
      const array = this.#gpu.allocate(Math.ceil(values.byteLength / 4));
      job.write(array, 0, values);
      return array;
    };
    if ("indptr" in connectivity) this.#shared.indptr = copied(connectivity.indptr);
    for (const block of blocksOf(this.#matrix, this.#gpu.pageWords)) {
      const range = [block.blockStart, block.blockEnd] as const;
      this.#blocks.push({
        ...block,
        ..."indices" in connectivity &&
          { indices: copied(connectivity.indices.subarray(...range)) },
        ..."values" in weights && { weights: copied(weights.values.subarray(...range)) },
      });
    }
  }

  /** Vectors go in groups whose spikes and results each fit into a binding, or else singly. */
  async multiply(request: ProductRequest): Promise<void> {
    const { spikes: { starts, active }, transpose, out } = request;
    const { rows, columns } = this.#matrix;
    const length = transpose ? columns : rows;
    const room = Math.min(this.#gpu.pageWords, MAX_SPIKES);
    const together = Math.max(1, Math.floor(room / (2 * Math.max(rows, columns))));
    for (let first = 0; first + 1 < starts.length; first += together) {
      const bounds = starts.subarray(first, first + together + 1);
      const spikes = {
        starts: bounds.map((start) => start - bounds[0]),
        active: active.subarray(bounds[0], bounds.at(-1)),
      };
      const own = out.subarray(first * length, (first + together) * length);
      await this.#multiplyGroup({ ...request, spikes, out: own });
    }
  }

  dispose(): void {
    this.#disposed = true;
    const arrays = this.#blocks.flatMap(({ indices, weights }) => [indices, weights]);
    for (const array of [...arrays, ...Object.values(this.#shared)]) array?.dispose();
  }

  /** Launches one vector's shader so many times for one readback. The result is of no use. */
  repeat(request: ProductRequest, repeats: number): Promise<void> {
    return this.#multiplyGroup(request, repeats);
  }

  async #multiplyGroup(request: ProductRequest, repeats = 1): Promise<void> {
    const { spikes, transpose, variant, out } = request;
    const words = spikeWords(spikes, transpose, this.#matrix);
    const shader = await this.#shader(request, words.length);
    if (this.#disposed) throw new Error("This matrix was disposed during a product.");
    const walker = productWalk(this.#layout, transpose, variant);
    const vectors = spikes.starts.length - 1;
    const walksLists = !transpose && this.#layout.format === "dense";
    await this.#gpu.run("multiply a matrix", (job) => {
      job.write(this.#resized("spikes", words.length), 0, words);
      const sums = this.#resized("out", out.length);
      job.clear(sums, out.byteLength);
      for (const block of this.#blocks) {
        const arrays = { ...this.#shared, ...block };
        const longest = Math.min(spikes.active.length, this.#matrix.columns);
        const pieces = walker.pieces(walksLists ? longest : block.longestRow);
        const grid = transpose
          ? { threads: spikes.active.length * walker.lanes, layers: pieces }
          : { threads: block.rowCount * walker.lanes, layers: pieces * vectors };
        const bound = this.#gpu.bind(shader, (array) => arrays[(array as PrintedArray).role]!);
        const args = this.#arguments({ ...block, pieces });
        for (let launch = 0; launch < repeats; launch++) job.launch(bound, grid, args);
      }
      job.read(sums, 0, out.byteLength, (bytes, skipped) => this.#receive(bytes, out, skipped / 4));
    });
  }

  #receive({ buffer, byteOffset, length }: Uint8Array, out: ProductRequest["out"], at: number) {
    const { weights } = this.#matrix;
    if (weights.kind !== "shared") {
      return out.set(new Float32Array(buffer, byteOffset, length / 4), at);
    }
    const counts = new Uint32Array(buffer, byteOffset, length / 4);
    for (let index = 0; index < counts.length; index++) {
      out[at + index] = counts[index] === 0 ? 0 : Math.fround(counts[index]) * weights.value;
    }
  }

  #resized(role: "spikes" | "out", words: number): DeviceArray {
    const old = this.#shared[role];
    if (old && old.words >= words) return old;
    old?.dispose();
    return this.#shared[role] = this.#gpu.allocate(words);
  }

  #arguments(own: Arguments): number[] {
    const { rows, columns, connectivity, weights } = this.#matrix;
    const all: Arguments = {
      rows,
      columns,
      connections: "connections" in connectivity ? connectivity.connections : columns,
      ..."key" in connectivity && randomLaw(connectivity, columns),
      ..."scale" in weights &&
        { offset: floatBits(weights.offset), scale: floatBits(weights.scale) },
      ...own,
    };
    return ARGUMENT_ORDER.map((name) => all[name] ?? 0);
  }

  async #shader({ transpose, variant, out }: ProductRequest, spikeWords: number): Promise<Shader> {
    const gpu = this.#gpu;
    const { pageWords } = gpu;
    const printed = (role: Role, words = 1): PrintedArray => (
      { role, pageWords, pageCount: Math.max(1, Math.ceil(words / pageWords)) }
    );
    const arrays = {
      indptr: printed("indptr", this.#shared.indptr?.words),
      indices: printed("indices"),
      weights: printed("weights"),
      spikes: printed("spikes", spikeWords),
      out: printed("out", out.length),
    };
    const key = JSON.stringify([this.#layout, transpose, variant, arrays]);
    const shaders = shadersOf.get(gpu) ?? shadersOf.set(gpu, new Map()).get(gpu)!;
    if (!shaders.has(key)) {
      const walker = productWalk(this.#layout, transpose, variant);
      const source = shaderSource(productProgram(this.#layout, transpose, walker, arrays));
      const what = `the ${variant} ${transpose ? "scatter" : "gather"} shader`;
      shaders.set(key, await gpu.compile(what, source));
    }
    return shaders.get(key)!;
  }
}

/** Copies a matrix to a device. */
export async function loadOnGpu(device: GPUDevice, matrix: MatrixData): Promise<GpuMatrix> {
  const gpu = Gpu.of(device);
  const loaded = new GpuMatrix(gpu, matrix);
  try {
    await gpu.checked("take up a matrix", () => loaded.upload(gpu.job()));
  } catch (error) {
    loaded.dispose();
    throw error;
  }
  return loaded;
}
