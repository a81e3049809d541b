// Draws a random parameter's values.

import { Heap, ir } from "../../../kernels/mod.ts";
import { deferredRandomWords } from "../../../kernels/internal.ts";
import { onHost, symbolFor } from "../../engine/internal.ts";
import { RandomStream } from "../../random/mod.ts";
import { deriveKey, type RandomKey } from "../../random/internal.ts";
import type { Sampling } from "./parameter.ts";

/** A random parameter, bound to the unit of what it sets. */
export class Sampler {
  /** `check` refuses a value that was drawn, if it must. */
  constructor(
    readonly sample: (draw: Sampling["draw"]) => ir.Expr,
    readonly check: (value: number) => void,
  ) {}

  /** One sample, as an expression that the engine draws for each synapse. */
  formula(): ir.Expr {
    let draws = 0;
    return this.sample((distribution) =>
      symbolFor({ kind: "random", distribution, draw: draws++ })
    );
  }

  /** So many samples. The kernel that draws many is kept with `heap`. */
  values(key: RandomKey, count: number, heap: Heap): Float64Array {
    const values = count > FOLDED ? this.#compiled(key, count, heap) : this.#folded(key, count);
    for (let at = 0; at < count; at++) if (!Number.isInteger(values[at])) this.check(values[at]);
    return values;
  }

  #folded(key: RandomKey, count: number): Float64Array {
    const stream = new RandomStream(key);
    return Float64Array.from(
      { length: count },
      () => (this.sample((kind) => ir.constant("f64", stream[kind]())) as ir.Constant).value,
    );
  }

  #compiled(key: RandomKey, count: number, heap: Heap): Float64Array {
    const results = heap.allocate("f64", CHUNK);
    try {
      const routine = ir.routine(
        "sample",
        { first: "u32", length: "u32" },
        (code, { first, length }) => {
          code.forEach(0, length, (index) => {
            let draws = 0;
            const value = this.sample((kind) => {
              const words = deferredRandomWords(deriveKey(key, draws++), [ir.add(first, index), 0]);
              return (kind === "uniform" ? ir.uniformFrom : ir.normalFrom)("f64", words);
            });
            code.store(results, index, value);
          });
        },
      );
      const [draw, values] = [onHost(heap, routine), new Float64Array(count)];
      for (let first = 0; first < count; first += CHUNK) {
        const length = Math.min(CHUNK, count - first);
        draw(first, length);
        values.set(heap.view(results).subarray(0, length), first);
      }
      return values;
    } finally {
      heap.free(results);
    }
  }
}

/** The samples of one call of a kernel. */
const CHUNK = 2048;
/** Up to so many samples, folding constants is quicker than compiling a kernel. */
const FOLDED = 256;
