// Draws a random parameter's values.

import { Heap, ir } from "../../../kernels/mod.ts";
import { immediateBackend } from "../../../kernels/internal.ts";
import { symbolFor } from "../../engine/internal.ts";
import { deriveKey, type RandomKey } from "../../random/internal.ts";
import { RandomStream } from "../../random/mod.ts";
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

  /** So many samples. */
  values(key: RandomKey, count: number): Float64Array {
    const values = count > FOLDED ? this.#compiled(key, count) : this.#folded(key, count);
    for (const value of values) if (!Number.isInteger(value)) this.check(value);
    return values;
  }

  #folded(key: RandomKey, count: number): Float64Array {
    const stream = new RandomStream(key);
    return Float64Array.from(
      { length: count },
      () => (this.sample((kind) => ir.constant("f64", stream[kind]())) as ir.Constant).value,
    );
  }

  #compiled(key: RandomKey, count: number): Float64Array {
    const heap = new Heap();
    const results = heap.allocate("f64", count);
    const routine = ir.routine("sample", {}, (code) => {
      code.forEach(0, count, (index) => {
        let draws = 0;
        const value = this.sample((kind) => {
          const words = ir.randomWords(deriveKey(key, draws++), [index, 0]);
          return (kind === "uniform" ? ir.uniformFrom : ir.normalFrom)("f64", words);
        });
        code.store(results, index, value);
      });
    });
    immediateBackend().compile(routine, heap).run();
    const values = heap.view(results).slice();
    heap.dispose();
    return values;
  }
}

/** Up to so many samples, folding constants is quicker than compiling a kernel. */
const FOLDED = 256;
