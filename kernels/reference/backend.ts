import type { CpuBackend, HostFunction } from "../backend.ts";
import type { Routine } from "../ir/mod.ts";
import { printJavaScript } from "./print.ts";

type Entry = (...args: number[]) => number;

/** Compiles a kernel, and gives a function that binds it to a buffer. */
export function compileJavaScript(
  routine: Routine,
): (buffer: ArrayBufferLike, host?: HostFunction) => Entry {
  return new Function("buffer", "host", printJavaScript(routine)) as () => Entry;
}

/** Runs kernels as plain JavaScript: slow, and simple enough to check the others against. */
export const reference: CpuBackend = {
  name: "reference",
  precisions: ["f32", "f64"],
  probe: () => Promise.resolve({ available: true, detail: "plain JavaScript" }),
  compile(routine, heap, host) {
    const bind = compileJavaScript(routine);
    let bound: { buffer: ArrayBufferLike; entry: Entry } | undefined;
    return {
      run(...args) {
        const { buffer } = heap.memory;
        if (bound?.buffer !== buffer) bound = { buffer, entry: bind(buffer, host) };
        return Number(bound.entry(...args));
      },
      image: () => ({ kind: "javascript", source: printJavaScript(routine) }),
    };
  },
};
