// The thalamocortical neuron of Hill and Tononi (2005). Its conductances have no unit, so its
// currents are potentials.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { below, notNegative, positive } from "../schema/complaints.ts";
import { FIXED_TOLERANCE } from "./adaptive.ts";
import { beta, joined, numberedPorts } from "./kinetics.ts";
import { describeNeuron, type NestNeuron } from "./neuron_model.ts";
import { silentFor } from "./refractoriness.ts";

// deno-fmt-ignore
const PARAMETERS = {
  E_Na: [30, "mV"], E_K: [-90, "mV"], g_NaL: 0.2, g_KL: 1, tau_m: [16, "ms"],
  theta_eq: [-51, "mV"], tau_theta: [2, "ms"], tau_spike: [1.75, "ms"], t_ref: [2, "ms"],
  g_peak_AMPA: 0.1, E_rev_AMPA: [0, "mV"],
  tau_rise_AMPA: [0.5, "ms"], tau_decay_AMPA: [2.4, "ms"],
  g_peak_NMDA: 0.075, E_rev_NMDA: [0, "mV"],
  tau_rise_NMDA: [4, "ms"], tau_decay_NMDA: [40, "ms"],
  V_act_NMDA: [-25.57, "mV"], S_act_NMDA: [0.081, "1/mV"], instant_unblock_NMDA: false,
  tau_Mg_fast_NMDA: [0.68, "ms"], tau_Mg_slow_NMDA: [22.7, "ms"],
  g_peak_GABA_A: 0.33, E_rev_GABA_A: [-70, "mV"],
  tau_rise_GABA_A: [1, "ms"], tau_decay_GABA_A: [7, "ms"],
  g_peak_GABA_B: 0.0132, E_rev_GABA_B: [-90, "mV"],
  tau_rise_GABA_B: [60, "ms"], tau_decay_GABA_B: [200, "ms"],
  g_peak_NaP: 1, E_rev_NaP: [30, "mV"], N_NaP: 3,
  g_peak_KNa: 1, E_rev_KNa: [-90, "mV"], tau_D_KNa: [1250, "ms"],
  g_peak_T: 1, E_rev_T: [0, "mV"], N_T: 2,
  g_peak_h: 1, E_rev_h: [-40, "mV"],
  voltage_clamp: false,
} as const;

const STATES = { V_m: [-70, "mV"], theta: [-51, "mV"] } as const;

const RECEPTORS = ["AMPA", "NMDA", "GABA_A", "GABA_B"] as const;

/** The parameters that the gates' resting values read. */
const OF_GATES = ["S_act_NMDA", "V_act_NMDA", "tau_D_KNa"] as const;

/** Something for each of the variables that keep those from one change to the next. */
function remembered<Value>(of: (name: typeof OF_GATES[number]) => Value): Record<string, Value> {
  return Object.fromEntries(OF_GATES.map((name) => [`${name}_before`, of(name)]));
}

const logistic = (x: string): string => `1 / (1 + exp(-(${x})))`;

/** Where each gate comes to rest at a potential. `suffix` follows each parameter's name. */
function restingGates(V: string, suffix = ""): Record<string, string> {
  const unblocked = logistic(`S_act_NMDA${suffix}*(${V} - V_act_NMDA${suffix})`);
  return {
    m_fast: unblocked,
    m_slow: unblocked,
    m_h: logistic(`-(${V}/mV + 75)/5.5`),
    m_T: logistic(`(${V}/mV + 59)/6.2`),
    h_T: logistic(`-(${V}/mV + 83)/4`),
    D_KNa: `tau_D_KNa${suffix} * 0.025/ms * ${logistic(`(${V}/mV + 10)/5`)} + 0.001`,
  };
}

/** The intrinsic currents at a potential, under names that end in `suffix`. */
function intrinsicCurrents(V: string, suffix = ""): string {
  return `
    I_NaP${suffix} = g_peak_NaP * (${logistic(`(${V}/mV + 55.7)/7.7`)})**N_NaP
                     * (E_rev_NaP - ${V}) : volt
    I_KNa${suffix} = g_peak_KNa / (1 + scarcity**3 * sqrt(scarcity)) * (E_rev_KNa - ${V}) : volt
    I_T${suffix} = g_peak_T * m_T**N_T * h_T * (E_rev_T - ${V}) : volt
    I_h${suffix} = g_peak_h * m_h * (E_rev_h - ${V}) : volt`;
}

/** The part of the NMDA channels that magnesium leaves open. It blocks them at once. */
function unblockedAt(V: string): string {
  const limit = restingGates(V).m_fast;
  const fast = `(0.51 - 0.0028*${V}/mV)`;
  return `where(instant_unblock_NMDA > 0, ${limit},
    ${fast} * min(${limit}, m_fast) + (1 - ${fast}) * min(${limit}, m_slow))`;
}

