// Overriding gradients.

import { describeValue } from "../../kernels/checks.ts";
import { zerosLike } from "./create.ts";
import { broadcastShapes, sameShape, ShapeError, showShape } from "./shape.ts";
import { asTensor, isTracked, recordMany, Tensor, type TensorLike } from "./tensor.ts";
import { leavesOf, withLeaves } from "./tree.ts";

/** The same values, as a constant: no gradient flows back through it. */
export function stopGradient(x: TensorLike): Tensor {
  const { data, shape, dtype } = asTensor(x);
  return new Tensor(data, shape, dtype);
}

function checkGradients(gradients: unknown, inputs: Tensor[]): (Tensor | undefined)[] {
  if (!Array.isArray(gradients) || gradients.length !== inputs.length) {
    throw new TypeError(
      `A custom gradient must return an array of ${inputs.length}, one for each argument, found ${
        describeValue(gradients)
      }.`,
    );
  }
  return gradients.map((given, at) => {
    if (given === null || given === undefined) return undefined;
    const gradient = asTensor(given);
    const { shape } = inputs[at];
    if (sameShape(broadcastShapes(gradient.shape, shape), gradient.shape)) return gradient;
    throw new ShapeError(
      `A custom gradient has the shape ${showShape(gradient.shape)}, and argument ${at} has ${
        showShape(shape)
      }.`,
    );
  });
}

/**
 * A function that computes `forward`, and whose gradient is `backward`. The result may be a tensor
 * or a container of them. `backward` gets the gradient of the result, the arguments and the result,
 * and returns a gradient or `null` for each argument. Broadcast axes are summed away.
 *
 * ```ts
 * import { customGradient, grad, greater, sigmoid, type Tensor } from "saltatory/tensor";
 *
 * const spike = customGradient(
 *   (v: Tensor) => greater(v, 0).astype(v.dtype),
 *   (gradient, [v]) => [gradient.mul(sigmoid(v)).mul(sigmoid(v.neg()))],
 * );
 * grad((v: Tensor) => spike(v))(0).item(); // 0.25
 * ```
 */
export function customGradient<Args extends Tensor[], Result>(
  forward: (...args: Args) => Result,
  backward: (
    gradient: Result,
    args: Args,
    result: Result,
  ) => readonly (TensorLike | null | undefined)[],
): (...args: { [At in keyof Args]: TensorLike }) => Result {
  for (const fn of [forward, backward]) {
    if (typeof fn === "function") continue;
    throw new TypeError(`customGradient expects two functions, found ${describeValue(fn)}.`);
  }
  return (...args) => {
    const inputs = args.map(asTensor) as Args;
    const returned = forward(...inputs.map(stopGradient) as Args);
    const computed = leavesOf(returned).map(([, leaf]) => asTensor(leaf as TensorLike));
    if (computed.some(isTracked)) {
      throw new TypeError(
        "A function with a custom gradient used a differentiated tensor that is not among its " +
          "arguments. Pass it as an argument, or through stopGradient().",
      );
    }
    const outputs = computed.map(stopGradient);
    const result = withLeaves(returned, outputs) as Result;
    recordMany(outputs, inputs, (gradients) => {
      const filled = outputs.map((output, at) => gradients[at] ?? zerosLike(output));
      return checkGradients(backward(withLeaves(result, filled) as Result, inputs, result), inputs);
    });
    return result;
  };
}
