// What `connect` costs in time and memory, as the network grows around a fixed degree. Prints CSV.

import { defineNeuron, fixedProbability, Network, normal, uniform } from "../mod.ts";

const DEGREE = 100;
const REPEATS = 3;
const cell = defineNeuron({ equations: "v : volt", threshold: "v > 1*volt" });
const VALUES = {
  shared: { weight: "1 mV", delay: "1 ms" },
  own: { weight: normal("1 mV", "0.1 mV"), delay: uniform("1 ms", "5 ms") },
};

console.log("values,neurons,synapses,million_synapses_per_s,bytes_per_synapse");
for (const [name, values] of Object.entries(VALUES)) {
  for (const neurons of [10_000, 100_000, 400_000]) {
    const rule = fixedProbability(DEGREE / neurons);
    let [milliseconds, synapses, bytes] = [Infinity, 0, 0];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      await using net = new Network({ threads: 1 });
      const cells = net.population(cell, neurons);
      const [before, began] = [net.memoryBytes, performance.now()];
      synapses = net.connect(cells, cells, { rule, to: "v", ...values }).size;
      milliseconds = Math.min(milliseconds, performance.now() - began);
      bytes = net.memoryBytes - before;
    }
    const figures = [synapses / milliseconds / 1000, bytes / synapses];
    console.log([name, neurons, synapses, ...figures.map((figure) => figure.toFixed(2))].join());
  }
}
