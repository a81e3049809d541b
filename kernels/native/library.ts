// A compiled library as a kernel, through Deno's foreign function interface.

import type { HostFunction, Kernel } from "../backend.ts";
import type { Heap } from "../heap.ts";

/** Unloads the libraries of kernels that were dropped without being disposed. */
const dropped = new FinalizationRegistry<() => void>((close) => close());

function closer(...resources: ({ close(): void } | undefined)[]): () => void {
  return () => resources.splice(0).forEach((resource) => resource?.close());
}

/** An exception cannot cross C, so it is put aside, and the kernel is told to return. */
function hostCallback(host: HostFunction, thrown: unknown[]) {
  return new Deno.UnsafeCallback({ parameters: ["u32"], result: "f64" }, (value) => {
    try {
      return host(value) >>> 0;
    } catch (error) {
      thrown.push(error);
      return -1;
    }
  });
}

/** Loads the library of a kernel that takes `count` arguments. */
export function loadKernel(path: string, count: number, heap: Heap, host?: HostFunction): Kernel {
  const parameters = ["pointer", "pointer", ...Array(count).fill("f64")] as Deno.NativeType[];
  const library = Deno.dlopen(path, {
    run: { parameters, result: "f64" },
    run_on: {
      parameters: ["pointer", "buffer", ...parameters.slice(3)],
      result: "f64",
      optional: true,
    },
    address: { name: "run", type: "pointer" },
  });
  const entry = library.symbols.run as (...args: unknown[]) => number;
  const thrown: unknown[] = [];
  const callback = host && hostCallback(host, thrown);
  const close = closer(library, callback);
  let bound: { buffer: ArrayBufferLike; start: Deno.PointerValue } | undefined;
  let disposed = false;
  const heapStart = (): Deno.PointerValue => {
    if (disposed) throw new Error("This kernel has been disposed.");
    const { buffer } = heap.memory;
    if (bound?.buffer !== buffer) {
      bound = { buffer, start: Deno.UnsafePointer.of(new Uint8Array(buffer, 0, 1)) };
    }
    return bound.start;
  };
  const kernel: Kernel = {
    run(...args) {
      while (args.length < count) args.push(0);
      const result = entry(heapStart(), callback?.pointer ?? null, ...args);
      if (thrown.length > 0) throw thrown.pop();
      return result;
    },
    image: () => ({
      kind: "native",
      address: Deno.UnsafePointer.value(library.symbols.address),
      parameters: parameters as string[],
    }),
    dispose() {
      disposed = true;
      close();
    },
  };
  const borrow = library.symbols.run_on as typeof entry | null;
  if (borrow) kernel.runOn = (array, ...args) => borrow(heapStart(), array, ...args);
  // `run` may outlive the object that it came in.
  dropped.register(kernel.run, close);
  return kernel;
}
