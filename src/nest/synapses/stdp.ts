// Spike-timing-dependent plasticity.

import type { TraceDefinition } from "../../equations/mod.ts";
import { notNegative, positive } from "../schema/complaints.ts";
import type { NestSynapse } from "./synapse_model.ts";

const WEIGHT = { weight: [1, "weight"] } as const;
const TRACED = { weight: [1, "weight"], Kplus: 0 } as const;

/** The source's trace now, and its update at the source's spike. */
const KPLUS = "Kplus * exp(-elapsed/tau_plus)";
const RAISE_KPLUS = `Kplus = ${KPLUS} + 1`;

/** The target's traces, with the time constants that NEST gives every neuron. */
const history: Record<string, TraceDefinition> = {
  Kminus: { tau: "tau_minus_post", otherwise: "20 ms" },
  Kminus_nearest: { tau: "tau_minus_post", otherwise: "20 ms", nearest: true },
  Kminus_triplet: { tau: "tau_minus_triplet_post", otherwise: "110 ms" },
};

function oppositeSigns({ weight, Wmax }: Record<"weight" | "Wmax", number>): string | false {
  return (weight >= 0) !== (Wmax >= 0) &&
    `weight (${weight}) and Wmax (${Wmax}) must have the same sign`;
}

const POWER_LAW = {
  tau_plus: [20, "ms"],
  lambda: 0.01,
  alpha: 1,
  mu_plus: 1,
  mu_minus: 1,
  Wmax: [100, "weight"],
} as const;

const raised = (trace: string): string =>
  `min(weight/Wmax + lambda * (1 - weight/Wmax)**mu_plus * ${trace}, 1) * Wmax`;
const lowered = (trace: string): string =>
  `max(weight/Wmax - alpha * lambda * (weight/Wmax)**mu_minus * ${trace}, 0) * Wmax`;

/** Gütig, Aharonov, Rotter and Sompolinsky (2003), with all pairs of spikes. */
export const stdp_synapse: NestSynapse<typeof POWER_LAW, typeof TRACED> = {
  parameters: POWER_LAW,
  states: TRACED,
  history,
  onPost: `weight = ${raised(KPLUS)}`,
  onPre: `
    weight = ${lowered("Kminus")}
    send(weight)
    ${RAISE_KPLUS}`,
  check: (status) => oppositeSigns(status) || notNegative(status, "Kplus"),
};

/** `stdp_synapse` with the same parameters for all connections. */
export const stdp_synapse_hom: NestSynapse<typeof POWER_LAW, typeof TRACED> = {
  ...stdp_synapse,
  common: Object.keys(POWER_LAW),
  check: undefined,
};

/** Each spike pairs with the other side's latest (Morrison, Diesmann and Gerstner 2008, fig. 7A). */
export const stdp_nn_symm_synapse: NestSynapse<typeof POWER_LAW, typeof WEIGHT> = {
  parameters: POWER_LAW,
  states: WEIGHT,
  history,
  onPost: `weight = ${raised("exp(-elapsed/tau_plus)")}`,
  onPre: `
    weight = ${lowered("Kminus_nearest")}
    send(weight)`,
  check: oppositeSigns,
};

/** Each spike of the source pairs with the target's nearest on either side (fig. 7B there). */
export const stdp_nn_pre_centered_synapse: NestSynapse<typeof POWER_LAW, typeof TRACED> = {
  ...stdp_synapse,
  onPost: `weight = where(posts > 0, weight, ${raised(KPLUS)}); Kplus = 0`,
  onPre: `
    weight = ${lowered("Kminus_nearest")}
    send(weight)
    ${RAISE_KPLUS}`,
};

/** Only spikes that follow each other directly make a pair (fig. 7C there). */
export const stdp_nn_restr_synapse: NestSynapse<typeof POWER_LAW, typeof WEIGHT> = {
  ...stdp_nn_symm_synapse,
  onPost: `weight = where(posts > 0, weight, ${raised("exp(-elapsed/tau_plus)")})`,
  onPre: `
    weight = where(posts > 0, ${lowered("Kminus_nearest")}, weight)
    send(weight)`,
};

const UNBOUNDED = { tau_plus: [20, "ms"], lambda: 0.1, alpha: 1, mu: 0.4 } as const;

/** Morrison, Aertsen and Diesmann (2007): potentiation goes with a power of the weight. */
export const stdp_pl_synapse_hom: NestSynapse<typeof UNBOUNDED, typeof TRACED> = {
  parameters: UNBOUNDED,
  states: TRACED,
  history,
  common: Object.keys(UNBOUNDED),
  onPost: `weight += lambda * (weight/weight_unit)**mu * ${KPLUS} * weight_unit`,
  onPre: `
    weight = max(weight - lambda * alpha * weight * Kminus, 0*weight_unit)
    send(weight)
    ${RAISE_KPLUS}`,
  check: (status) => positive(status, "tau_plus"),
};

