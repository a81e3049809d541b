// Leaky integrate-and-fire neurons with current-based synapses, integrated exactly
// (Rotter and Diesmann 1999).

import {
  below,
  heldFor,
  type NestNeuron,
  nestNeuron,
  notNegative,
  onlyReceptor,
  positive,
  stepsOf,
} from "../neuron_model.ts";

const MEMBRANE = {
  C_m: [250, "pF"],
  tau_m: [10, "ms"],
  t_ref: [2, "ms"],
  E_L: [-70, "mV"],
  V_th: [-55, "mV"],
  V_reset: [-70, "mV"],
  V_min: [-Infinity, "mV"],
  I_e: [0, "pA"],
} as const;

const POTENTIAL = { V_m: [-70, "mV"] } as const;

/** Counted from rest, the potential of a silent neuron stays exactly where it is. */
const FROM_REST = { V_m: { variable: "v", origin: "E_L" } };

const FIRING = {
  threshold: "v >= V_th - E_L",
  reset: "v = V_reset - E_L",
  refractory: heldFor("t_ref"),
  method: "exact",
} as const;

const DELTA = { ...MEMBRANE, refractory_input: false } as const;

/** What arrives during the refractory period decays until its end, and is added then. */
const KEEP_REFRACTORY_INPUT = `
  steps_left = ${stepsOf("t_ref")} + 1 - timestep(t - lastspike, dt)
  v += kept
  kept = where(not_refractory, 0*mV, kept + refractory_input*spikes*mV*exp(-steps_left*dt/tau_m))`;

/** Each spike makes the potential jump by its weight. */
export const iaf_psc_delta: NestNeuron<typeof DELTA, typeof POTENTIAL> = nestNeuron({
  parameters: DELTA,
  states: POTENTIAL,
  relative: FROM_REST,
  define: ({ enabled }) => ({
    ...FIRING,
    equations: `
      dv/dt = -v/tau_m + (I_e + I_stim)/C_m : volt (unless refractory)
      V_m = v + E_L : volt
      spikes : 1 (input)
      I_stim : amp (input)
      ${enabled.has("refractory_input") ? "kept : volt" : ""}`,
    order: [
      "integrate",
      { run: "v += spikes*mV" },
      ...enabled.has("refractory_input") ? [{ run: KEEP_REFRACTORY_INPUT }] : [],
      { run: "v = max(v, V_min - E_L)" },
      "threshold",
      "reset",
      "deliver",
    ],
  }),
  port: onlyReceptor({ positive: "spikes", negative: "spikes", unit: "mV" }),
  current: onlyReceptor("I_stim"),
  recordables: () => ["V_m"],
  check: (status) =>
    positive(status, "C_m", "tau_m") ?? notNegative(status, "t_ref") ??
      below(status, "V_reset", "V_th"),
});

const ALPHA = { ...MEMBRANE, tau_syn_ex: [2, "ms"], tau_syn_in: [2, "ms"] } as const;

/** Each spike starts an alpha-shaped current, which peaks at its weight after `tau_syn`. */
export const iaf_psc_alpha: NestNeuron<typeof ALPHA, typeof POTENTIAL> = nestNeuron({
  parameters: ALPHA,
  states: POTENTIAL,
  relative: FROM_REST,
  define: () => ({
    ...FIRING,
    equations: `
      dv/dt = -v/tau_m + (I_syn_ex + I_syn_in + I_e + I_stim)/C_m : volt (unless refractory)
      dI_syn_ex/dt = rise_ex - I_syn_ex/tau_syn_ex : amp
      dI_syn_in/dt = rise_in - I_syn_in/tau_syn_in : amp
      drise_ex/dt = -rise_ex/tau_syn_ex : amp/second
      drise_in/dt = -rise_in/tau_syn_in : amp/second
      V_m = v + E_L : volt
      spikes_ex : 1 (input)
      spikes_in : 1 (input)
      I_stim : amp (input)`,
    order: [
      "integrate",
      {
        run: `
          v = max(v, V_min - E_L)
          rise_ex += spikes_ex * (exp(1)*pA/tau_syn_ex)
          rise_in += spikes_in * (exp(1)*pA/tau_syn_in)`,
      },
      "threshold",
      "reset",
      "deliver",
    ],
  }),
  port: onlyReceptor({ positive: "spikes_ex", negative: "spikes_in", unit: "pA" }),
  current: onlyReceptor("I_stim"),
  recordables: () => ["I_syn_ex", "I_syn_in", "V_m"],
  check: (status) =>
    positive(status, "C_m", "tau_m", "tau_syn_ex", "tau_syn_in") ??
      notNegative(status, "t_ref") ?? below(status, "V_reset", "V_th"),
});
