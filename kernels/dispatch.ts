// Which backend runs a piece of work, and why.

import { type Backend, BackendError, type CpuBackend } from "./backend.ts";
import { checkChoice, describeValue } from "./checks.ts";
import type { FloatType } from "./ir/mod.ts";
import type { HeapUser } from "./large_heap.ts";
import { native } from "./native/backend.ts";
import { reference } from "./reference/backend.ts";
import { hasWasmSimd, wasm } from "./wasm/backend.ts";
import { webgpu } from "./webgpu/backend.ts";

/** The backends that come with the library. */
export const builtinBackends: readonly Backend[] = [reference, wasm, native, webgpu];

/** A backend, the name of a built-in one, or "auto" for the fastest that is at hand. */
export type BackendChoice = Backend | "auto" | "reference" | "wasm" | "native" | "webgpu";

/** The fastest backend that starts at once and needs no permission. */
export function immediateBackend(): CpuBackend {
  return hasWasmSimd() ? wasm : reference;
}

/** The backend that a choice means. It is refused if it lacks the precision. */
export function resolveBackend(choice: BackendChoice, precision: FloatType): Backend {
  if (choice === "auto") return immediateBackend();
  if (typeof choice === "string") {
    checkChoice("backend", choice, ["auto", ...builtinBackends.map(({ name }) => name)]);
  }
  const backend = builtinBackends.find(({ name }) => name === choice) ?? choice as Backend;
  if (typeof backend?.probe !== "function" || !Array.isArray(backend.precisions)) {
    throw new TypeError(`Expected a backend or its name, found ${describeValue(choice)}.`);
  }
  if (backend.precisions.includes(precision)) return backend;
  const offered = backend.precisions.join(" and ");
  throw new BackendError(`The ${backend.name} backend has no ${precision}, only ${offered}.`);
}

/** Who works on the heap of a network. "auto" can always move on to native code. */
export function heapUser(choice: BackendChoice, precision: FloatType): HeapUser {
  const backend = resolveBackend(choice, precision);
  return { name: backend.name, backend: choice === "auto" ? native : backend };
}

/** Refuses a backend that cannot run here, with the reason and what to do about it. */
export async function requireAvailable(backend: Backend): Promise<void> {
  const state = await backend.probe();
  if (state.available) return;
  throw new BackendError(
    `The ${backend.name} backend cannot run: ${state.reason}. ${state.advice}`,
  );
}