/** A weight whose size changes by `change`, from 0 to that of Wmax, whose sign it has. */
const grown = (change: string): string => `min(abs(weight) + ${change}, abs(Wmax)) * sign(Wmax)`;
const shrunk = (change: string): string =>
  `max(abs(weight) - ${change}, 0*weight_unit) * sign(Wmax)`;

const TRIPLET = {
  tau_plus: [16.8, "ms"],
  tau_plus_triplet: [101, "ms"],
  Aplus: [5e-10, "weight"],
  Aminus: [7e-3, "weight"],
  Aplus_triplet: [6.2e-3, "weight"],
  Aminus_triplet: [2.3e-4, "weight"],
  Wmax: [100, "weight"],
} as const;
const TWO_TRACES = { weight: [1, "weight"], Kplus: 0, Kplus_triplet: 0 } as const;

/** Pfister and Gerstner (2006), with all triplets of spikes. */
export const stdp_triplet_synapse: NestSynapse<typeof TRIPLET, typeof TWO_TRACES> = {
  parameters: TRIPLET,
  states: TWO_TRACES,
  history,
  onPost: `weight = ${grown(`${KPLUS} * (Aplus + Aplus_triplet * Kminus_triplet)`)}`,
  onPre: `
    Kplus_triplet *= exp(-elapsed/tau_plus_triplet)
    weight = ${shrunk("Kminus * (Aminus + Aminus_triplet * Kplus_triplet)")}
    Kplus_triplet += 1
    send(weight)
    ${RAISE_KPLUS}`,
  check: (status) => oppositeSigns(status) || notNegative(status, "Kplus", "Kplus_triplet"),
};

const EXPONENTIAL = {
  tau_plus: [20, "ms"],
  lambda: 0.01,
  alpha: 1,
  beta: 0,
  mu_plus: 0,
  mu_minus: 0,
  Wmax: [100, "weight"],
} as const;

/** Jonke, Legenstein, Habenschuss and Maass (2017): changes go with an exponential of the weight. */
export const jonke_synapse: NestSynapse<typeof EXPONENTIAL, typeof TRACED> = {
  parameters: EXPONENTIAL,
  states: TRACED,
  history,
  common: Object.keys(EXPONENTIAL),
  onPost: `
    change = lambda * (exp(mu_plus * weight/weight_unit) * ${KPLUS} - beta) * weight_unit
    weight = where(lambda == 0, weight, min(weight + change, Wmax))`,
  onPre: `
    change = lambda * (alpha * exp(mu_minus * weight/weight_unit) * Kminus + beta) * weight_unit
    weight = where(lambda == 0, weight, max(weight - change, 0*weight_unit))
    send(weight)
    ${RAISE_KPLUS}`,
  check: (status) => notNegative(status, "Kplus"),
};

const SYMMETRIC = {
  tau: [20, "ms"],
  alpha: 0.12,
  eta: [0.001, "weight"],
  Wmax: [1, "weight"],
} as const;
const HALF = { weight: [0.5, "weight"], Kplus: 0 } as const;

/** Vogels, Sprekeler, Zenke, Clopath and Gerstner (2011): inhibition that balances excitation. */
export const vogels_sprekeler_synapse: NestSynapse<typeof SYMMETRIC, typeof HALF> = {
  parameters: SYMMETRIC,
  states: HALF,
  history,
  onPost: `weight = ${grown("eta * Kplus * exp(-elapsed/tau)")}`,
  onPre: `
    weight = ${grown("eta * Kminus")}
    weight = ${shrunk("alpha * eta")}
    send(weight)
    Kplus = Kplus * exp(-elapsed/tau) + 1`,
  check: (status) => (status.weight !== 0 && oppositeSigns(status)) || notNegative(status, "Kplus"),
};

const DOPAMINE = {
  A_plus: 1,
  A_minus: 1.5,
  tau_plus: [20, "ms"],
  tau_c: [1000, "ms"],
  tau_n: [200, "ms"],
  b: 0,
  Wmin: [0, "weight"],
  Wmax: [200, "weight"],
} as const;
const ELIGIBLE = { weight: [1, "weight"], Kplus: 0, c: 0, n: 0 } as const;

/** Izhikevich (2007): pairs mark a synapse (c), and dopamine (n) turns the mark into weight. */
export const stdp_dopamine_synapse: NestSynapse<typeof DOPAMINE, typeof ELIGIBLE> = {
  parameters: DOPAMINE,
  states: ELIGIBLE,
  history,
  common: Object.keys(DOPAMINE),
  betweenEvents: `
    both = 1/tau_c + 1/tau_n
    change = c * (b * tau_c * expm1(-elapsed/tau_c) - n/both * expm1(-elapsed*both)) / ms
    weight = min(max(weight + change*weight_unit, Wmin), Wmax)
    c *= exp(-elapsed/tau_c)
    n *= exp(-elapsed/tau_n)
    Kplus *= exp(-elapsed/tau_plus)`,
  onModulator: "n += count * ms/tau_n",
  onPost: "c += A_plus * Kplus",
  onPre: `
    c -= A_minus * Kminus
    send(weight)
    Kplus += 1`,
  check: (status) => notNegative(status, "Kplus"),
};
