// Losses for regression and classification.

import { checkInteger, checkOptions } from "../../kernels/checks.ts";
import { asTensor, sameShape, ShapeError, showShape } from "../tensor/internal.ts";
import {
  equal,
  expandDims,
  logicalAnd,
  logSoftmax,
  square,
  squeeze,
  takeAlongAxis,
  type Tensor,
  type TensorLike,
  where,
} from "../tensor/mod.ts";
import {
  asQuantity,
  type CarriedByEither,
  hasUnit,
  type Operand,
  putTogether,
} from "../units/internal.ts";
import { checkAlike, type LossOptions, reduce } from "./reduction.ts";

/**
 * The squared difference of two arrays of one shape, in the square of their unit.
 *
 * ```ts
 * import { squaredError } from "saltatory/metrics";
 *
 * squaredError([1, 2], [1, 4]).item(); // 2
 * ```
 */
export function squaredError<Predictions extends Operand, Targets extends Operand>(
  predictions: Predictions,
  targets: Targets,
  options: LossOptions = {},
): CarriedByEither<Predictions, Targets> {
  checkOptions("squaredError", options, ["reduction"]);
  const [left, right] = [asQuantity(predictions), asQuantity(targets)];
  checkAlike("squaredError", asTensor(left.mantissa), asTensor(right.mantissa));
  const { mantissa, unit } = left.sub(right);
  const bare = !hasUnit(predictions) && !hasUnit(targets);
  return putTogether(reduce(square(mantissa), options.reduction), bare ? undefined : unit.pow(2));
}

/** `-Σ weights × logs` along the last axis, where 0 × log 0 is 0. */
export function weightedSurprise(weights: Tensor, logs: Tensor): Tensor {
  const ruledOut = logicalAnd(equal(weights, 0), equal(logs, -Infinity));
  return weights.mul(where(ruledOut, 0, logs).neg()).sum({ axis: -1 });
}

/**
 * The cross-entropy of the softmax of `logits` along their last axis. `labels` are either class
 * numbers, with one axis fewer than `logits`, or probabilities with the same shape.
 *
 * ```ts
 * import { crossEntropy } from "saltatory/metrics";
 *
 * crossEntropy([[0, 0], [0, 0]], [0, 1]).item(); // log 2
 * ```
 */
export function crossEntropy(
  logits: TensorLike,
  labels: TensorLike,
  options: LossOptions = {},
): Tensor {
  checkOptions("crossEntropy", options, ["reduction"]);
  const [logs, given] = [logSoftmax(logits), asTensor(labels)];
  if (sameShape(given.shape, logs.shape)) {
    return reduce(weightedSurprise(given, logs), options.reduction);
  }
  if (!sameShape(given.shape, logs.shape.slice(0, -1))) {
    throw new ShapeError(
      `Labels of shape ${showShape(given.shape)} do not fit logits of shape ` +
        `${showShape(logs.shape)}.`,
    );
  }
  for (const label of given.data) checkInteger("A label", label, 0, logs.shape.at(-1)! - 1);
  const chosen = takeAlongAxis(logs, expandDims(given.astype("i32"), -1));
  return reduce(squeeze(chosen, { axis: -1 }).neg(), options.reduction);
}
