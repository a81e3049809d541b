// Each search method's median loss over ten seeds in ten dimensions, beside what Nevergrad reached
// with the same budget and batch, as CSV. Arguments choose the methods.

import { CASES, medianLoss } from "../test/optimize/problems.ts";

console.log("method,problem,budget,batch,median,nevergrad_median,ratio");
for (const given of CASES) {
  const { method, problem, budget, batch, median } = given;
  if (Deno.args.length > 0 && !Deno.args.includes(method)) continue;
  const ours = await medianLoss(given);
  const figures = [ours, median, ours / median].map((figure) => figure.toExponential(1));
  console.log([method, problem, budget, batch, ...figures].join());
}
