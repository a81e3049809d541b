// Millions of edges built in a second by each rule: counted, drawn and sorted. Prints CSV.
// Arguments choose the cases whose names contain them.

import * as connect from "saltatory/connect";
import { RandomStream } from "saltatory/random";
import { countEdges, fillEdges } from "../src/connect/internal.ts";

const REPEATS = 3;
const once = { duplicates: false, selfConnections: false };

function gaussian(neurons: number, degree: number, peak: number): connect.Rule {
  const random = new RandomStream(1);
  const positions = Array.from({ length: neurons }, () => [random.uniform(), random.uniform()]);
  const scale = Math.sqrt(degree / (2 * Math.PI * peak * neurons));
  return connect.distanceDependent(positions, "gaussian", scale, { peak, period: 1 });
}

const RULES: Record<string, (neurons: number, degree: number) => connect.Rule> = {
  fixedProbability: (neurons, degree) => connect.fixedProbability(degree / neurons),
  fixedOutdegree: (_, degree) => connect.fixedOutdegree(degree),
  "fixedOutdegree without duplicates": (_, degree) => connect.fixedOutdegree(degree, once),
  fixedIndegree: (_, degree) => connect.fixedIndegree(degree),
  "fixedIndegree without duplicates": (_, degree) => connect.fixedIndegree(degree, once),
  fixedTotalNumber: (neurons, degree) => connect.fixedTotalNumber(neurons * degree),
  pairwisePoisson: (neurons, degree) => connect.pairwisePoisson(degree / neurons),
  symmetricProbability: (neurons, degree) => connect.symmetricProbability(degree / neurons),
  withReverse: (neurons, degree) =>
    connect.withReverse(connect.fixedProbability(degree / neurons / 2)),
  ModularRandom: (neurons, degree) =>
    new connect.ModularRandom(5, {
      intraProb: 3 * degree / neurons,
      interProb: degree / neurons / 2,
    }),
  smallWorld: (_, degree) => connect.smallWorld(degree, 0.1),
  "distanceDependent with peak 1": (neurons, degree) => gaussian(neurons, degree, 1),
  "distanceDependent with peak 0.2": (neurons, degree) => gaussian(neurons, degree, 0.2),
};

console.log("rule,neurons,edges,million_edges_per_s");
for (const [name, make] of Object.entries(RULES)) {
  if (!Deno.args.every((part) => name.includes(part))) continue;
  for (const [neurons, degree] of [[50000, 80], [10000, 1000]]) {
    const rule = make(neurons, degree);
    const wiring = { sources: neurons, targets: neurons, key: [0, 1] as const, selfOffset: 0 };
    let best = Infinity;
    let edges = 0;
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const start = performance.now();
      const rowStarts = countEdges(rule, wiring);
      edges = rowStarts[neurons];
      fillEdges(rule, wiring, rowStarts, new Uint16Array(edges));
      best = Math.min(best, performance.now() - start);
    }
    console.log(`${name},${neurons},${edges},${(edges / best / 1000).toFixed(1)}`);
  }
}
