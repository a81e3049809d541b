// 10,000 neurons and their connections, made by one call each or by one call in all. Prints CSV.

import { Nest, type NodeCollection } from "../src/nest/mod.ts";

const NEURONS = 10_000;
const MILLISECONDS = 1000;
const REPEATS = 3;

async function measure(calls: number): Promise<number[]> {
  await using nest = new Nest({ threads: 1, backend: "wasm" });
  const marks = [performance.now()];
  const parts: NodeCollection[] = [];
  for (let call = 0; call < calls; call++) {
    parts.push(nest.Create("iaf_psc_alpha", NEURONS / calls, { I_e: 400 }));
  }
  marks.push(performance.now());
  for (const part of parts) nest.Connect(part, part, "one_to_one", { weight: -10 });
  await nest.Prepare();
  marks.push(performance.now());
  await nest.Simulate(MILLISECONDS);
  marks.push(performance.now());
  return marks.slice(1).map((mark, k) => (mark - marks[k]) / 1000);
}

const best = new Map([1, NEURONS].map((calls) => [calls, [Infinity, Infinity, Infinity]]));
for (let repeat = 0; repeat < REPEATS; repeat++) {
  for (const [calls, least] of best) {
    best.set(calls, (await measure(calls)).map((seconds, k) => Math.min(seconds, least[k])));
  }
}
console.log("calls,create_s,connect_s,run_s");
for (const [calls, least] of best) console.log([calls, ...least.map((s) => s.toFixed(3))].join());
