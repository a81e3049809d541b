// Tensors own ordinary arrays, and pass through this scratch memory to reach a kernel.

import { BackendError, type CpuBackend, type Kernel } from "../../kernels/backend.ts";
import { type BackendChoice, resolveBackend } from "../../kernels/dispatch.ts";
import { Heap, type Region } from "../../kernels/heap.ts";
import type { Expr, FloatType, Routine } from "../../kernels/ir/mod.ts";
import { PACKING_ELEMENTS } from "../../kernels/ops/matmul.ts";

/** Linear memory never shrinks, so one that has grown beyond this is replaced after use. */
const MAX_KEPT_BYTES = 64 << 20;

/** One backend's scratch memory and compiled kernels. */
export class Workspace {
  readonly #backend: CpuBackend;
  readonly #kernels = new Map<string, Kernel>();
  #heap = new Heap();
  #packing = this.#heap.allocate("f64", PACKING_ELEMENTS);
  #region: Region<"f64"> = this.#heap.allocate("f64", 0);
  #views = this.#view();

  constructor(backend: CpuBackend) {
    this.#backend = backend;
  }

  #view(): { f32: Float32Array; f64: Float64Array } {
    const f64 = this.#heap.view(this.#region);
    return { f64, f32: new Float32Array(f64.buffer, f64.byteOffset, 2 * f64.length) };
  }

  /** The scratch memory, with room for at least `length` elements and any contents. */
  reserve(type: FloatType, length: number): Float32Array | Float64Array {
    if (this.#views[type].length < length) {
      const doubles = type === "f64" ? length : Math.ceil(length / 2);
      this.#heap.free(this.#region);
      try {
        this.#region = this.#heap.allocate("f64", doubles);
      } catch (error) {
        this.#reset();
        throw error;
      }
      this.#views = this.#view();
    }
    return this.#views[type];
  }

  /** The kernel of this name, which is built and compiled at its first use. */
  kernel(name: string, build: (packing: Expr) => Routine): Kernel {
    let kernel = this.#kernels.get(name);
    if (!kernel) {
      this.#kernels.set(
        name,
        kernel = this.#backend.compile(build(this.#packing.address), this.#heap),
      );
    }
    return kernel;
  }

  /** Lets go of the memory if it is large. */
  trim(): void {
    if (this.#views.f64.byteLength > MAX_KEPT_BYTES) this.#reset();
  }

  #reset(): void {
    this.#heap = new Heap();
    this.#packing = this.#heap.allocate("f64", PACKING_ELEMENTS);
    this.#region = this.#heap.allocate("f64", 0);
    this.#views = this.#view();
    this.#kernels.clear();
  }
}

const workspaces = new WeakMap<object, Workspace>();

/** The workspace of a backend. */
export function workspaceOf(choice: BackendChoice, type: FloatType): Workspace {
  const backend = resolveBackend(choice, type);
  if (backend.compile === undefined) {
    throw new BackendError(`The ${backend.name} backend cannot compute on tensors.`);
  }
  if (!workspaces.has(backend)) workspaces.set(backend, new Workspace(backend as CpuBackend));
  return workspaces.get(backend)!;
}
