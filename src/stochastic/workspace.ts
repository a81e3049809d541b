// The memory that arrays pass through on their way to a kernel, and the kernels compiled for it.

import { type CpuBackend, ir, type Region } from "../../kernels/mod.ts";
import {
  Arena,
  fusedProduct,
  type NamedRoutine,
  packedProduct,
  PRODUCT_STAGE_BYTES,
  streamEncoder,
} from "../../kernels/internal.ts";
import { bytesOf, Packer } from "./packer.ts";

/** Each takes a range of items and a stage, and then arguments of its own. */
const ROUTINES = {
  exactStreams: () => streamEncoder("exact"),
  fastStreams: () => streamEncoder("fast"),
  packedProduct,
  exactProduct: () => fusedProduct("exact"),
  fastProduct: () => fusedProduct("fast"),
} satisfies Record<string, () => ir.Routine>;

type KernelName = keyof typeof ROUTINES;

/** The work of generating a word, where that of counting one is 1. */
export const ENCODING_WORK = 32;
/** Less work than this, about a tenth of a millisecond, does not pay for waking the workers. */
const THREADED_WORK = 1 << 21;
/** Batches pass through in slabs of about this size, so that memory does not grow with them. */
export const SLAB_BYTES = 1 << 22;
/** Copies of weights are dropped, oldest first, once they take more than this. */
const RESIDENT_BYTES = 1 << 28;

/** A routine as one that does a thread's part of the items, on that thread's own stage. */
function divided(routine: ir.Routine): ir.Routine {
  const own = Object.fromEntries(routine.parameters.slice(3).map(({ name, type }) => [name, type]));
  const parameters = { thread: "u32", share: "u32", items: "u32", stages: "u32", ...own } as const;
  return ir.routine(`divided ${routine.name}`, parameters, (code, given) => {
    const { thread, share, items, stages, ...rest } = given;
    const [first, last] = [thread, ir.add(thread, 1)].map((k) => ir.min(ir.mul(k, share), items));
    const stage = ir.add(stages, ir.mul(thread, PRODUCT_STAGE_BYTES));
    const args = [first, last, stage, ...Object.values<ir.Expr>(rest)];
    code.if(ir.less(first, last), () => void code.call(routine, ...args));
  });
}

function routineNamed(name: KernelName): NamedRoutine {
  return { name, build: () => divided(ROUTINES[name]()) };
}

/** An arena with copies of weights. Nothing in it has to be freed by those who use it. */
export class Workspace extends Arena {
  readonly packer: Packer;
  readonly #stages: Region;
  #bytes: Uint8Array = new Uint8Array(0);
  readonly #copies = new WeakMap<object, Region>();
  readonly #resident = new Set<Region>();
  #residentBytes = 0;

  constructor(backend: CpuBackend, readonly threads: number) {
    super(backend);
    this.packer = new Packer(backend);
    this.#stages = this.heap.allocate("u8", threads * PRODUCT_STAGE_BYTES);
  }

  /** Hands every kernel to the workers, which cannot be done in the middle of a synchronous call. */
  async startThreads(): Promise<void> {
    if (this.threads === 1) return;
    for (const name of Object.keys(ROUTINES) as KernelName[]) {
      await this.share(routineNamed(name), this.threads);
    }
  }

  /** The whole memory. The view is good until `reserve` or `keep` is called. */
  get bytes(): Uint8Array {
    return this.#bytes;
  }

  /** The address of room for `size` bytes, which the next call takes back. */
  reserve(size: number): number {
    const { buffer, byteOffset } = this.scratch("u8", size);
    if (this.#bytes.length < byteOffset + size) this.#bytes = new Uint8Array(buffer);
    return byteOffset;
  }

  /** The address of a copy of `array`, which is made once. Call `forget` when the array changes. */
  keep(array: ArrayBufferView): number {
    let copy = this.#copies.get(array);
    if (copy !== undefined && this.#resident.has(copy)) return copy.offset;
    for (const oldest of this.#resident) {
      if (this.#residentBytes + array.byteLength <= RESIDENT_BYTES) break;
      this.#drop(oldest);
    }
    copy = this.heap.allocate("u8", array.byteLength);
    this.#bytes = new Uint8Array(this.heap.memory.buffer);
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

  /** Runs a kernel over all items, on all threads if there is enough work. */
  divide(name: KernelName, items: number, workEach: number, args: number[]): void {
    const routine = routineNamed(name);
    const shared = items * workEach >= THREADED_WORK && this.shared(routine, this.threads);
    if (shared) shared.run(Math.ceil(items / this.threads), items, this.#stages.offset, ...args);
    else this.kernel(routine).run(0, items, items, this.#stages.offset, ...args);
  }

  override dispose(): void {
    this.packer.dispose();
    super.dispose();
  }

  #drop(copy: Region): void {
    this.#resident.delete(copy);
    this.#residentBytes -= copy.length;
    this.heap.free(copy);
  }
}
