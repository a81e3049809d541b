// Adaptive exponential integrate-and-fire neurons (Brette and Gerstner 2005). They spike and are
// reset between two sub-steps, so a step can hold several spikes.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { below, greatest, least, notAbove, notNegative, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { CHOSEN_TOLERANCE } from "./adaptive.ts";
import {
  alpha,
  CONDUCTANCES,
  CURRENTS,
  exponential,
  type Kinetics,
  pair,
  portBySign,
} from "./kinetics.ts";
import { describeNeuron, heldUnlessZero, type NestNeuron, onlyReceptor } from "./neuron_model.ts";
import { keptOfSpikes, STEPS_LEFT } from "./refractoriness.ts";

/** The parameters that all of this family have. */
export const ADEX = {
  C_m: [281, "pF"],
  g_L: [30, "nS"],
  E_L: [-70.6, "mV"],
  V_th: [-50.4, "mV"],
  Delta_T: [2, "mV"],
  V_peak: [0, "mV"],
  V_reset: [-60, "mV"],
  t_ref: [0, "ms"],
  a: [4, "nS"],
  b: [80.5, "pA"],
  tau_w: [144, "ms"],
  I_e: [0, "pA"],
  gsl_error_tol: 1e-6,
} as const;

/** The states that all of this family have. */
export const ADEX_STATES = { V_m: [-70.6, "mV"], w: [0, "pA"] } as const;

// NEST ends a run when the state passes these bounds. So does an infinite potential here.
const HOLD_OR_FAIL = `V_m = where(V_m < -1000*mV or abs(w) > 1e6*pA, -inf*mV,
                                  where(not_refractory, V_m, V_reset))`;

/** A neuron whose synapses give `current` at the potential `V`. `jumps` follow each sub-step. */
export function adex(current: string, synapses: Kinetics, jumps = ""): NeuronDefinition {
  return {
    ...CHOSEN_TOLERANCE,
    equations: `
      V = where(not_refractory, min(V_m, V_peak), V_reset) : volt
      I_spike = where(Delta_T > 0*mV, g_L*Delta_T * exp((V - V_th)/Delta_T), 0*pA) : amp
      I_total = I_spike - g_L*(V - E_L) + ${current} - w + (I_e + I_stim) : amp
      dV_m/dt = where(not_refractory, I_total/C_m, 0*mV/ms) : volt
      dw/dt = (a*(V - E_L) - w)/tau_w : amp
      ${synapses.equations}`,
    threshold: "V_m >= where(Delta_T > 0*mV, V_peak, V_th)",
    reset: "V_m = V_reset; w += b",
    refractory: { atSpike: heldUnlessZero("t_ref") },
    order: [
      { integrate: [{ run: `${HOLD_OR_FAIL}\n${jumps}` }, "threshold", "reset"] },
      { run: synapses.arrival },
      "deliver",
    ],
  };
}

/**
 * The logarithm of 1e-20 times the largest double, which leaves the current room for its factors.
 */
const LARGEST_EXPONENT = 663.7310110335031;

function overflows(status: Status<typeof ADEX>): boolean {
  // Where the worst of all nodes' values together are safe, no node needs to be asked.
  const [gap, slope] = [
    greatest(status, "V_peak") - least(status, "V_th"),
    least(status, "Delta_T"),
  ];
  if (slope > 0 && gap / slope < LARGEST_EXPONENT) return false;
  return status.Delta_T > 0 && (status.V_peak - status.V_th) / status.Delta_T >= LARGEST_EXPONENT;
}

/** Why NEST refuses the membrane's parameters, if it does. */
export function checkAdex(status: Status<typeof ADEX>): string | undefined {
  if (overflows(status)) {
    return `exp((V_peak - V_th)/Delta_T) would overflow with Delta_T = ${status.Delta_T}: ` +
      "raise Delta_T, set it to 0, or lower V_peak";
  }
  return below(status, "V_reset", "V_peak") ?? notAbove(status, "V_th", "V_peak") ??
    notNegative(status, "Delta_T", "t_ref") ?? positive(status, "C_m", "tau_w", "gsl_error_tol");
}

const PSC = { ...ADEX, tau_syn_ex: [0.2, "ms"], tau_syn_in: [2, "ms"] } as const;
const COND = { ...PSC, E_ex: [0, "mV"], E_in: [-85, "mV"] } as const;

