// Leaky integrate-and-fire neurons with conductance-based synapses.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { below, notNegative, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { FIXED_TOLERANCE } from "./adaptive.ts";
import {
  alpha,
  beta,
  CONDUCTANCES,
  exponential,
  type Kinetics,
  pair,
  portBySign,
} from "./kinetics.ts";
import { describeNeuron, type NestNeuron } from "./neuron_model.ts";
import { silentFor, STEPS_LEFT } from "./refractoriness.ts";

const MEMBRANE = {
  C_m: [250, "pF"],
  g_L: [16.6667, "nS"],
  E_L: [-70, "mV"],
  E_ex: [0, "mV"],
  E_in: [-85, "mV"],
  V_th: [-55, "mV"],
  V_reset: [-60, "mV"],
  t_ref: [2, "ms"],
  I_e: [0, "pA"],
} as const;

const PARAMETERS = { ...MEMBRANE, tau_syn_ex: [0.2, "ms"], tau_syn_in: [2, "ms"] } as const;
const STATES = { V_m: [-70, "mV"], g_ex: [0, "nS"], g_in: [0, "nS"] } as const;
const RISING_STATES = { ...STATES, dg_ex: [0, "nS/ms"], dg_in: [0, "nS/ms"] } as const;

const NO_ADAPTATION = { equations: "", current: "0*pA", reset: "" };

function define(synapses: Kinetics, adaptation = NO_ADAPTATION): NeuronDefinition {
  return {
    ...FIXED_TOLERANCE,
    equations: `
      V = min(V_m, V_th) : volt
      I_channels = g_L*(E_L - V) + g_ex*(E_ex - V) + g_in*(E_in - V) + ${adaptation.current} : amp
      dV_m/dt = where(not_refractory, (I_channels + (I_stim + I_e))/C_m, 0*mV/ms) : volt
      t_ref_remaining = steps_left*dt : second
      ${STEPS_LEFT.equations}
      ${synapses.equations}
      ${adaptation.equations}`,
    threshold: "V_m >= V_th",
    reset: `V_m = V_reset\n${STEPS_LEFT.reset}\n${adaptation.reset}`,
    refractory: silentFor("t_ref"),
    order: [
      "integrate",
      { run: `V_m = where(not_refractory, V_m, V_reset)\n${synapses.arrival}` },
      "threshold",
      "reset",
      "deliver",
    ],
  };
}

function checkMembrane(status: Status<typeof MEMBRANE>): string | undefined {
  return below(status, "V_reset", "V_th") ?? positive(status, "C_m") ??
    notNegative(status, "t_ref");
}

function check(status: Status<typeof PARAMETERS>): string | undefined {
  return checkMembrane(status) ?? positive(status, "tau_syn_ex", "tau_syn_in");
}

const INPUTS = { port: portBySign("nS"), currents: ["I_stim"] };
const DECAYING = pair(CONDUCTANCES, "magnitude", exponential);

/** Each spike makes a conductance jump by its weight and decay. */
export const iaf_cond_exp: NestNeuron<typeof PARAMETERS, typeof STATES> = describeNeuron({
  ...INPUTS,
  parameters: PARAMETERS,
  states: STATES,
  define: () => define(DECAYING),
  recordables: () => ["V_m", "g_ex", "g_in"],
  check,
});

/** Each spike starts an alpha-shaped conductance, which peaks at its weight after `tau_syn`. */
export const iaf_cond_alpha: NestNeuron<typeof PARAMETERS, typeof RISING_STATES> = describeNeuron({
  ...INPUTS,
  parameters: PARAMETERS,
  states: RISING_STATES,
  define: () => define(pair(CONDUCTANCES, "magnitude", alpha)),
  recordables: () => ["V_m", "g_ex", "g_in", "t_ref_remaining"],
  check,
});

const BETA = {
  ...MEMBRANE,
  tau_rise_ex: [0.2, "ms"],
  tau_decay_ex: [0.2, "ms"],
  tau_rise_in: [2, "ms"],
  tau_decay_in: [2, "ms"],
} as const;

/** Each spike starts a conductance with a rise and a decay time, which peaks at its weight. */
export const iaf_cond_beta: NestNeuron<typeof BETA, typeof RISING_STATES> = describeNeuron({
  ...INPUTS,
  parameters: BETA,
  states: RISING_STATES,
  define: () =>
    define(pair(
      CONDUCTANCES,
      "magnitude",
      (channel, _, side) => beta(channel, `tau_decay_${side}`, `tau_rise_${side}`),
    )),
  recordables: () => ["V_m", "g_ex", "g_in", "t_ref_remaining"],
  check: (status) =>
    checkMembrane(status) ??
      positive(status, "tau_rise_ex", "tau_decay_ex", "tau_rise_in", "tau_decay_in"),
});

const ADAPTING = {
  ...MEMBRANE,
  C_m: [289.5, "pF"],
  g_L: [28.95, "nS"],
  E_in: [-75, "mV"],
  V_th: [-57, "mV"],
  V_reset: [-70, "mV"],
  t_ref: [0.5, "ms"],
  tau_syn_ex: [1.5, "ms"],
  tau_syn_in: [10, "ms"],
  q_sfa: [14.48, "nS"],
  tau_sfa: [110, "ms"],
  E_sfa: [-70, "mV"],
  q_rr: [3214, "nS"],
  tau_rr: [1.97, "ms"],
  E_rr: [-70, "mV"],
} as const;

const ADAPTING_STATES = { ...STATES, g_sfa: [0, "nS"], g_rr: [0, "nS"] } as const;

/** With spike-frequency adaptation and relative refractoriness (Muller et al. 2007). */
export const iaf_cond_exp_sfa_rr: NestNeuron<typeof ADAPTING, typeof ADAPTING_STATES> =
  describeNeuron({
    ...INPUTS,
    parameters: ADAPTING,
    states: ADAPTING_STATES,
    define: () =>
      define(DECAYING, {
        equations: `
        dg_sfa/dt = -g_sfa/tau_sfa : siemens
        dg_rr/dt = -g_rr/tau_rr : siemens`,
        current: "g_sfa*(E_sfa - V) + g_rr*(E_rr - V)",
        reset: "g_sfa += q_sfa; g_rr += q_rr",
      }),
    recordables: () => ["V_m", "g_ex", "g_in", "g_rr", "g_sfa"],
    check: (status) => check(status) ?? positive(status, "tau_sfa", "tau_rr"),
  });
