// Hodgkin–Huxley neurons. A spike is the step after a peak of the potential, and resets nothing.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { notNegative, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { FIXED_TOLERANCE } from "./adaptive.ts";
import {
  alpha,
  CONDUCTANCES,
  CURRENTS,
  exponential,
  type Kinetics,
  pair,
  portBySign,
} from "./kinetics.ts";
import { describeNeuron, type NestNeuron } from "./neuron_model.ts";
import { silentFor } from "./refractoriness.ts";

interface Parts {
  /** The opening and closing rates of the gates, in 1/ms. Most are powers of one exponential. */
  readonly rates: string;
  readonly synapses: Kinetics;
  readonly current: string;
  /** The potential that a peak must reach. */
  readonly least: string;
}

/** The equations of `name` = scale·x/(e^x − 1), from `power` = e^x. Near 0 that would cancel. */
function linoid(name: string, scale: number, x: string, power: string): string {
  const square = `x_${name}**2`;
  const series = `1 - x_${name}/2 + ${square}*(1/12 - ${square}*(1/720 - ${square}/30240))`;
  return `x_${name} = ${x} : 1
    ${name} = ${scale} * where(${square} < 0.01, ${series}, x_${name}/(${power} - 1)) : 1`;
}

function define({ rates, synapses, current, least }: Parts): NeuronDefinition {
  return {
    ...FIXED_TOLERANCE,
    equations: `
      I_Na = g_Na * Act_m**3 * Inact_h * (E_Na - V_m) : amp
      I_K = g_K * Act_n**4 * (E_K - V_m) : amp
      dV_m/dt = (I_Na + I_K + g_L*(E_L - V_m) + ${current} + (I_stim + I_e))/C_m : volt
      dAct_m/dt = (alpha_m - (alpha_m + beta_m)*Act_m)/ms : 1
      dInact_h/dt = (alpha_h - (alpha_h + beta_h)*Inact_h)/ms : 1
      dAct_n/dt = (alpha_n - (alpha_n + beta_n)*Act_n)/ms : 1
      V_before : volt
      ${rates}
      ${synapses.equations}`,
    threshold: `V_m >= ${least} and V_before > V_m`,
    refractory: silentFor("t_ref"),
    order: [
      { run: "V_before = V_m" },
      "integrate",
      { run: synapses.arrival },
      "threshold",
      "reset",
      "deliver",
    ],
  };
}

const SQUID = {
  C_m: [100, "pF"],
  g_Na: [12000, "nS"],
  g_K: [3600, "nS"],
  g_L: [30, "nS"],
  E_Na: [50, "mV"],
  E_K: [-77, "mV"],
  E_L: [-54.402, "mV"],
  tau_syn_ex: [0.2, "ms"],
  tau_syn_in: [2, "ms"],
  t_ref: [2, "ms"],
  I_e: [0, "pA"],
} as const;

/** The gates start where they rest at −65 mV. */
const SQUID_STATES = {
  V_m: [-65, "mV"],
  Act_m: 0.05293248525724958,
  Inact_h: 0.5961207535084603,
  Act_n: 0.3176769140606974,
} as const;

function check(status: Status<typeof SQUID & typeof SQUID_STATES>): string | undefined {
  return positive(status, "C_m", "tau_syn_ex", "tau_syn_in") ??
    notNegative(status, "t_ref", "Act_m", "Inact_h", "Act_n");
}

/** The squid axon of Hodgkin and Huxley (1952), with alpha-shaped currents. */
export const hh_psc_alpha: NestNeuron<typeof SQUID, typeof SQUID_STATES> = describeNeuron({
  parameters: SQUID,
  states: SQUID_STATES,
  define: () =>
    define({
      rates: `
        u = V_m/mV : 1
        fall = exp(-(u + 65)/80) : 1
        ${linoid("alpha_m", 1, "-(u + 40)/10", "fall**8 * exp(2.5)")}
        beta_m = 4 * exp(-(u + 65)/18) : 1
        alpha_h = 0.07 * fall**4 : 1
        beta_h = 1 / (1 + fall**8 * exp(3)) : 1
        ${linoid("alpha_n", 0.1, "-(u + 55)/10", "fall**8 * exp(1)")}
        beta_n = 0.125 * fall : 1`,
      synapses: pair(CURRENTS, "signed", alpha),
      current: "I_syn_ex + I_syn_in",
      least: "0*mV",
    }),
  port: portBySign("pA"),
  currents: ["I_stim"],
  recordables: () => ["Act_m", "Act_n", "I_syn_ex", "I_syn_in", "Inact_h", "V_m"],
  check: (status) => check(status) ?? notNegative(status, "g_Na", "g_K", "g_L"),
});

const TRAUB = {
  C_m: [200, "pF"],
  g_Na: [20000, "nS"],
  g_K: [6000, "nS"],
  g_L: [10, "nS"],
  E_Na: [50, "mV"],
  E_K: [-90, "mV"],
  E_L: [-60, "mV"],
  E_ex: [0, "mV"],
  E_in: [-80, "mV"],
  V_T: [-63, "mV"],
  tau_syn_ex: [5, "ms"],
  tau_syn_in: [10, "ms"],
  t_ref: [2, "ms"],
  I_e: [0, "pA"],
} as const;

/** NEST starts the gates where they would rest 60 mV below `V_T`. */
const TRAUB_STATES = {
  V_m: [-60, "mV"],
  Act_m: 9.895563096746586e-9,
  Inact_h: 0.999999999106396,
  Act_n: 2.551577051602551e-7,
} as const;

/** The kinetics of Traub and Miles (1991), as in the benchmarks of Brette et al. (2007). */
export const hh_cond_exp_traub: NestNeuron<typeof TRAUB, typeof TRAUB_STATES> = describeNeuron({
  parameters: TRAUB,
  states: TRAUB_STATES,
  define: () =>
    define({
      rates: `
        u = (V_m - V_T)/mV : 1
        fall = exp(-u/40) : 1
        ${linoid("alpha_m", 1.28, "(13 - u)/4", "fall**10 * exp(13/4)")}
        ${linoid("beta_m", 1.4, "(u - 40)/5", "exp(-8) / fall**8")}
        alpha_h = 0.128 * exp((17 - u)/18) : 1
        beta_h = 4 / (1 + fall**8 * exp(8)) : 1
        ${linoid("alpha_n", 0.16, "(15 - u)/5", "fall**8 * exp(3)")}
        beta_n = 0.5 * fall * exp(1/4) : 1`,
      synapses: pair(CONDUCTANCES, "magnitude", exponential),
      current: "g_ex*(E_ex - V_m) + g_in*(E_in - V_m)",
      least: "V_T + 30*mV",
    }),
  port: portBySign("nS"),
  currents: ["I_stim"],
  recordables: () => ["Act_m", "Act_n", "Inact_h", "V_m", "g_ex", "g_in"],
  check,
});
