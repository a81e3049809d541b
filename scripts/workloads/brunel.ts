// Brunel (2000), model A, in its asynchronous irregular state: g = 5 and an external rate of 2
// ν_thr.

import type { Nest, NodeCollection } from "../../src/nest/mod.ts";
import type { NetworkSize } from "./size.ts";

const NEURON = { C_m: 1, tau_m: 20, t_ref: 2, E_L: 0, V_reset: 10, V_m: 0, V_th: 20 };
const EXCITATION = { weight: 0.1, delay: 1.5 };
const INHIBITION = { weight: -0.5, delay: 1.5 };

/** How the network differs from the published one. */
export interface BrunelOptions {
  /** A factor on the number of neurons. Each keeps its 1,250 inputs. */
  readonly scale?: number;
  /** Puts `stdp_synapse` between the excitatory neurons. */
  readonly plastic?: boolean;
}

function sizesAt(scale: number): number[] {
  return [10000, 2500].map((count) => Math.max(1, Math.round(count * scale)));
}

/** What {@link buildBrunel} would build. */
export function brunelSize({ scale = 1, plastic = false }: BrunelOptions = {}): NetworkSize {
  const [many, few] = sizesAt(scale);
  const neurons = many + few;
  // A plastic synapse has a weight, a trace and the step of its last update.
  const toExcitatory = plastic ? { targets: many, floats: 2, bytes: 4 } : { targets: neurons };
  const synapses = [
    { count: 1000 * many, ...toExcitatory },
    { count: 1000 * few, targets: plastic ? few : neurons },
    { count: 250 * neurons, targets: neurons },
  ];
  return { neurons, floatsPerNeuron: 18, synapses };
}

/** Builds the network. `synapses` counts those between its neurons. */
export function buildBrunel(
  nest: Nest,
  { scale = 1, plastic = false }: BrunelOptions = {},
): { cells: NodeCollection; excitatory: NodeCollection; synapses: number } {
  const [many, few] = sizesAt(scale);
  const cells = nest.Create("iaf_psc_delta", many + few, NEURON);
  const [excitatory, inhibitory] = [cells.slice(0, many), cells.slice(many)];
  nest.Connect(nest.Create("poisson_generator", { rate: 20000 }), cells, null, EXCITATION);
  const fromExcitatory = { rule: "fixed_indegree", indegree: 1000 } as const;
  if (plastic) {
    const stdp = { ...EXCITATION, synapse_model: "stdp_synapse", Wmax: 0.2 } as const;
    nest.Connect(excitatory, excitatory, fromExcitatory, stdp);
  }
  nest.Connect(excitatory, plastic ? inhibitory : cells, fromExcitatory, EXCITATION);
  nest.Connect(inhibitory, cells, { rule: "fixed_indegree", indegree: 250 }, INHIBITION);
  return { cells, excitatory, synapses: nest.num_connections - cells.length };
}
