// Draws a random parameter's values.

import { ir } from "../../../kernels/mod.ts";
import { deferredRandomWords, type LargeHeap } from "../../../kernels/internal.ts";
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

  /** So many samples. The kernel that draws them is kept with `heap`. */
  values(key: RandomKey, count: number, heap: LargeHeap): Float64Array {
    const values = count <= FOLDED ? this.#folded(key, count) : this.#compiled(key, count, heap);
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

  #compiled(key: RandomKey, count: number, heap: LargeHeap): Float64Array {
    const kinds: Kind[] = [];
    const parameters = { first: "u32", length: "u32", room: "u32" } as const;
    // The room has a row for the results, and one for each draw that the host makes.
    const routine = ir.routine("sample", parameters, (code, { first, length, room }) => {
      const row = (number: number) => ir.bufferAt("f64", ir.add(room, 8 * CHUNK * number));
      code.forEach(0, length, (index) => {
        const value = this.sample((kind) => {
          const number = kinds.push(kind);
          if (count <= CHUNK) return code.load(row(number), index);
          const words = deferredRandomWords(deriveKey(key, number - 1), [ir.add(first, index), 0]);
          return (kind === "uniform" ? ir.uniformFrom : ir.normalFrom)("f64", words);
        });
        code.store(row(0), index, value);
      });
    });
    const [draw, values] = [onHost(heap, routine), new Float64Array(count)];
    const room = heap.allocate("f64", CHUNK * (1 + kinds.length));
    try {
      if (count <= CHUNK) drawInTurn(new RandomStream(key), kinds, count, heap.view(room));
      for (let first = 0; first < count; first += CHUNK) {
        const length = Math.min(CHUNK, count - first);
        draw(first, length, room.offset);
        values.set(heap.view(room).subarray(0, length), first);
      }
      return values;
    } finally {
      heap.free(room);
    }
  }
}

type Kind = Parameters<Sampling["draw"]>[0];

/** Fills the rows after the first, sample by sample, as folding takes its draws. */
function drawInTurn(
  stream: RandomStream,
  kinds: readonly Kind[],
  count: number,
  rows: Float64Array,
): void {
  for (let index = 0; index < count; index++) {
    kinds.forEach((kind, draw) => rows[CHUNK * (draw + 1) + index] = stream[kind]());
  }
}

/**
 * The samples of one call of a kernel. Up to so many are drawn from a stream, and a seed's values
 * rest on that.
 */
const CHUNK = 256;
/** Up to so many samples, folding constants is quicker than writing a kernel. */
const FOLDED = 2;
