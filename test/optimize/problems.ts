// The problems of record_nevergrad.py, and our result on each.

import { NevergradOptimizer } from "saltatory/optimize";
import { cos, full, median, square, type Tensor } from "saltatory/tensor";
import recorded from "./nevergrad.json" with { type: "json" };

const TERMS: Record<string, (z: Tensor) => Tensor> = {
  sphere: square,
  rosenbrock(z) {
    const [first, next] = [z.slice(":", [0, -1]), z.slice(":", [1])];
    return square(next.add(1).sub(square(first.add(1)))).mul(100).add(square(first));
  },
  rastrigin: (z) => square(z).add(10).sub(cos(z.mul(2 * Math.PI)).mul(10)),
};

/** Each case, with Nevergrad's median. */
export const CASES = recorded.rows;

/** The median of the least loss over ten seeds. */
export async function medianLoss(given: typeof CASES[number], firstSeed = 0): Promise<number> {
  const { method, problem, budget, batch } = given;
  const losses = [];
  for (let seed = firstSeed; seed < firstSeed + 10; seed++) {
    const search = new NevergradOptimizer(
      (x) => TERMS[problem](x.sub(recorded.shift)).sum({ axis: 1 }),
      [[full([10], -5), full([10], 5)]],
      batch,
      { method, budget, seed },
    );
    await search.minimize();
    losses.push(Math.min(...search.errors));
  }
  return median(losses).item();
}
