// What a step of each family of NEST's neurons costs, on one thread and in f64. Prints CSV.
//
//   deno run -A bench/nest_neurons.ts [--python PYTHON_WITH_NEST] [MODEL...]

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Nest, type StatusRecord } from "../src/nest/mod.ts";

interface Workload {
  readonly model: string;
  readonly params: StatusRecord;
  /** The time of one repeat. */
  readonly ms: number;
  readonly synapse?: { synapse_model: string; weight: number };
}

/** The potentials start spread over 14 mV, so that the neurons do not fire together. */
const SETTINGS = {
  size: 4000,
  spread: 14,
  warmUp: 10,
  repeats: 3,
  rule: { rule: "fixed_indegree", indegree: 100 },
} as const;

const WORKLOADS: readonly Workload[] = [
  ...["iaf_psc_delta", "iaf_psc_exp", "iaf_psc_alpha"]
    .map((model) => ({ model, params: { I_e: 400 }, ms: 200 })),
  { model: "izhikevich", params: { I_e: 5 }, ms: 200 },
  { model: "iaf_cond_alpha", params: { I_e: 270 }, ms: 30 },
  { model: "aeif_cond_exp", params: { I_e: 800 }, ms: 20 },
  { model: "hh_psc_alpha", params: { I_e: 800 }, ms: 10 },
  { model: "ht_neuron", params: {}, ms: 5 },
  ...["delayed", "instantaneous"].map((kind) => ({
    model: "tanh_rate_ipn",
    params: { mu: 1 },
    ms: 10,
    synapse: { synapse_model: `rate_connection_${kind}`, weight: -0.01 },
  })),
];

interface Result {
  readonly seconds: number;
  readonly spikes: number;
}

async function measure({ model, params, ms, synapse }: Workload, backend: "wasm" | "native") {
  const { size, spread, warmUp, repeats, rule } = SETTINGS;
  await using nest = new Nest({ backend, local_num_threads: 1 });
  const cells = nest.Create(model, size, params);
  if (synapse) nest.Connect(cells, cells, rule, synapse);
  else cells.set({ V_m: (cells.get("V_m") as number[]).map((v, k) => v + spread * k / size) });
  await nest.Simulate(warmUp);
  let [seconds, spikes] = [Infinity, 0];
  for (let repeat = 0; repeat < repeats; repeat++) {
    const began = performance.now();
    await nest.Simulate(ms);
    seconds = Math.min(seconds, (performance.now() - began) / 1000);
    spikes += nest.local_spike_counter;
  }
  return { seconds, spikes };
}

function measureNest(workload: Workload, python: string): Result {
  const script = fileURLToPath(new URL("peers/nest_neurons.py", import.meta.url));
  const job = JSON.stringify({ ...SETTINGS, ...workload });
  return JSON.parse(
    execFileSync(python, [script, job], { encoding: "utf8" }).trim().split("\n").at(-1)!,
  );
}

const { values: { python }, positionals: models } = parseArgs({
  options: { python: { type: "string" } },
  allowPositionals: true,
});
console.log("model,connections,simulator,spikes,ns_per_neuron_and_step,times_nest");
for (const workload of WORKLOADS) {
  const { model, ms, synapse } = workload;
  if (models.length > 0 && !models.includes(model)) continue;
  const results = new Map<string, Result>(python ? [["nest", measureNest(workload, python)]] : []);
  for (const backend of ["wasm", "native"] as const) {
    results.set(backend, await measure(workload, backend));
  }
  for (const [name, { seconds, spikes }] of results) {
    const nanoseconds = seconds * 1e9 / SETTINGS.size / (10 * ms);
    const ratio = python ? (results.get("nest")!.seconds / seconds).toFixed(1) : "";
    console.log(
      [model, synapse?.synapse_model, name, spikes, nanoseconds.toFixed(2), ratio].join(),
    );
  }
}
