// The memory that arrays pass through on their way to a kernel, and the kernels compiled for it.

import { type CpuBackend, Heap, ir, type Kernel, type Region } from "../../kernels/mod.ts";
import {
  fusedProduct,
  packedProduct,
  PRODUCT_STAGE_BYTES,
  streamEncoder,
  Team,
  type TeamKernel,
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

/** A heap with its kernels and threads. Nothing in it has to be freed by those who use it. */
export class Workspace {
  readonly packer: Packer;
  readonly #heap = new Heap();
  readonly #team: Team;
  readonly #kernels = new Map<KernelName, Kernel>();
  readonly #teamKernels = new Map<KernelName, TeamKernel>();
  readonly #stages: Region;
  #scratch = this.#heap.allocate("u8", 0);
  #bytes: Uint8Array = new Uint8Array(0);
  readonly #copies = new WeakMap<object, Region>();
  readonly #resident = new Set<Region>();
  #residentBytes = 0;

  constructor(readonly backend: CpuBackend, readonly threads: number) {
    this.packer = new Packer(backend);
    this.#team = new Team(this.#heap, threads);
    this.#stages = this.#allocate(threads * PRODUCT_STAGE_BYTES);
  }

  /** Hands every kernel to the workers, which cannot be done in the middle of a synchronous call. */
  async startThreads(): Promise<void> {
    if (this.threads === 1) return;
    for (const name of Object.keys(ROUTINES) as KernelName[]) {
      this.#teamKernels.set(name, await this.#team.load(this.#kernel(name)));
    }
  }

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

  /** Runs a kernel over all items, on all threads if there is enough work. */
  divide(name: KernelName, items: number, workEach: number, args: number[]): void {
    const shared = items * workEach >= THREADED_WORK && this.#teamKernels.get(name);
    if (shared) shared.run(Math.ceil(items / this.threads), items, this.#stages.offset, ...args);
    else this.#kernel(name).run(0, items, items, this.#stages.offset, ...args);
  }

  dispose(): void {
    this.#team.dispose();
    for (const kernel of this.#kernels.values()) kernel.dispose?.();
    this.packer.dispose();
    this.#heap.dispose();
  }

  #kernel(name: KernelName): Kernel {
    if (!this.#kernels.has(name)) {
      this.#kernels.set(name, this.backend.compile(divided(ROUTINES[name]()), this.#heap));
    }
    return this.#kernels.get(name)!;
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
