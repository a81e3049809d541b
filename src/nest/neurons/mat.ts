// Neurons that are never reset, and whose threshold adapts on several time scales.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { distinct, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { FROM_REST, membrane, POTENTIAL } from "./iaf_psc.ts";
import { CURRENTS, exponential, pair, portBySign } from "./kinetics.ts";
import { describeNeuron, type NestNeuron } from "./neuron_model.ts";
import { silentFor } from "./refractoriness.ts";

const MAT2 = {
  C_m: [100, "pF"],
  tau_m: [5, "ms"],
  t_ref: [2, "ms"],
  E_L: [-70, "mV"],
  I_e: [0, "pA"],
  tau_syn_ex: [1, "ms"],
  tau_syn_in: [3, "ms"],
  tau_1: [10, "ms"],
  tau_2: [200, "ms"],
  alpha_1: [37, "mV"],
  alpha_2: [2, "mV"],
  omega: [-51, "mV"],
} as const;

const STATES = { ...POTENTIAL, V_th_alpha_1: [0, "mV"], V_th_alpha_2: [0, "mV"] } as const;

/** `extra` is a further part of the threshold, which `equations` give. */
function define(extra = "0*mV", equations = ""): NeuronDefinition {
  const synapses = pair(CURRENTS, "signed", exponential);
  return {
    equations: `${membrane("I_syn_ex + I_syn_in", "")}
      ${synapses.equations}
      dV_th_alpha_1/dt = -V_th_alpha_1/tau_1 : volt
      dV_th_alpha_2/dt = -V_th_alpha_2/tau_2 : volt
      v_th = omega - E_L + V_th_alpha_2 + V_th_alpha_1 + ${extra} : volt
      V_th = v_th + E_L : volt
      ${equations}`,
    threshold: "v >= v_th",
    reset: "V_th_alpha_1 += alpha_1; V_th_alpha_2 += alpha_2",
    refractory: silentFor("t_ref"),
    method: "exact",
    order: ["integrate", { run: synapses.arrival }, "threshold", "reset", "deliver"],
  };
}

function check(status: Status<typeof MAT2>): string | undefined {
  return positive(status, "C_m", "tau_m", "tau_syn_ex", "tau_syn_in", "t_ref", "tau_1", "tau_2") ??
    distinct(status, "tau_m", "tau_syn_ex", "tau_syn_in");
}

const SHARED = { relative: FROM_REST, port: portBySign("pA"), currents: ["I_stim"] };

/** The multi-timescale adaptive threshold model (Kobayashi, Tsubo and Shinomoto 2009). */
export const mat2_psc_exp: NestNeuron<typeof MAT2, typeof STATES> = describeNeuron({
  ...SHARED,
  parameters: MAT2,
  states: STATES,
  define: () => define(),
  recordables: () => ["V_m", "V_th"],
  readOnly: (status) => ({ V_th: status.omega + status.V_th_alpha_1 + status.V_th_alpha_2 }),
  check,
});

const AMAT2 = {
  ...MAT2,
  C_m: [200, "pF"],
  tau_m: [10, "ms"],
  alpha_1: [10, "mV"],
  alpha_2: [0, "mV"],
  omega: [-65, "mV"],
  beta: [0, "1/ms"],
  tau_v: [5, "ms"],
} as const;

const AMAT2_STATES = { ...STATES, V_th_v: [0, "mV"] } as const;

/** Its threshold also follows the slope of the potential (Yamauchi, Kim and Shinomoto 2011). */
export const amat2_psc_exp: NestNeuron<typeof AMAT2, typeof AMAT2_STATES> = describeNeuron({
  ...SHARED,
  parameters: AMAT2,
  states: AMAT2_STATES,
  define: () =>
    define(
      "V_th_v",
      `slope = -v/tau_m + (I_syn_ex + I_syn_in + I_e + I_stim)/C_m : volt/second
      ddV_th_v/dt = beta*slope - dV_th_v/tau_v : volt/second
      dV_th_v/dt = dV_th_v - V_th_v/tau_v : volt`,
    ),
  recordables: () => ["I_syn_ex", "I_syn_in", "V_m", "V_th", "V_th_v"],
  readOnly: (status) => ({
    V_th: status.omega + status.V_th_alpha_1 + status.V_th_alpha_2 + status.V_th_v,
  }),
  check: (status) =>
    check(status) ?? positive(status, "tau_v") ??
      distinct(status, "tau_v", "tau_m", "tau_syn_ex", "tau_syn_in"),
});
