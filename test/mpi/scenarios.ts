// Scripts whose results must not depend on the number of ranks. Run as a program, each rank leaves
// all its results in a folder.

import { readFile, writeFile } from "node:fs/promises";
import process from "node:process";
import {
  defineNeuron,
  defineSynapse,
  fixedIndegree,
  fromLists,
  Network,
  NonFiniteStateError,
  oneToOne,
  type Projection,
  quantity,
  symmetricProbability,
} from "saltatory";
import { Nest } from "saltatory/nest";
import { buildBrunel } from "../../scripts/workloads/brunel.ts";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { build as buildKernel } from "../nest/checkpoint_kernel.ts";
import { buildNetwork } from "../network/checkpoint_network.ts";
import { NETWORKS, outcome } from "../network/placement_networks.ts";
import { greedyRuns, mixedOutcome } from "../network/plugins.ts";

const WASM = { backend: "wasm" } as const;
const numbers = ({ mantissa }) => [...mantissa.data];
const plain = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (_, own) => ArrayBuffer.isView(own) ? [...own as never] : own));

async function spikesOf(build: Parameters<typeof outcome>[0], threads = 1) {
  const { hash, count } = await outcome(build, { ...WASM, threads }, (net) => net.run("15 ms"));
  return { hash, count };
}

function listed(projection: Projection) {
  const { size, sources, targets, weights, delays } = projection;
  const rows = [projection.outgoing(3), projection.incoming(1), projection.incoming(8)];
  return { size, sources, targets, weights: numbers(weights), delays: numbers(delays), rows };
}

async function brunel(plastic: boolean) {
  await using nest = new Nest({ ...WASM, rng_seed: 2 });
  const { cells } = buildBrunel(nest, { scale: 0.02, plastic });
  const recorder = nest.Create("spike_recorder");
  nest.Connect(cells, recorder, null, { delay: nest.min_delay });
  await nest.Simulate(40);
  const weights = nest.GetConnections(cells.slice(3, 5)).get(["source", "target", "weight"]);
  const { events } = recorder;
  return { count: events.times.length, events, weights, connections: nest.num_connections };
}

