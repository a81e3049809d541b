// Kernels that draw many samples of a law. Keys, shifts and scales are data, so that a law which is
// drawn from in each of many trials is compiled once.

import { type Heap, ir, type Kernel, type Region } from "../../../kernels/mod.ts";
import { immediateBackend } from "../../../kernels/internal.ts";
import { deriveKey, type RandomKey } from "../../random/internal.ts";
import { formOf, type LawForm, type SampleOf } from "./law_form.ts";

/** The samples of one call of a kernel. */
const CHUNK = 2048;
/** The forms whose kernels a heap keeps. */
const KEPT_FORMS = 8;

class SampleKernel {
  readonly #keys: Region<"u32">;
  readonly #numbers: Region<"f64">;
  readonly #results: Region<"f64">;
  readonly #kernel: Kernel;

  constructor(readonly heap: Heap, { sample, draws, numbers }: LawForm) {
    this.#keys = heap.allocate("u32", 2 * draws.length);
    this.#numbers = heap.allocate("f64", numbers.length);
    this.#results = heap.allocate("f64", CHUNK);
    const routine = ir.routine(
      "sample",
      { first: "u32", count: "u32" },
      (code, { first, count }) => {
        const keys = draws.map((_, at) =>
          [0, 1].map((word) => code.load(this.#keys, 2 * at + word))
        );
        const values = new Map(
          numbers.map(({ symbol }, at) => [symbol, code.load(this.#numbers, at)]),
        );
        code.forEach(0, count, (index) => {
          draws.forEach(({ symbol, kind }, at) => {
            const words = ir.randomWords(keys[at], [ir.add(first, index), 0]);
            values.set(symbol, (kind === "uniform" ? ir.uniformFrom : ir.normalFrom)("f64", words));
          });
          code.store(this.#results, index, ir.substituter(values)(sample));
        });
      },
    );
    this.#kernel = immediateBackend().compile(routine, heap);
  }

  values({ draws, numbers }: LawForm, key: RandomKey, count: number): Float64Array {
    const { heap } = this;
    heap.view(this.#keys).set(draws.flatMap((_, draw) => [...deriveKey(key, draw)]));
    heap.view(this.#numbers).set(numbers.map(({ value }) => value));
    const values = new Float64Array(count);
    for (let first = 0; first < count; first += CHUNK) {
      const length = Math.min(CHUNK, count - first);
      this.#kernel.run(first, length);
      values.set(heap.view(this.#results).subarray(0, length), first);
    }
    return values;
  }

  dispose(): void {
    for (const region of [this.#keys, this.#numbers, this.#results]) this.heap.free(region);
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
  const form = formOf(sample);
  const { text } = form;
  const kernel = kernels.get(text) ?? new SampleKernel(heap, form);
  // The map is in order of last use.
  kernels.delete(text);
  kernels.set(text, kernel);
  if (kernels.size > KEPT_FORMS) {
    const [[oldest, unused]] = kernels;
    unused.dispose();
    kernels.delete(oldest);
  }
  return kernel.values(form, key, count);
}
