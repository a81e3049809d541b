// Limits on gradients. Those with units are measured by their numbers, as the optimisers use them.

import { checkNumber } from "../../kernels/checks.ts";
import { leavesOf, mapLeaves } from "../tensor/internal.ts";
import { clip, type Tensor } from "../tensor/mod.ts";
import { type Operand, putTogether, takeApart } from "../units/internal.ts";

function mapNumbers<Tree>(gradients: Tree, change: (numbers: Tensor) => Tensor): Tree {
  return mapLeaves(gradients, (leaf) => {
    const [numbers, unit] = takeApart(leaf as Operand);
    return putTogether(change(numbers), unit);
  }) as Tree;
}

/** The Euclidean norm of all elements of an array, or of nested containers of arrays. */
export function globalNorm(gradients: unknown): number {
  let total = 0;
  for (const [, leaf] of leavesOf(gradients)) {
    const [{ data }] = takeApart(leaf as Operand);
    for (let at = 0; at < data.length; at++) total += data[at] * data[at];
  }
  return Math.sqrt(total);
}

/**
 * Scales all gradients alike, so that their {@linkcode globalNorm} is at most `maxNorm`.
 *
 * ```ts
 * import { clipByGlobalNorm } from "saltatory/optimize";
 * import { tensor } from "saltatory/tensor";
 *
 * clipByGlobalNorm({ a: tensor([6]), b: tensor([8]) }, 5).a.toArray(); // [3]
 * ```
 */
export function clipByGlobalNorm<Tree>(gradients: Tree, maxNorm: number): Tree {
  checkNumber("maxNorm", maxNorm, "positive", (each) => each > 0);
  const norm = globalNorm(gradients);
  // Scaling by NaN would hide which gradient it came from.
  const factor = norm > maxNorm && Number.isFinite(norm) ? maxNorm / norm : 1;
  return mapNumbers(gradients, (numbers) => factor === 1 ? numbers : numbers.mul(factor));
}

/** Limits each element of each gradient to the range from `-limit` to `limit`. */
export function clipByValue<Tree>(gradients: Tree, limit: number): Tree {
  checkNumber("The limit of clipByValue", limit, "positive", (each) => each > 0);
  return mapNumbers(gradients, (numbers) => clip(numbers, -limit, limit));
}
