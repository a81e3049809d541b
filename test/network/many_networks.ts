// Runs a thousand networks in a loop, and prints the process's memory and threads after each hundred.

import { readFileSync } from "node:fs";
import { defineNeuron, fixedOutdegree, Network } from "saltatory";

const cell = defineNeuron({
  equations: "dv/dt = (2 - v) / (10*ms) : 1",
  threshold: "v > 1",
  reset: "v = 0",
});
const readings = [];
for (let count = 1; count <= 1000; count++) {
  const net = new Network({ seed: count, backend: "wasm", threads: 1 + count % 2 });
  // Each fills half a mebibyte, so that a leak stands out.
  const cells = net.population(cell, 1 << 16, { v: 0.5 });
  net.connect(cells.slice(0, 10), cells, { rule: fixedOutdegree(2), to: "v", weight: 0.1 });
  await net.run("0.2 ms");
  await net.dispose();
  if (count % 100 !== 0) continue;
  const status = readFileSync("/proc/self/status", "utf8");
  const field = (name: string) => Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)![1]);
  readings.push({ mebibytes: Math.round(field("VmRSS") / 1024), threads: field("Threads") });
}
console.log(JSON.stringify(readings));
