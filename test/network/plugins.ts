// Plugins for tests, and a network to try them on.

import { allToAll, defineNeuron, fixedProbability, type Network } from "saltatory";
import { type Backend, type DeliverySearch, ir, type MatrixData } from "saltatory/kernels";
import { pairStdp } from "saltatory/models";
import { targetRuns } from "../../scripts/examples/delivery-plugin.ts";
import { numbers } from "./models.ts";

const always = () => "it takes all";

/** What every plugin here has. */
export const BASE = {
  precisions: ["f32", "f64"],
  probe: () => Promise.resolve({ available: true, detail: "a test" }),
} as const;

/** The example, without its reservations. */
export function greedyRuns(report?: (visits: number) => void): Backend {
  const plugin = targetRuns(report);
  return { ...plugin, delivery: { load: plugin.delivery!.load, claims: always } };
}

/** The example, with its search changed by `alter`. */
export function altered(alter: (search: DeliverySearch) => Partial<DeliverySearch>): Backend {
  const load = async (rows) => {
    const { memory, emit } = await targetRuns().delivery!.load(rows);
    return { memory, emit: (search) => emit({ ...search, ...alter(search) }) };
  };
  return { ...BASE, name: "altered", delivery: { claims: always, load } };
}

/** Goes through the targets one by one, so that it keeps only the order of each target's synapses. */
export const targetByTarget: Backend = {
  ...altered(() => ({})),
  delivery: {
    claims: always,
    async load(rows) {
      const { memory, emit } = await targetRuns().delivery!.load(rows);
      const each = (search: DeliverySearch) =>
        search.code.for(
          search.start,
          search.end,
          (start) => emit({ ...search, start, end: ir.add(start, 1) }),
        );
      return { memory, emit: each };
    },
  },
};

/** A kernel for products that scatters through CSR. `after` gets each result. */
export function scatterer(after: (out) => unknown = () => {}): Backend {
  const load = ({ connectivity, weights }: MatrixData) => ({
    multiply({ spikes, out }) {
      const { indptr, indices } = connectivity as never as Record<string, Uint32Array>;
      const { value, values } = weights as never as { value?: number; values: Float64Array };
      out.fill(0);
      for (const row of spikes.active) {
        for (let k = indptr[row]; k < indptr[row + 1]; k++) out[indices[k]] += value ?? values[k];
      }
      return after(out) as void;
    },
    dispose() {},
  });
  const refuses = ({ format, transpose }) => format === "csr" && transpose ? undefined : "only CSR";
  return { ...BASE, name: "scatterer", events: { refuses, claims: always, load } };
}

/** A neuron that fires by itself. */
export const driven = defineNeuron({
  equations: "dv/dt = (1.5 - v + g) / (5*ms) : 1\ndg/dt = -g / (3*ms) : 1",
  threshold: "v > 1",
  reset: "v = 0",
});

/** Static and plastic synapses, with slices, mixed delays and several spikes in a step. */
export async function mixedOutcome(net: Network) {
  const cells = net.population(driven, 200, { v: "rand()" });
  const [some, rule] = [cells.slice(30, 170), fixedProbability(0.3)];
  const noise = net.poissonSource(5, { rate: "5 kHz" });
  net.connect(noise, some, { rule: allToAll(), to: "g", weight: "0.002*rand()" });
  const fixed = net.connect(some, cells, { rule, to: "v", weight: "-0.01*rand()", delay: "1 ms" });
  const synapse = pairStdp("g", { w_max: 0.02 });
  const plastic = net.connect(cells, some, { rule, synapse, weight: 0.01, delay: "2*ms*rand()" });
  const spikes = net.recordSpikes(cells);
  await net.run("10 ms");
  fixed.set({ delay: "0.3 ms" });
  await net.run("10 ms");
  return { count: spikes.count, v: numbers(cells.get("v")), weights: numbers(plastic.weights) };
}
