// Small networks that between them use every way in which threads depend on each other.

import {
  defineNeuron,
  defineSynapse,
  fixedIndegree,
  Network,
  type NetworkOptions,
  type Population,
  type Projection,
} from "saltatory";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { spikeHash } from "../../scripts/workloads/spike_hash.ts";

const leaky = defineNeuron({
  equations: `
    dv/dt = (coupled - v) / (20*ms) : volt (unless refractory)
    coupled : volt`,
  threshold: "v >= 20*mV",
  reset: "v = 10*mV",
  refractory: "2*ms",
});

const stdp = defineSynapse({
  equations: `
    w : volt
    dpre/dt  = -pre / (20*ms)  : volt (event-driven)
    dpost/dt = -post / (20*ms) : volt (event-driven)`,
  onPre: "v_post += w; pre += 0.02*mV; w = clip(w - post, 0*mV, 1*mV)",
  onPost: "post += 0.02*mV; w = clip(w + pre, 0*mV, 1*mV)",
});

const gap = defineSynapse({ equations: "coupled_post = 0.01*(v_pre - v_post) : volt (summed)" });

const feedback = defineSynapse({
  equations: "coupled_post = (v_pre - coupled_pre) / (N_incoming + 2*N_outgoing) : volt (summed)",
});

const dendritic = defineSynapse({
  delay: "dendritic",
  equations: "w : volt\ndtrace/dt = -trace / (20*ms) : 1 (event-driven)",
  history: { earlier: { tau: "20 ms" } },
  onPost: "w += 0.01*mV*trace",
  onPre: "w -= 0.01*mV*earlier; send(w) if rand() < 0.9; trace += 1",
});

function balanced(net: Network, excitation: object): [Population, Projection] {
  const cells = net.population(leaky, 500, { v: "20*mV*rand()" });
  net.poissonInput(cells, { to: "v", rate: "4 kHz", weight: "0.4 mV" });
  const inhibition = { to: "v", weight: "-2 mV", delay: "1.5 ms" } as const;
  net.connect(cells.slice(400), cells, { rule: fixedIndegree(10), ...inhibition });
  const shared = { rule: fixedIndegree(40), weight: "0.4 mV", delay: "1.5 ms" } as const;
  return [cells, net.connect(cells.slice(0, 400), cells, { ...shared, ...excitation })];
}

export const NETWORKS = {
  COBA: (net: Network) => buildCoba(net, { scale: 0.2 }),
  "a balanced network with delays": (net: Network) => balanced(net, { to: "v" })[0],
  "a plastic network with mixed delays": (net: Network) =>
    balanced(net, { synapse: stdp, delay: "(0.5 + 2*rand())*ms" })[0],
  "dendritic delays": (net: Network) =>
    balanced(net, { synapse: dendritic, to: "v", delay: "(0.5 + 2*rand())*ms" })[0],
  "a modulator": (net: Network) => {
    const modulator = net.poissonSource(100, { rate: "50 Hz" }).slice(10, 90);
    const synapse = dendritic.with({ onModulator: "w += 0.001*mV*count*trace" });
    return balanced(net, { synapse, to: "v", modulator })[0];
  },
  "gap junctions": (net: Network) => {
    const [cells] = balanced(net, { to: "v" });
    net.connect(cells, cells, { rule: fixedIndegree(5), synapse: gap });
    return cells;
  },
  "a sum that reads itself": (net: Network) => {
    const [cells] = balanced(net, { to: "v" });
    net.connect(cells, cells, { rule: fixedIndegree(5), synapse: feedback });
    return cells;
  },
};

/** Builds a network, lets `run` run it, and gives its spikes' hash and where it ended up. */
export async function outcome(
  build: (net: Network) => Population,
  options: NetworkOptions,
  run = (net: Network): Promise<void> => net.run("40 ms"),
) {
  await using net = new Network({ seed: 3, ...options });
  const spikes = net.recordSpikes(build(net));
  await run(net);
  const { backend, threads, fallbacks } = net;
  return { hash: await spikeHash(spikes), count: spikes.count, backend, threads, fallbacks };
}