function define(): NeuronDefinition {
  const synapses = joined(RECEPTORS.map((receptor, k) => {
    const name = receptor === "NMDA" ? "g_bound" : `g_${receptor}`;
    const channel = {
      name,
      unit: "1",
      input: `spikes_${k + 1}`,
      gain: `g_peak_${receptor}`,
    } as const;
    return beta(channel, `tau_rise_${receptor}`, `tau_decay_${receptor}`);
  }));
  const rest = restingGates("V");
  // Meters show the intrinsic currents as they were before a spike at the very end of the step.
  const afterSubstep = `
    V_m = V
    V_seen = V
    m_fast = min(${rest.m_fast}, m_fast)
    m_slow = min(${rest.m_slow}, m_slow)`;
  return {
    ...FIXED_TOLERANCE,
    equations: `
      V = where(voltage_clamp > 0, V_clamp, V_m) : volt
      u = V/mV : 1
      I_leak = g_NaL*(E_Na - V) + g_KL*(E_K - V) : volt
      I_syn = g_AMPA*(E_rev_AMPA - V) + g_bound * ${unblockedAt("V")} * (E_rev_NMDA - V)
              + g_GABA_A*(E_rev_GABA_A - V) + g_GABA_B*(E_rev_GABA_B - V) : volt
      dV_m/dt = (I_leak + I_syn + I_NaP_now + I_KNa_now + I_T_now + I_h_now + I_stim*mV/pA)/tau_m
                + where(not_refractory, 0*mV, E_K - V)/tau_spike : volt
      dtheta/dt = (theta_eq - theta)/tau_theta : volt
      dm_fast/dt = max(${rest.m_fast} - m_fast, 0)/tau_Mg_fast_NMDA : 1
      dm_slow/dt = max(${rest.m_slow} - m_slow, 0)/tau_Mg_slow_NMDA : 1
      dD_KNa/dt = (${rest.D_KNa} - D_KNa)/tau_D_KNa : 1
      dm_T/dt = (${rest.m_T} - m_T)
                / ((0.22/(exp(-(u + 132)/16.7) + exp((u + 16.8)/18.2)) + 0.13)*ms) : 1
      dh_T/dt = (${rest.h_T} - h_T)
                / ((8.2 + (56.6 + 0.27*exp((u + 115.2)/5))/(1 + exp((u + 86)/3.2)))*ms) : 1
      dm_h/dt = (${rest.m_h} - m_h) * (exp(-14.59 - 0.086*u) + exp(-1.87 + 0.0701*u))/ms : 1
      scarcity = 0.25/D_KNa : 1
      g_NMDA = g_bound * ${unblockedAt("V_m")} : 1
      V_clamp : volt (constant)
      S_act_NMDA_before : 1/volt (constant)
      V_act_NMDA_before : volt (constant)
      tau_D_KNa_before : second (constant)
      V_seen : volt
      ${intrinsicCurrents("V", "_now")}
      ${intrinsicCurrents("V_seen")}
      ${synapses.equations}`,
    initial: { V_clamp: "-70*mV", ...restingGates("(-70*mV)") },
    threshold: "V_m >= theta",
    reset: "V_m = E_Na; theta = E_Na",
    refractory: silentFor("t_ref"),
    order: [
      { integrate: [{ run: afterSubstep }, "threshold", "reset"] },
      { run: synapses.arrival },
      "deliver",
    ],
  };
}

/**
 * A spike sets the potential and the threshold to `E_Na`, and a potassium current brings them back.
 * Setting `equilibrate` to true puts the gates where they rest at `V_m`. As in NEST, that
 * goes by the parameters from before the same call.
 */
export const ht_neuron: NestNeuron<typeof PARAMETERS, typeof STATES> = describeNeuron({
  parameters: PARAMETERS,
  states: STATES,
  define,
  commands: { equilibrate: restingGates("V_m", "_before") },
  port: (receptor) => numberedPorts("1", "signed")(receptor, RECEPTORS.length),
  currents: ["I_stim"],
  // deno-fmt-ignore
  recordables: () => [
    "I_KNa", "I_NaP", "I_T", "I_h", "V_m", "g_AMPA", "g_GABA_A", "g_GABA_B", "g_NMDA", "theta",
  ],
  adjust: ({ V_m }, _, previous) => ({ V_clamp: V_m, ...remembered((name) => previous[name]) }),
  afterSet: { V_clamp: "V_m", ...remembered((name) => name) },
  readOnly: () => ({
    receptor_types: Object.fromEntries(RECEPTORS.map((name, k) => [name, k + 1])),
  }),
  check: (status) =>
    notNegative(status, "g_NaL", "g_KL", "t_ref", "S_act_NMDA") ??
      notNegative(status, "g_peak_NaP", "g_peak_KNa", "g_peak_T", "g_peak_h") ??
      positive(status, "tau_m", "tau_theta", "tau_spike", "tau_D_KNa", "tau_Mg_fast_NMDA") ??
      below(status, "tau_Mg_fast_NMDA", "tau_Mg_slow_NMDA") ??
      RECEPTORS.map((name) =>
        notNegative(status, `g_peak_${name}`) ?? positive(status, `tau_rise_${name}`) ??
          below(status, `tau_rise_${name}`, `tau_decay_${name}`)
      ).find(Boolean),
});
