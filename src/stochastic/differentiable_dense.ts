import { checkOptions } from "../../kernels/internal.ts";
import { Tensor, type TensorLike } from "../tensor/internal.ts";
import { checkFinite, matrixOf, vectorOf } from "./arguments.ts";
import { DENSE_OPTIONS, DenseLayer, type DenseOptions, type ForwardOptions } from "./dense.ts";
import { type SurrogateOptions, surrogateSlope } from "./surrogate.ts";

/** Options of {@link DifferentiableDenseLayer}. */
export interface DifferentiableDenseOptions extends DenseOptions, SurrogateOptions {
  /**
   * Makes the layer spike: an output is 1 where its sum reaches this, and else 0. Gradients then
   * pass through the surrogate. Without it the layer is linear.
   */
  threshold?: number;
}

/** The gradients of a loss. */
export interface DenseGradients {
  /** With respect to the inputs: Wᵀδ. */
  readonly inputs: Float64Array;
  /** With respect to the weights, as neurons × inputs: δxᵀ. */
  readonly weights: Tensor;
}

/** A {@link DenseLayer} that can be trained. */
export class DifferentiableDenseLayer {
  /** The layer that it trains. */
  readonly layer: DenseLayer;
  readonly #threshold: number | undefined;
  readonly #slope: (x: number) => number;
  #latest: { inputs: Float64Array; sums: Float64Array } | undefined;

  /** Makes a layer, and encodes its weights. */
  constructor(inputs: number, neurons: number, options: DifferentiableDenseOptions = {}) {
    const known = [...DENSE_OPTIONS, "threshold", "surrogate", "k"];
    checkOptions("DifferentiableDenseLayer", options, known);
    const { threshold, surrogate, k, ...dense } = options;
    if (threshold !== undefined) this.#threshold = checkFinite("threshold", threshold);
    else if ((surrogate ?? k) !== undefined) {
      throw new TypeError(
        "A surrogate stands in for the slope of a threshold. Give the layer a threshold too, or " +
          "leave the surrogate out for a linear layer.",
      );
    }
    this.#slope = surrogateSlope({ surrogate, k });
    this.layer = new DenseLayer(inputs, neurons, dense);
  }

  /** The outputs for one sample, which is remembered for `backward`. */
  forward(values: TensorLike, options: ForwardOptions = {}): Float64Array {
    const inputs = vectorOf("The inputs", values, "probabilities", this.layer.inputs)
      .map((value) => Math.min(Math.max(value, 0), 1));
    const sums = this.layer.forward(inputs, options);
    this.#latest = { inputs, sums };
    const threshold = this.#threshold;
    return sums.map((sum) => threshold === undefined ? sum : Number(sum >= threshold));
  }

  /** Takes the gradient with respect to the latest outputs back through the layer. */
  backward(gradient: TensorLike): DenseGradients {
    if (this.#latest === undefined) throw new Error("backward needs a call of forward first.");
    const [{ inputs, sums }, threshold] = [this.#latest, this.#threshold];
    const weights = this.layer.weights;
    const byInput = new Float64Array(inputs.length);
    const byWeight = new Float64Array(weights.size);
    vectorOf("The gradient", gradient, "finite", sums.length).forEach((outer, neuron) => {
      const delta = threshold === undefined ? outer : outer * this.#slope(sums[neuron] - threshold);
      for (let input = 0, at = neuron * inputs.length; input < inputs.length; input++, at++) {
        byInput[input] += delta * weights.data[at];
        byWeight[at] = delta * inputs[input];
      }
    });
    return { inputs: byInput, weights: new Tensor(byWeight, weights.shape) };
  }

  /** Steps the weights against their gradient, clamps them to 0..1, and encodes them anew. */
  updateWeights(gradient: TensorLike, learningRate: number): void {
    checkFinite("The learning rate", learningRate);
    const shape = { rows: this.layer.neurons, columns: this.layer.inputs };
    const { data } = matrixOf("The gradient", gradient, "finite", shape);
    const weights = this.layer.weights.data;
    this.layer.setWeights(data.map((slope, at) => weights[at] - learningRate * slope));
  }
}
