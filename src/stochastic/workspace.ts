// The memory that arrays pass through on their way to a kernel, and the kernels compiled for it.

import { type CpuBackend, Heap, type ir, type Kernel, type Region } from "../../kernels/mod.ts";
import {
  bitCounter,
  bitPacker,
  bitUnpacker,
  fusedProduct,
  packedProduct,
  PRODUCT_STAGE_BYTES,
  streamEncoder,
} from "../../kernels/internal.ts";

const ROUTINES = {
  pack: bitPacker,
  unpack: bitUnpacker,
  count: bitCounter,
  exactStreams: () => streamEncoder("exact"),
  fastStreams: () => streamEncoder("fast"),
  packedProduct,
  exactProduct: () => fusedProduct("exact"),
  fastProduct: () => fusedProduct("fast"),
} satisfies Record<string, () => ir.Routine>;

type KernelName = keyof typeof ROUTINES;

/** Batches pass through in slabs of about this size, so that memory does not grow with them. */
export const SLAB_BYTES = 1 << 22;
/** Copies of weights are dropped, oldest first, once they take more than this. */
const RESIDENT_BYTES = 1 << 28;

/** The bytes of a typed array, without a copy. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A heap with its kernels. Nothing in it has to be freed by the objects that use it. */
export class Workspace {
  readonly #heap = new Heap();
  readonly #kernels = new Map<KernelName, Kernel>();
  readonly #stage = this.#heap.allocate("u8", PRODUCT_STAGE_BYTES);
  #scratch = this.#heap.allocate("u8", 0);
  #bytes: Uint8Array = new Uint8Array(0);
  readonly #copies = new WeakMap<object, Region>();
  readonly #resident = new Set<Region>();
  #residentBytes = 0;

  constructor(readonly backend: CpuBackend) {}

  /** The whole memory. The view is good until `reserve` or `keep` is called. */
  get bytes(): Uint8Array {
    return this.#bytes;
  }

  /** The address of room for `size` bytes, which the next call takes back. */
  reserve(size: number): number {
    if (size > this.#scratch.length) {
      const larger = this.#allocate(size);
      this.#heap.free(this.#scratch);
      this.#scratch = larger;
    }
    return this.#scratch.offset;
  }

  /** The address of a copy of `array`, which is made once. Call `forget` when the array changes. */
  keep(array: ArrayBufferView): number {
    let copy = this.#copies.get(array);
    if (copy !== undefined && this.#resident.has(copy)) return copy.offset;
    for (const oldest of this.#resident) {
      if (this.#residentBytes + array.byteLength <= RESIDENT_BYTES) break;
      this.#drop(oldest);
    }
    copy = this.#allocate(array.byteLength);
    this.#bytes.set(bytesOf(array), copy.offset);
    this.#copies.set(array, copy);
    this.#resident.add(copy);
    this.#residentBytes += copy.length;
    return copy.offset;
  }

  /** Drops the copy of `array`, if there is one. */
  forget(array: ArrayBufferView): void {
    const copy = this.#copies.get(array);
    if (copy !== undefined && this.#resident.has(copy)) this.#drop(copy);
  }

  /** A kernel, compiled on first use. */
  kernel(name: KernelName): Kernel {
    let kernel = this.#kernels.get(name);
    if (kernel === undefined) {
      kernel = this.backend.compile(ROUTINES[name](), this.#heap);
      this.#kernels.set(name, kernel);
    }
    return kernel;
  }

  /** Runs a kernel that takes a range of items and a stage, and then `args`, over all items. */
  divide(name: KernelName, items: number, _wordsEach: number, args: number[]): void {
    this.kernel(name).run(0, items, this.#stage.offset, ...args);
  }

  dispose(): void {
    this.#kernels.clear();
    this.#bytes = new Uint8Array(0);
    this.#heap.dispose();
  }

  #allocate(size: number): Region<"u8"> {
    const region = this.#heap.allocate("u8", size);
    this.#bytes = new Uint8Array(this.#heap.memory.buffer);
    return region;
  }

  #drop(copy: Region): void {
    this.#resident.delete(copy);
    this.#residentBytes -= copy.length;
    this.#heap.free(copy);
  }
}
