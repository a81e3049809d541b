import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { asTensor } from "../tensor/internal.ts";
import {
  any,
  broadcastTo,
  compress,
  logSoftmax,
  type Tensor,
  type TensorLike,
  where,
} from "../tensor/mod.ts";
import { weightedSurprise } from "./losses.ts";
import { checkAlike, type LossOptions, reduce } from "./reduction.ts";

/** Options of {@linkcode rankingSoftmaxLoss}. */
export interface RankingOptions extends LossOptions {
  /** Which items count, broadcast against the logits. A list with none is left out of a mean. */
  where?: TensorLike | null;
  /** Multiplies the labels. */
  weights?: TensorLike | null;
  /** In place of `reduction`: a function of the lists' losses, such as `sum`, or `null` for none. */
  reduceFn?: ((losses: Tensor) => Tensor) | null;
}

/**
 * `-Σ labels × logSoftmax(logits)` for each list of items along the last axis. Labels are
 * relevances, and need not sum to 1.
 *
 * ```ts
 * import { rankingSoftmaxLoss } from "saltatory/metrics";
 *
 * rankingSoftmaxLoss([2, 1, 0.5, 0.2], [1, 0, 0, 0]).item(); // 0.5632
 * ```
 */
export function rankingSoftmaxLoss(
  logits: TensorLike,
  labels: TensorLike,
  options: RankingOptions = {},
): Tensor {
  checkOptions("rankingSoftmaxLoss", options, ["where", "weights", "reduction", "reduceFn"]);
  const { reduction, reduceFn, weights = null } = options;
  if (reduceFn !== undefined && reduction !== undefined) {
    throw new TypeError("rankingSoftmaxLoss takes reduction or reduceFn, and not both.");
  }
  if (reduceFn && typeof reduceFn !== "function") {
    throw new TypeError(`reduceFn must be a function or null, found ${describeValue(reduceFn)}.`);
  }
  const [scores, given] = [asTensor(logits), asTensor(labels)];
  checkAlike("rankingSoftmaxLoss", scores, given);
  const mask = broadcastTo(options.where ?? true, scores.shape);
  const isListed = any(mask, { axis: -1, keepdims: true });
  // The softmax of a list without items would be 0 / 0.
  const logs = logSoftmax(where(isListed, where(mask, scores, -Infinity), 0));
  const relevance = weights === null ? given : given.mul(broadcastTo(weights, scores.shape));
  const losses = weightedSurprise(where(mask, relevance, 0).astype(logs.dtype), logs);
  if (reduceFn === null || reduction === "none") return losses;
  const counted = compress(losses, isListed.reshape(losses.shape));
  return reduceFn && counted.size > 0 ? reduceFn(counted) : reduce(counted, reduction);
}
