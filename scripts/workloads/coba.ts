// The COBA network of Vogels and Abbott (2005), as the benchmark of Brette et al. (2007).

import {
  type ConnectOptions,
  defineNeuron,
  fixedOutdegree,
  type Network,
  type NeuronModel,
  type Population,
} from "../../mod.ts";
import type { NetworkSize } from "./size.ts";

/** The conductances are in units of the leak conductance. */
export const cobaNeuron: NeuronModel = defineNeuron({
  equations: `
    dv/dt  = (E_L - v - ge*v + gi*(E_i - v) + drive) / tau : volt (unless refractory)
    dge/dt = -ge / (5*ms)  : 1
    dgi/dt = -gi / (10*ms) : 1`,
  parameters: { tau: "20 ms", E_L: "-60 mV", E_i: "-80 mV", drive: "20 mV" },
  threshold: "v >= -50*mV",
  reset: "v = E_L",
  refractory: "5*ms",
  method: "exponential_euler",
});

/** How the network may be varied. */
export interface CobaOptions extends Pick<ConnectOptions, "delivery" | "variant" | "regenerate"> {
  /** The number of neurons, in units of 4,000. */
  readonly scale?: number;
  /** A factor on all weights. */
  readonly coupling?: number;
  /** The targets of each neuron. The weights shrink as it grows. */
  readonly outdegree?: number;
  /** Whether each synapse has its own weight, from half to one and a half times the usual. */
  readonly varied?: boolean;
}

/** The published network. */
export const COBA = {
  neurons: 4000,
  excitatory: 0.8,
  outdegree: 80,
  weights: { ge: 0.6, gi: 6.7 },
  initial: { v: "-55*mV + 2*mV*randn()" },
} as const;

/** What {@link buildCoba} would build. */
export function cobaSize(
  { scale = 1, outdegree = COBA.outdegree, varied, regenerate }: CobaOptions = {},
): NetworkSize {
  const neurons = Math.round(COBA.neurons * scale);
  const stored = { count: neurons * outdegree, targets: neurons, floats: varied ? 1 : 0 };
  return { neurons, floatsPerNeuron: 3, synapses: regenerate ? [] : [stored] };
}

/** Adds the neurons and their synapses to a network. The first 80% are excitatory. */
export function buildCoba(
  net: Network,
  { scale = 1, coupling = 1, outdegree = COBA.outdegree, varied, ...delivery }: CobaOptions = {},
): Population {
  const cells = net.population(cobaNeuron, Math.round(COBA.neurons * scale), COBA.initial);
  const excitatory = Math.round(COBA.excitatory * cells.size);
  const factor = coupling * (COBA.outdegree / outdegree);
  const sources = { ge: cells.slice(0, excitatory), gi: cells.slice(excitatory) };
  for (const to of ["ge", "gi"] as const) {
    const usual = COBA.weights[to] * factor;
    const weight = varied ? `${usual} * (0.5 + rand())` : usual;
    net.connect(sources[to], cells, { rule: fixedOutdegree(outdegree), ...delivery, to, weight });
  }
  return cells;
}
