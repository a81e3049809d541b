// Layers that are built for one shape of sample.

import { checkInteger } from "../../kernels/checks.ts";
import { asTensor, sameShape, ShapeError, showShape } from "../tensor/internal.ts";
import { expandDims, type Shape, type Tensor, type TensorLike } from "../tensor/mod.ts";

/** The shape of a sample that has `rank` spatial axes, and one of channels. */
export function checkInSize(owner: string, inSize: number | Shape, rank: number): Shape {
  const shape = [inSize].flat().map((length) => checkInteger("A length of inSize", length, 1));
  if (shape.length === rank + 1) return shape;
  throw new ShapeError(
    `The inSize of ${owner} has ${rank + 1} axes, without the batch, found ${showShape(shape)}.`,
  );
}

/** Runs `onBatch` on a batch of samples, or on one sample as a batch of one. */
export function withBatch(
  input: TensorLike,
  inSize: Shape,
  onBatch: (batch: Tensor) => Tensor,
): Tensor {
  const x = asTensor(input);
  if (sameShape(x.shape.slice(1), inSize)) return onBatch(x);
  if (!sameShape(x.shape, inSize)) {
    throw new ShapeError(
      `The layer takes the shape ${showShape(inSize)}, or a batch of it, found ${
        showShape(x.shape)
      }.`,
    );
  }
  const output = onBatch(expandDims(x, 0));
  return output.reshape(output.shape.slice(1));
}