const COND_STATES = { ...ADEX_STATES, g_ex: [0, "nS"], g_in: [0, "nS"] } as const;
const COND_ALPHA_STATES = { ...COND_STATES, dg_ex: [0, "nS/ms"], dg_in: [0, "nS/ms"] } as const;
const CONDUCTED = "g_ex*(E_ex - V) + g_in*(E_in - V)";

const WITH_CONDUCTANCES = {
  parameters: COND,
  port: portBySign("nS"),
  currents: ["I_stim"],
  recordables: () => ["V_m", "g_ex", "g_in", "w"],
  check: (status: Status<typeof COND & typeof COND_STATES>) =>
    checkAdex(status) ?? positive(status, "tau_syn_ex", "tau_syn_in") ??
      notNegative(status, "g_ex", "g_in"),
};

/** AdEx with conductances that jump by a spike's weight and decay. */
export const aeif_cond_exp: NestNeuron<typeof COND, typeof COND_STATES> = describeNeuron({
  ...WITH_CONDUCTANCES,
  states: COND_STATES,
  define: () => adex(CONDUCTED, pair(CONDUCTANCES, "magnitude", exponential)),
});

/** AdEx with alpha-shaped conductances. */
export const aeif_cond_alpha: NestNeuron<typeof COND, typeof COND_ALPHA_STATES> = describeNeuron({
  ...WITH_CONDUCTANCES,
  states: COND_ALPHA_STATES,
  define: () => adex(CONDUCTED, pair(CONDUCTANCES, "magnitude", alpha)),
});

const PSC_STATES = { ...ADEX_STATES, I_syn_ex: [0, "pA"], I_syn_in: [0, "pA"] } as const;
const PSC_ALPHA_STATES = {
  ...PSC_STATES,
  dI_syn_ex: [0, "pA/ms"],
  dI_syn_in: [0, "pA/ms"],
} as const;

const WITH_CURRENTS = {
  parameters: PSC,
  port: portBySign("pA"),
  currents: ["I_stim"],
  recordables: () => ["I_syn_ex", "I_syn_in", "V_m", "w"],
  check: (status: Status<typeof PSC & typeof PSC_STATES>) =>
    checkAdex(status) ?? positive(status, "tau_syn_ex", "tau_syn_in") ??
      notNegative(status, "I_syn_ex", "I_syn_in"),
};

/** AdEx with currents that jump by a spike's weight and decay. `I_syn_in` is a magnitude. */
export const aeif_psc_exp: NestNeuron<typeof PSC, typeof PSC_STATES> = describeNeuron({
  ...WITH_CURRENTS,
  states: PSC_STATES,
  define: () => adex("I_syn_ex - I_syn_in", pair(CURRENTS, "magnitude", exponential)),
});

/** AdEx with alpha-shaped currents. `I_syn_in` is a magnitude. */
export const aeif_psc_alpha: NestNeuron<typeof PSC, typeof PSC_ALPHA_STATES> = describeNeuron({
  ...WITH_CURRENTS,
  states: PSC_ALPHA_STATES,
  define: () => adex("I_syn_ex - I_syn_in", pair(CURRENTS, "magnitude", alpha)),
});

const DELTA = { ...ADEX, refractory_input: false } as const;

const KEEP = `
  V_m += where(not_refractory, kept, 0*mV)
  kept = where(not_refractory, 0*mV, kept + ${keptOfSpikes("C_m/g_L")})`;

/** AdEx whose potential jumps by a spike's weight, after the first sub-step. */
export const aeif_psc_delta: NestNeuron<typeof DELTA, typeof ADEX_STATES> = describeNeuron({
  parameters: DELTA,
  states: ADEX_STATES,
  define({ enabled }) {
    const keeps = enabled.has("refractory_input");
    const equations = `spikes : 1 (input)\n${keeps ? "kept : volt" : ""}${STEPS_LEFT.equations}`;
    const jumps = `V_m += where(not_refractory, spikes*mV, 0*mV)${keeps ? KEEP : ""}\nspikes = 0`;
    const neuron = adex("0*pA", { equations, arrival: "" }, jumps);
    return { ...neuron, reset: `${neuron.reset}\n${STEPS_LEFT.reset}` };
  },
  port: onlyReceptor({ positive: "spikes", negative: "spikes", unit: "mV" }),
  currents: ["I_stim"],
  recordables: () => ["V_m", "w"],
  check: checkAdex,
});
