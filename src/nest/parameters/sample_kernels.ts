// Kernels that draw many samples of a law. Their keys are data, so that a law which is drawn from
// again, as in each of many trials, is compiled once.

import { type Heap, ir, type Kernel, type Region } from "../../../kernels/mod.ts";
import { immediateBackend } from "../../../kernels/internal.ts";
import { deriveKey, type RandomKey } from "../../random/internal.ts";
import type { Sampling } from "./parameter.ts";

/** Builds one sample from the draws that it asks for. */
export type SampleOf = (draw: Sampling["draw"]) => ir.Expr;

/** The samples of one call of a kernel. */
const CHUNK = 2048;
/** The laws whose kernels a heap keeps. */
const KEPT_LAWS = 8;

/** A text that two laws share only if they compute the same, and the number of their draws. */
function describe(sample: SampleOf): { text: string; draws: number } {
  const lines: string[] = [];
  let draws = 0;
  const lineOf: (expr: ir.Expr) => number = ir.memoized((expr) => {
    const what = expr.kind === "constant"
      ? Object.is(expr.value, -0) ? "-0" : expr.value
      : expr.kind === "operation"
      ? expr.operator
      : expr.name;
    const args = "args" in expr ? expr.args.map((argument) => lineOf(argument)) : [];
    return lines.push(`${expr.type} ${what} ${args}`);
  });
  lineOf(sample((kind) => ir.symbol(`${kind} ${draws++}`, "f64")));
  return { text: `${draws}\n${lines.join("\n")}`, draws };
}

class SampleKernel {
  readonly #keys: Region<"u32">;
  readonly #results: Region<"f64">;
  readonly #kernel: Kernel;

  constructor(readonly heap: Heap, sample: SampleOf, readonly draws: number) {
    const keys = this.#keys = heap.allocate("u32", 2 * draws);
    const results = this.#results = heap.allocate("f64", CHUNK);
    const routine = ir.routine(
      "sample",
      { first: "u32", count: "u32" },
      (code, { first, count }) => {
        const words = Array.from({ length: keys.length }, (_, at) => code.load(keys, at));
        code.forEach(0, count, (index) => {
          const unused = [...words];
          const value = sample((kind) => {
            const random = ir.randomWords(unused.splice(0, 2), [ir.add(first, index), 0]);
            return (kind === "uniform" ? ir.uniformFrom : ir.normalFrom)("f64", random);
          });
          code.store(results, index, value);
        });
      },
    );
    this.#kernel = immediateBackend().compile(routine, heap);
  }

  values(key: RandomKey, count: number): Float64Array {
    const { heap, draws } = this;
    for (let draw = 0; draw < draws; draw++) {
      heap.view(this.#keys).set(deriveKey(key, draw), 2 * draw);
    }
    const values = new Float64Array(count);
    for (let first = 0; first < count; first += CHUNK) {
      const length = Math.min(CHUNK, count - first);
      this.#kernel.run(first, length);
      values.set(heap.view(this.#results).subarray(0, length), first);
    }
    return values;
  }

  dispose(): void {
    this.heap.free(this.#keys);
    this.heap.free(this.#results);
  }
}

const kernelsByHeap = new WeakMap<Heap, Map<string, SampleKernel>>();

/** So many samples, from a kernel that lives in a heap. */
export function compiledSamples(
  heap: Heap,
  sample: SampleOf,
  key: RandomKey,
  count: number,
): Float64Array {
  if (!kernelsByHeap.has(heap)) kernelsByHeap.set(heap, new Map());
  const kernels = kernelsByHeap.get(heap)!;
  const { text, draws } = describe(sample);
  const kernel = kernels.get(text) ?? new SampleKernel(heap, sample, draws);
  // The map is in order of last use.
  kernels.delete(text);
  kernels.set(text, kernel);
  if (kernels.size > KEPT_LAWS) {
    const [[oldest, unused]] = kernels;
    unused.dispose();
    kernels.delete(oldest);
  }
  return kernel.values(key, count);
}
