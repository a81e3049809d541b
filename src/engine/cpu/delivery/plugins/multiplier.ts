// A projection that a plugin has loaded as a matrix, and multiplies by the spikes of a step.

import type { BackendError, EventWork, LoadedMatrix } from "../../../../../kernels/mod.ts";
import { chooseVariant, describeValue } from "../../../../../kernels/internal.ts";
import { sizeOf } from "../../../state/range.ts";
import { matrixOf, sumOverSpikes } from "./matrix.ts";
import type { Offer } from "./offer.ts";
import { trialPatterns } from "./patterns.ts";

/** Twice the relative error of one rounding. A sum of n terms may be off by n of these. */
const EPSILON = { f32: 2 ** -23, f64: 2 ** -52 };

/** The products of one projection, with the weights that it had when it was loaded. */
export class Multiplier {
  /** The first thing that went wrong in a run. */
  failure?: BackendError;
  readonly #out: Float32Array | Float64Array;
  readonly #variant;

  /** Loads a copy of the projection, and tries some products. */
  static async load(
    offer: Offer,
    work: EventWork,
    weights: number | Float32Array | Float64Array,
  ): Promise<Multiplier> {
    const data = matrixOf(offer.pathway.synapses, weights, work);
    const matrix = await offer.awaited("load()", () => offer.plugin.events!.load(data));
    if (typeof matrix?.multiply !== "function") {
      throw offer.refusal(`load() must give multiply(), found ${describeValue(matrix)}`);
    }
    const multiplier = new Multiplier(offer, work, weights, matrix);
    try {
      trialPatterns(sizeOf(offer.pathway.synapses.pre.range)).forEach(multiplier.#try, multiplier);
      return multiplier;
    } catch (error) {
      multiplier.dispose();
      throw error;
    }
  }

  private constructor(
    readonly offer: Offer,
    readonly work: EventWork,
    readonly weights: number | Float32Array | Float64Array,
    readonly matrix: LoadedMatrix,
  ) {
    const targets = sizeOf(offer.pathway.synapses.post.range);
    this.#out = new (work.dtype === "f64" ? Float64Array : Float32Array)(targets);
    this.#variant = chooseVariant(work).variant;
  }

  /** What each target gets. Once the plugin has failed, plain sums let the batch end whole. */
  productOf(sources: Uint32Array): ArrayLike<number> {
    try {
      if (this.failure === undefined) return this.#multiply(sources);
    } catch (error) {
      this.failure = error as BackendError;
    }
    return this.#sums(sources, (weight) => weight);
  }

  dispose(): void {
    this.offer.release(() => this.matrix.dispose?.());
  }

  #multiply(active: Uint32Array): Float32Array | Float64Array {
    const spikes = { starts: Uint32Array.of(0, active.length), active: active.slice() };
    const [out, variant, { transpose }] = [this.#out, this.#variant, this.work];
    this.offer.atOnce(
      "multiply()",
      () => this.matrix.multiply({ spikes, transpose, variant, threads: 1, out }),
    );
    return out;
  }

  #sums(sources: Uint32Array, term: (weight: number) => number): Float64Array {
    const { weights, offer: { pathway: { synapses } } } = this;
    return sumOverSpikes(
      synapses,
      sources,
      (synapse) => term(typeof weights === "number" ? weights : weights[synapse]),
    );
  }

  #try(sources: Uint32Array): void {
    // An element that is not written then shows.
    this.#out.fill(NaN);
    const found = this.#multiply(sources);
    const [sums, sizes, terms] = [(weight: number) => weight, Math.abs, () => 1]
      .map((term) => this.#sums(sources, term));
    const epsilon = EPSILON[this.work.dtype as keyof typeof EPSILON];
    const wrong = sums.findIndex((sum, target) =>
      !(Math.abs(found[target] - sum) <= (terms[target] + 1) * epsilon * sizes[target])
    );
    if (wrong < 0) return;
    throw this.offer.refusal(
      `in a trial its product gave target ${wrong} the sum ${found[wrong]}, not ${sums[wrong]}`,
    );
  }
}
