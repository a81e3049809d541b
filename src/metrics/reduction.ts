// What the losses share: their options, and the check of their two inputs.

import { checkChoice } from "../../kernels/checks.ts";
import { sameShape, ShapeError, showShape } from "../tensor/internal.ts";
import type { Tensor } from "../tensor/mod.ts";

/** How separate losses become the result. */
export type Reduction = "mean" | "sum" | "none";

/** Options of the losses. */
export interface LossOptions {
  /** `"mean"` by default. The mean of no losses is 0. */
  reduction?: Reduction;
}

/** Applies a reduction. */
export function reduce(losses: Tensor, reduction: Reduction = "mean"): Tensor {
  if (checkChoice("reduction", reduction, ["mean", "sum", "none"]) === "none") return losses;
  return reduction === "sum" || losses.size === 0 ? losses.sum() : losses.mean();
}

/** Refuses different shapes: broadcasting [n] against [n, 1] is a silent bug in a loss. */
export function checkAlike(owner: string, left: Tensor, right: Tensor): void {
  if (sameShape(left.shape, right.shape)) return;
  throw new ShapeError(
    `${owner} needs equal shapes, found ${showShape(left.shape)} and ${showShape(right.shape)}.`,
  );
}
