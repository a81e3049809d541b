// The angle between vectors.

import { checkNumber, checkOptions } from "../../kernels/checks.ts";
import { norm } from "../linalg/mod.ts";
import { ShapeError, showShape } from "../tensor/internal.ts";
import { equal, maximum, subtract, type Tensor, where } from "../tensor/mod.ts";
import { type Operand, takeApart } from "../units/internal.ts";

/** Options of {@linkcode cosineSimilarity} and {@linkcode cosineDistance}. */
export interface CosineOptions {
  /** A vector counts as at least this long, in its own unit. 0 by default. */
  epsilon?: number;
}

/**
 * The cosine of the angle between the vectors along the last axes, which is 0 for a zero vector.
 * Leading axes broadcast, and units cancel.
 *
 * ```ts
 * import { cosineSimilarity } from "saltatory/metrics";
 *
 * cosineSimilarity([[1, 0], [3, 4]], [0, 2]).toArray(); // [0, 0.8]
 * ```
 */
export function cosineSimilarity(
  predictions: Operand,
  targets: Operand,
  options: CosineOptions = {},
): Tensor {
  checkOptions("cosineSimilarity", options, ["epsilon"]);
  const epsilon = checkNumber("epsilon", options.epsilon ?? 0, "at least 0", (each) => each >= 0);
  const [[left], [right]] = [takeApart(predictions), takeApart(targets)];
  if (left.ndim === 0 || left.shape.at(-1) !== right.shape.at(-1)) {
    throw new ShapeError(
      `A cosine needs vectors of one length, found the shapes ${showShape(left.shape)} and ` +
        `${showShape(right.shape)}.`,
    );
  }
  const direction = (x: Tensor) => {
    const length = maximum(norm(x, { axis: -1, keepdims: true }), epsilon);
    return x.div(where(equal(length, 0), 1, length));
  };
  return direction(left).mul(direction(right)).sum({ axis: -1 });
}

/** 1 less the {@linkcode cosineSimilarity}. */
export function cosineDistance(
  predictions: Operand,
  targets: Operand,
  options?: CosineOptions,
): Tensor {
  return subtract(1, cosineSimilarity(predictions, targets, options));
}
