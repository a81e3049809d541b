import { describeValue } from "../../kernels/checks.ts";
import { asTensor } from "../tensor/internal.ts";
import type { Tensor, TensorLike } from "../tensor/mod.ts";
import { type Layer, Module } from "./module.ts";

/**
 * Layers and plain functions, one after another.
 *
 * ```ts
 * import { Linear, Sequential } from "saltatory/nn";
 * import { relu } from "saltatory/tensor";
 *
 * const model = new Sequential(new Linear(4, 8), relu, new Linear(8, 2));
 * model.forward([1, 2, 3, 4]).shape; // [2]
 * ```
 */
export class Sequential extends Module implements Layer {
  /** The layers, in order. */
  readonly layers: readonly (Layer | ((input: Tensor) => Tensor))[];

  /** Chains `layers`. */
  constructor(...layers: (Layer | ((input: Tensor) => Tensor))[]) {
    super();
    for (const layer of layers) {
      if (typeof layer === "function" || typeof layer?.forward === "function") continue;
      throw new TypeError(`Sequential takes layers and functions, found ${describeValue(layer)}.`);
    }
    this.layers = layers;
  }

  /** The output of the last layer. */
  forward(input: TensorLike): Tensor {
    return this.layers.reduce(
      (x, layer) => typeof layer === "function" ? layer(x) : layer.forward(x),
      asTensor(input),
    );
  }
}
