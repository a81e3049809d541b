// The cortical microcircuit of Potjans and Diesmann (2014), with the parameters of its reference
// implementation, INM-6/microcircuit-PD14-model.

import { exp, log, log1p } from "../../kernels/portable_math.ts";
import type { Nest, NodeCollection } from "../../src/nest/mod.ts";
import type { NetworkSize } from "./size.ts";

/** Each population's size, sources of background input, starting voltage and published rate. */
// deno-fmt-ignore
export const POPULATIONS = [
  { name: "L2/3E", size: 20683, background: 1600, voltage: [-68.28, 5.36], rate: 0.903 },
  { name: "L2/3I", size:  5834, background: 1500, voltage: [-63.16, 4.57], rate: 2.965 },
  { name: "L4E",   size: 21915, background: 2100, voltage: [-63.33, 4.74], rate: 4.414 },
  { name: "L4I",   size:  5479, background: 1900, voltage: [-63.45, 4.94], rate: 5.876 },
  { name: "L5E",   size:  4850, background: 2000, voltage: [-63.11, 4.94], rate: 7.569 },
  { name: "L5I",   size:  1065, background: 1900, voltage: [-61.66, 4.55], rate: 8.633 },
  { name: "L6E",   size: 14395, background: 2900, voltage: [-66.72, 5.46], rate: 1.105 },
  { name: "L6I",   size:  2948, background: 2100, voltage: [-61.43, 4.48], rate: 7.829 },
] as const;

/**
 * The probability that a pair has a synapse or more: a row for each target, a column for each
 * source.
 */
// deno-fmt-ignore
const PROBABILITIES = [
  [0.1009, 0.1689, 0.0437, 0.0818, 0.0323, 0,      0.0076, 0     ],
  [0.1346, 0.1371, 0.0316, 0.0515, 0.0755, 0,      0.0042, 0     ],
  [0.0077, 0.0059, 0.0497, 0.135,  0.0067, 0.0003, 0.0453, 0     ],
  [0.0691, 0.0029, 0.0794, 0.1597, 0.0033, 0,      0.1057, 0     ],
  [0.1004, 0.0622, 0.0505, 0.0057, 0.0831, 0.3726, 0.0204, 0     ],
  [0.0548, 0.0269, 0.0257, 0.0022, 0.06,   0.3158, 0.0086, 0     ],
  [0.0156, 0.0066, 0.0211, 0.0166, 0.0572, 0.0197, 0.0396, 0.2252],
  [0.0364, 0.001,  0.0034, 0.0005, 0.0277, 0.008,  0.0658, 0.1443],
];

const [TAU_M, TAU_SYN, C_M] = [10, 0.5, 250];
const NEURON = { C_m: C_M, tau_m: TAU_M, tau_syn_ex: TAU_SYN, tau_syn_in: TAU_SYN, t_ref: 2 };
const VOLTAGES = { E_L: -65, V_reset: -65, V_th: -50 };
const BACKGROUND = { rate: 8, delay: 1.5 };
const EXCITATORY_PSP = 0.15;
/** The peak of a potential for a current of 1 pA, which comes where the two decays are equal. */
const PSP_PER_PICOAMP = TAU_SYN / C_M * exp(log(TAU_SYN / TAU_M) * TAU_SYN / (TAU_M - TAU_SYN));
const EXCITATORY_WEIGHT = EXCITATORY_PSP / PSP_PER_PICOAMP;

/** How the network may be varied. */
export interface MicrocircuitOptions {
  /** A factor on the number of neurons. */
  readonly scale?: number;
  /** A factor on each neuron's inputs. By default the same as `scale`. */
  readonly indegreeScale?: number;
  /** The background as Poisson spikes, the default, or as their mean current. */
  readonly input?: "poisson" | "dc";
}

/** The network as plain numbers, in NEST's units. */
export interface Microcircuit {
  readonly neuron: Readonly<Record<string, number>>;
  readonly populations: readonly {
    readonly size: number;
    readonly voltage: readonly [mean: number, sd: number];
    readonly current: number;
    /** The rate of the Poisson generator, or 0. */
    readonly rate: number;
  }[];
  readonly background: { readonly weight: number; readonly delay: number };
  /** Weights have a standard deviation of a tenth of their mean, and delays of half. */
  readonly pathways: readonly Record<"source" | "target" | "count" | "weight" | "delay", number>[];
}