/** Each scenario gets the start of the names of its files. */
export const SCENARIOS: Record<string, (prefix: string) => Promise<unknown>> = {
  "COBA": () => spikesOf(NETWORKS.COBA),
  "regenerated COBA": () => spikesOf((net) => buildCoba(net, { scale: 0.2, regenerate: true })),
  "STDP on threads": () => spikesOf(NETWORKS["a plastic network with mixed delays"], 2),
  async "a plugin that delivers"() {
    await using net = new Network({ ...WASM, plugins: [greedyRuns()] });
    return {
      ...await mixedOutcome(net),
      strategies: (await net.explain()).parts.map(({ strategy }) => strategy),
    };
  },
  async "a trial with another seed"() {
    const { net, outcome } = buildNetwork(WASM);
    await using _ = net;
    await net.run("5 ms");
    net.reseed(7);
    await net.run("20 ms");
    return outcome();
  },
  async "symmetric weights"() {
    await using net = new Network(WASM);
    const cells = net.population(defineNeuron({ equations: "v : 1", threshold: "v > 1" }), 200);
    const rule = symmetricProbability(0.05);
    return listed(net.connect(cells, cells, { rule, to: "v", weight: "rand()" }));
  },
  "dendritic delays": () => spikesOf(NETWORKS["dendritic delays"]),
  "a modulator": () => spikesOf(NETWORKS["a modulator"]),
  "gap junctions": () => spikesOf(NETWORKS["gap junctions"]),
  "a sum that reads itself": () => spikesOf(NETWORKS["a sum that reads itself"]),
  "Brunel's network": () => brunel(false),
  "Brunel's network with STDP": () => brunel(true),

  async "reading and setting synapses"() {
    await using net = new Network(WASM);
    const model = defineNeuron({
      equations: "dv/dt = 1/ms : 1",
      threshold: "v > 2",
      reset: "v = 0",
    });
    const cells = net.population(model, 10, { v: "rand()" });
    const synapse = defineSynapse({ equations: "w : 1", onPre: "w += v_pre" });
    const drawn = net.connect(cells, cells, {
      rule: fixedIndegree(3),
      synapse,
      weight: "rand()/N",
    });
    const rule = fromLists([3, 0, 3, 9, 3], [8, 1, 0, 9, 8]);
    const delay = quantity([1, 2, 3, 4, 5], "ms");
    const given = net.connect(cells, cells, { rule, to: "v", weight: [1, 2, 3, 4, 5], delay });
    const lone = net.connect(cells.slice(0, 1), cells.slice(9), { rule: oneToOne(), synapse });
    const trace = net.recordState(drawn, "w", { indices: [29, 0, 14], every: "1 ms" });
    const before = [drawn, given].map(listed);
    await net.run("5 ms");
    drawn.set({ w: Array.from({ length: 30 }, (_, k) => k), delay: "(1 + j)*0.1*ms" });
    given.set({ w: Array.from({ length: 10 }, (_, i) => [...Array(10).keys()].map((j) => i - j)) });
    let refusal = "";
    try {
      drawn.set({ w: "sqrt(8.5 - j)" });
    } catch (error) {
      refusal = (error as Error).name;
    }
    let seen: number[] = [];
    await net.run("5 ms", { onProgress: () => seen = numbers(cells.get("v")) });
    const after = [drawn, given].map(listed);
    return {
      before,
      after,
      refusal,
      seen,
      lone: numbers(lone.weights),
      w: numbers(trace.get("w")),
    };
  },

  "two networks that run at once": () =>
    Promise.all(
      [1, 1.1].map((coupling) => spikesOf((net) => buildCoba(net, { scale: 0.1, coupling }))),
    ),

  async "a state that runs away"() {
    await using net = new Network(WASM);
    const model = defineNeuron({ equations: "dv/dt = v*v/ms : 1", method: "euler" });
    net.population(model, 10, { v: "10*int(i == 8)" });
    const error = await net.run("100 ms").catch((error) => error);
    return { isOfClass: error instanceof NonFiniteStateError, message: error.message };
  },

  async "a variable that only one rank's synapses make slow"() {
    await using net = new Network(WASM);
    const cells = net.population(defineNeuron({ equations: "x : 1" }), 9);
    const synapse = defineSynapse({ equations: "ds/dt = (1 - s)/tau : 1\ntau : second" });
    const initial = { tau: "where(j == 8, 1000*second, ms)" };
    const links = net.connect(cells, cells, { rule: oneToOne(), synapse, initial });
    const trace = net.recordState(links, ["s", "tau"], { every: "1 ms" });
    await net.run("3 ms");
    return [links.get("s"), trace.get("s"), trace.get("tau")].map(numbers);
  },

  async "files"(prefix) {
    const { net, learning, outcome } = buildNetwork(WASM, `${prefix}spikes.csv`);
    await using _ = net;
    await net.run("20 ms");
    await learning.save(`${prefix}weights.csv`);
    const files = ["spikes.csv", "weights.csv"].map((name) => readFile(prefix + name, "utf8"));
    return { ...outcome(), files: await Promise.all(files) };
  },

  async "NEST's devices and plasticity"() {
    const { nest, cells, outcome } = buildKernel();
    await using _ = nest;
    await nest.Simulate(30);
    const more = nest.Create("iaf_psc_alpha", 7, { I_e: 500 });
    nest.Connect(more, cells, "all_to_all", { weight: nest.random.normal(0, 30), delay: 2 });
    nest.Connect(cells, more, "all_to_all", { weight: 10, delay: 2 });
    nest.GetConnections(more).slice(5, 90).set({ delay: 3, weight: nest.random.uniform(0, 9) });
    await nest.Simulate(20);
    return { ...outcome(), more: more.get("V_m"), delays: nest.GetConnections(more).get("delay") };
  },

  async "NEST's rate connections"() {
    await using nest = new Nest(WASM);
    const cells = nest.Create("tanh_rate_ipn", 9, { mu: 1, sigma: 0.5 });
    nest.Connect(cells, cells, { rule: "fixed_indegree", indegree: 3 }, {
      synapse_model: "rate_connection_instantaneous",
      weight: nest.random.normal(0, 1),
    });
    await nest.Simulate(5);
    return cells.get("rate");
  },
};

const BUILDS = {
  network() {
    const { net, outcome } = buildNetwork(WASM);
    return { simulator: net, outcome, run: () => net.run("15 ms") };
  },
  nest() {
    const { nest, outcome } = buildKernel();
    return { simulator: nest, outcome, run: () => nest.Simulate(23.3) };
  },
};

/** Takes both kinds of network from the checkpoints `from`, if any, over a run to those at `to`. */
export async function continueRuns(from: string | undefined, to: string) {
  const outcomes = {};
  for (const [name, build] of Object.entries(BUILDS)) {
    const { simulator, run, outcome } = build();
    if (from) await simulator.restore(from + name);
    await run();
    await simulator.save(to + name);
    outcomes[name] = plain(outcome());
    await simulator.dispose();
  }
  return outcomes;
}

/** The results of all scenarios by name. */
export async function results(prefix: string) {
  const all = {};
  for (const [name, run] of Object.entries(SCENARIOS)) all[name] = plain(await run(prefix));
  return all;
}

if (import.meta.main) {
  const folder = process.argv[2];
  await using net = new Network(WASM);
  buildCoba(net, { scale: 5 });
  const { rank, ranks, synapsesByRank, memoryBytes } = net;
  const found = {
    synapsesByRank,
    memoryBytes,
    results: await results(`${folder}/${ranks}-`),
    continued: await continueRuns(`${folder}/first-`, `${folder}/${ranks}-`),
  };
  await writeFile(`${folder}/${rank}-of-${ranks}.json`, JSON.stringify(found));
}
