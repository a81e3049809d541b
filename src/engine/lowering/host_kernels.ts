// Code that runs between steps. Every number in it is read from memory, so a routine compiles once,
// whatever values, addresses and random keys it comes with later.

import type { CpuBackend, ir, Kernel } from "../../../kernels/mod.ts";
import {
  immediateBackend,
  type LargeHeap,
  onceFor,
  tableView,
  type Template,
  Templates,
} from "../../../kernels/internal.ts";

/** Runs a routine with its arguments, and gives its result. */
export type HostCall = (...args: number[]) => number;

/** The kernels of one heap. */
class HostKernels {
  readonly #templates = new Templates();
  readonly #kernels = new WeakMap<Template, { backend: CpuBackend; kernel: Kernel }>();

  constructor(readonly heap: LargeHeap) {}

  prepare(routine: ir.Routine): HostCall {
    const { heap } = this;
    const { template, values } = this.#templates.instanceOf(routine);
    template.loosen(() => true);
    return (...args) => {
      const kernel = this.#kernelOf(template);
      const row = heap.allocate("u8", template.rowBytes);
      try {
        template.write(tableView(heap, row), 0, values);
        return kernel.run(...args, row.offset);
      } finally {
        heap.free(row);
      }
    };
  }

  #kernelOf(template: Template): Kernel {
    // Every CPU backend gives the same bits, so any will do that reaches all of the heap.
    const backend = this.heap.requiredBackend ?? immediateBackend();
    if (this.#kernels.get(template)?.backend !== backend) {
      this.#kernels.set(template, {
        backend,
        kernel: backend.compile(template.routine, this.heap),
      });
    }
    return this.#kernels.get(template)!.kernel;
  }
}

const kernelsOf = onceFor((heap: LargeHeap) => new HostKernels(heap));

/** A routine as a function on the host. A call makes earlier views of the heap stale. */
export function onHost(heap: LargeHeap, routine: ir.Routine): HostCall {
  return kernelsOf(heap).prepare(routine);
}
