// Tensors own ordinary arrays, and pass through this scratch memory to reach a kernel.

import { Arena, requireCpu } from "../../kernels/arena.ts";
import type { Backend } from "../../kernels/backend.ts";
import { type BackendChoice, resolveBackend } from "../../kernels/dispatch.ts";
import type { Expr, FloatType } from "../../kernels/ir/mod.ts";
import { PACKING_ELEMENTS } from "../../kernels/ops/matmul.ts";

/** Linear memory never shrinks, so one that has grown beyond this is replaced after use. */
const MAX_KEPT_BYTES = 64 << 20;

const workspaces = new WeakMap<Backend, Workspace>();

/** The arena that all tensors use on one backend. */
export class Workspace extends Arena {
  /** The address of the room in which a matrix product packs its panels. */
  readonly packing: Expr = this.heap.allocate("f64", PACKING_ELEMENTS).address;

  /** Ends a use of `scratch`. If that is large, the next use gets a new workspace. */
  release(scratch: ArrayBufferView): void {
    if (scratch.byteLength <= MAX_KEPT_BYTES) return;
    workspaces.delete(this.backend);
    this.dispose();
  }
}

/** The workspace of a backend. */
export function workspaceOf(choice: BackendChoice, type: FloatType): Workspace {
  const backend = requireCpu(resolveBackend(choice, type), "cannot compute on tensors");
  if (!workspaces.has(backend)) workspaces.set(backend, new Workspace(backend));
  return workspaces.get(backend)!;
}