/** The synapses from one population to another, at full scale. */
function pathwayOf(source: number, target: number): Microcircuit["pathways"][number] {
  const pairs = POPULATIONS[source].size * POPULATIONS[target].size;
  const isInhibitory = source % 2 === 1;
  const isL4ToL23 = source === 2 && target === 0;
  return {
    source,
    target,
    count: log1p(-PROBABILITIES[target][source]) / log1p(-1 / pairs),
    weight: EXCITATORY_WEIGHT * (isInhibitory ? -4 : isL4ToL23 ? 2 : 1),
    delay: isInhibitory ? 0.75 : 1.5,
  };
}

/**
 * With fewer inputs, weights grow so that the input keeps its variance, and a constant current
 * restores its mean (van Albada, Helias and Diesmann 2015).
 */
export function describeMicrocircuit(
  { scale = 1, indegreeScale = scale, input = "poisson" }: MicrocircuitOptions = {},
): Microcircuit {
  const kept = Math.sqrt(indegreeScale);
  const meanCurrent = (hertz: number, weight: number): number => hertz / 1000 * weight * TAU_SYN;
  const pathways = POPULATIONS.flatMap((_, target) =>
    POPULATIONS.map((_, source) => pathwayOf(source, target))
  );
  const populations = POPULATIONS.map(({ size, voltage, background }, index) => {
    const recurrent = pathways.filter(({ target }) => target === index).reduce(
      (sum, { source, count, weight }) =>
        sum + meanCurrent(count / size * POPULATIONS[source].rate, weight),
      0,
    );
    const external = meanCurrent(background * BACKGROUND.rate, EXCITATORY_WEIGHT);
    return {
      size: Math.max(1, Math.round(size * scale)),
      voltage,
      current: (1 - kept) * recurrent + (input === "dc" ? 1 : 1 - kept) * external,
      rate: input === "dc" ? 0 : background * indegreeScale * BACKGROUND.rate,
    };
  });
  return {
    neuron: { ...NEURON, ...VOLTAGES },
    populations,
    background: { weight: EXCITATORY_WEIGHT / kept, delay: BACKGROUND.delay },
    pathways: pathways.map((pathway) => ({
      ...pathway,
      count: Math.round(pathway.count * scale * indegreeScale),
      weight: pathway.weight / kept,
    })).filter(({ count }) => count > 0),
  };
}

/** What {@link buildMicrocircuit} would build. */
export function microcircuitSize({ populations, pathways }: Microcircuit): NetworkSize {
  return {
    neurons: populations.reduce((sum, { size }) => sum + size, 0),
    floatsPerNeuron: 128,
    // Each has a weight, and a delay of one byte.
    synapses: pathways.map(({ count, target }) => (
      { count, targets: populations[target].size, floats: 1, bytes: 1 }
    )),
  };
}

/** Builds the network, and gives its populations. Their ids follow each other, from 1. */
export function buildMicrocircuit(nest: Nest, circuit: Microcircuit): NodeCollection[] {
  const { random, math } = nest;
  const cells = circuit.populations.map(({ size, voltage, current }) =>
    nest.Create("iaf_psc_exp", size, {
      ...circuit.neuron,
      I_e: current,
      V_m: random.normal(...voltage),
    })
  );
  circuit.populations.forEach(({ rate }, index) => {
    if (rate === 0) return;
    nest.Connect(
      nest.Create("poisson_generator", { rate }),
      cells[index],
      null,
      circuit.background,
    );
  });
  for (const { source, target, count, weight, delay } of circuit.pathways) {
    const sign = weight > 0 ? { min: 0, max: Infinity } : { min: -Infinity, max: 0 };
    nest.Connect(cells[source], cells[target], { rule: "fixed_total_number", N: count }, {
      weight: math.redraw(random.normal(weight, Math.abs(weight) / 10), sign),
      // A delay of half a step is rounded up to one.
      delay: math.redraw(random.normal(delay, delay / 2), {
        min: nest.resolution / 2,
        max: Infinity,
      }),
    });
  }
  return cells;
}
