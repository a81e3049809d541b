// The COBA network of Vogels and Abbott (2005), as the benchmark of Brette et al. (2007).

import {
  type ConnectOptions,
  defineNeuron,
  fixedOutdegree,
  type Network,
  type NeuronModel,
  type Population,
} from "../../mod.ts";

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
}

const NEURONS = 4000;
const OUTDEGREE = 80;

/** Adds the neurons and their synapses to a network. The first 80% are excitatory. */
export function buildCoba(
  net: Network,
  { scale = 1, coupling = 1, outdegree = OUTDEGREE, ...delivery }: CobaOptions = {},
): Population {
  const cells = net.population(cobaNeuron, Math.round(NEURONS * scale), {
    v: "-55*mV + 2*mV*randn()",
  });
  const excitatory = Math.round(0.8 * cells.size);
  const factor = coupling * (OUTDEGREE / outdegree);
  const shared = { rule: fixedOutdegree(outdegree), ...delivery };
  net.connect(cells.slice(0, excitatory), cells, { ...shared, to: "ge", weight: 0.6 * factor });
  net.connect(cells.slice(excitatory), cells, { ...shared, to: "gi", weight: 6.7 * factor });
  return cells;
}
