// What all layers with parameters do with their options.

import { checkChoice, describeValue } from "../../kernels/checks.ts";
import { RandomStream } from "../random/mod.ts";
import { broadcastTo, type Shape, type Tensor, tensor, type TensorLike } from "../tensor/mod.ts";
import type { Initializer } from "./initializers.ts";
import { Parameter, State } from "./state.ts";

/** An initialiser, or the values themselves, which are broadcast to the shape. */
export type InitialValue = Initializer | TensorLike;

/** Options of every layer that has parameters. */
export interface LayerOptions {
  /** Makes the first values repeatable. Layers may share one stream. Unpredictable by default. */
  seed?: number | RandomStream;
  /** The type of the parameters, f32 by default. */
  dtype?: "f32" | "f64";
  /** The class that holds each learnt array, `Parameter` by default. `State` freezes the layer. */
  paramType?: StateClass;
  /** A label of your own. */
  readonly name?: string;
}

/** `State`, or a subclass of it. */
export type StateClass = new (value: Tensor) => State;

/** Returns `value` if it is a {@linkcode StateClass}. */
export function checkStateClass(what: string, value: StateClass): StateClass {
  if (value === State || value?.prototype instanceof State) return value;
  throw new TypeError(`${what} must be State or a subclass, found ${describeValue(value)}.`);
}

/** What a layer wraps its learnt arrays in. */
export function parameterClass(options: LayerOptions): StateClass {
  return checkStateClass("paramType", options.paramType ?? Parameter);
}

/** The keys of {@linkcode LayerOptions}. */
export const LAYER_OPTIONS = ["seed", "dtype", "paramType", "name"];

/** The stream that a `seed` option means. */
export function streamOf(seed: LayerOptions["seed"]): RandomStream {
  if (seed instanceof RandomStream) return seed;
  return new RandomStream(seed ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
}

/** Makes a layer's arrays one after another. */
export function arrayMaker(options: LayerOptions): (initial: InitialValue, shape: Shape) => Tensor {
  const random = streamOf(options.seed);
  const dtype = checkChoice("dtype of a layer", options.dtype ?? "f32", ["f32", "f64"]);
  return (initial, shape) => {
    const values = typeof initial === "function" ? initial(shape, random) : initial;
    return tensor(broadcastTo(values, shape), { dtype });
  };
}
