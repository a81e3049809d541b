// Draws a random parameter's values.

import { Heap, ir } from "../../../kernels/mod.ts";
import { symbolFor } from "../../engine/internal.ts";
import type { RandomKey } from "../../random/internal.ts";
import { RandomStream } from "../../random/mod.ts";
import type { SampleOf } from "./law_form.ts";
import { compiledSamples } from "./sample_kernels.ts";

/** A random parameter, bound to the unit of what it sets. */
export class Sampler {
  /** `check` refuses a value that was drawn, if it must. */
  constructor(
    readonly sample: SampleOf,
    readonly check: (value: number) => void,
  ) {}

  /** One sample, as an expression that the engine draws for each synapse. */
  formula(): ir.Expr {
    let draws = 0;
    return this.sample((distribution) =>
      symbolFor({ kind: "random", distribution, draw: draws++ })
    );
  }

  /** So many samples. A kernel that draws them is kept in `heap`, if there is one. */
  values(key: RandomKey, count: number, heap?: Heap): Float64Array {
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

  #compiled(key: RandomKey, count: number, kept?: Heap): Float64Array {
    const heap = kept ?? new Heap();
    const values = compiledSamples(heap, this.sample, key, count);
    if (kept === undefined) heap.dispose();
    return values;
  }
}

/** Up to so many samples, folding constants is quicker than compiling a kernel. */
const FOLDED = 256;
