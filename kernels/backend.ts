// The contract between the library and whatever computes for it. Built-in backends use it too.

import type { DeliveryKernels } from "./delivery_contract.ts";
import type { EventKernels } from "./event_contract.ts";
import type { Heap } from "./heap.ts";
import type { FloatType, IrBuffer, Routine } from "./ir/mod.ts";

/** Whether a backend can run here. */
export type Availability =
  | { readonly available: true; readonly detail: string }
  | { readonly available: false; readonly reason: string; readonly advice: string };

/** What a kernel's `host` statements call. */
export type HostFunction = (value: number) => number;

/** A kernel in a form that can be sent to another thread. */
export type KernelImage =
  /** A module that imports `env.memory` and `env.host`, and exports `run`. */
  | { readonly kind: "wasm"; readonly module: WebAssembly.Module }
  /** The body of a function of `buffer` and `host` that returns the kernel. */
  | { readonly kind: "javascript"; readonly source: string }
  /** A C function of the heap's start, the host function and the arguments, which gives an f64. */
  | { readonly kind: "native"; readonly address: bigint; readonly parameters: readonly string[] };

/** A routine compiled for one heap. */
export interface Kernel {
  /** Runs it on this thread with its arguments in order, and gives its result, or 0. */
  run(...args: number[]): number;
  /**
   * Runs it with its `lent` buffers in an array outside the heap, of under 4 GiB, which saves a
   * copy. The first argument is the array's address, aligned as the array is, and `args` follow.
   */
  runOn?(array: ArrayBufferView, ...args: number[]): number;
  /** What other threads need to run it. Without this it runs on one thread only. */
  image?(): KernelImage;
  /** Gives back at once what it holds outside JavaScript. */
  dispose?(): void;
}

/**
 * A way to run kernels. It is a plain value, which is passed wherever a backend's name is taken.
 */
export interface Backend {
  /** The name that reports and errors use. */
  readonly name: string;
  /** The floating-point types that it computes in. */
  readonly precisions: readonly FloatType[];
  /** Finds out whether it can run here. It never asks for a permission. */
  probe(): Promise<Availability>;
  /** Compiles IR to run on `heap`. Every backend that has this must give the same bits. */
  compile?(routine: Routine, heap: Heap, host?: HostFunction): Kernel;
  /** Like `compile`, for a backend that takes long enough for other work to go on meanwhile. */
  compileInBackground?(
    routine: Routine,
    heap: Heap,
    options?: { readonly host?: HostFunction; readonly signal?: AbortSignal },
  ): Promise<Kernel>;
  /** Its own products of a matrix and spikes. */
  readonly events?: EventKernels;
  /** Its own way to find the synapses that a network's spikes reach. */
  readonly delivery?: DeliveryKernels;
  /** The `GPUDevice` that it computes on. With this, the library runs networks on it. */
  gpuDevice?(): Promise<object>;
}

/** A backend that runs IR on linear memory. */
export interface CpuBackend extends Backend {
  /** Compiles IR to run on `heap`. */
  compile(routine: Routine, heap: Heap, host?: HostFunction): Kernel;
}

/** A backend that was asked for cannot do the work. */
export class BackendError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "BackendError";
}

/** Refuses a buffer that lies outside linear memory. */
export function refuseFar({ far }: IrBuffer, backend: string): void {
  if (far === undefined) return;
  throw new BackendError(
    `The ${backend} backend cannot reach a far buffer, which lies outside linear memory. Only ` +
      "the native backend can.",
  );
}
