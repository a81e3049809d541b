// Leaky integrate-and-fire neurons with current-based synapses, integrated exactly
// (Rotter and Diesmann 1999).

import type { NeuronDefinition, Phase } from "../../equations/mod.ts";
import { below, notAbove, notNegative, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { alpha, CURRENTS, exponential, type Kinetics, pair, portBySign } from "./kinetics.ts";
import { describeNeuron, type NestNeuron, onlyReceptor, stepsOf } from "./neuron_model.ts";
import { keptOfSpikes, silentFor, STEPS_LEFT } from "./refractoriness.ts";

/** The parameters that all of this family have. */
export const MEMBRANE = {
  C_m: [250, "pF"],
  tau_m: [10, "ms"],
  E_L: [-70, "mV"],
  V_th: [-55, "mV"],
  V_reset: [-70, "mV"],
  I_e: [0, "pA"],
} as const;

/** The state that all of this family show. */
export const POTENTIAL = { V_m: [-70, "mV"] } as const;

/** Counted from rest, the potential of a silent neuron stays exactly where it is. */
export const FROM_REST = { V_m: { variable: "v", origin: "E_L" } } as const;

/** The statement that keeps the potential at or above `V_min`. */
export const LOWER_BOUND = "v = max(v, V_min - E_L)";

/** The equations of a membrane that is driven by `current` and by generators. */
export function membrane(current: string, flag = "(unless refractory)"): string {
  return `
    dv/dt = -v/tau_m + (${current} + I_e + I_stim)/C_m : volt ${flag}
    V_m = v + E_L : volt`;
}

function stepWith(...statements: string[]): Phase[] {
  return ["integrate", { run: statements.join("\n") }, "threshold", "reset", "deliver"];
}

/** A neuron whose synapses give `current`. `statements` run before the threshold test. */
export function leaky(
  current: string,
  synapses: Kinetics,
  ...statements: string[]
): NeuronDefinition {
  return {
    equations: `${membrane(current)}\n${synapses.equations}`,
    threshold: "v >= V_th - E_L",
    reset: "v = V_reset - E_L",
    refractory: silentFor("t_ref"),
    method: "exact",
    order: stepWith(synapses.arrival, ...statements),
  };
}

/** Why NEST refuses a membrane, if it does. */
export function checkMembrane(status: Status<typeof MEMBRANE>): string | undefined {
  return positive(status, "C_m", "tau_m") ?? below(status, "V_reset", "V_th");
}

const DELTA = {
  ...MEMBRANE,
  t_ref: [2, "ms"],
  V_min: [-Infinity, "mV"],
  refractory_input: false,
} as const;

const JUMPS: Kinetics = { equations: "spikes : 1 (input)", arrival: "v += spikes*mV" };

/** What arrives during the refractory period decays until its end, and is added then. */
const KEPT_JUMPS: Kinetics = {
  equations: `${JUMPS.equations}\nkept : volt`,
  arrival: `
    ${JUMPS.arrival}
    v += kept
    kept = where(not_refractory, 0*mV, kept + ${keptOfSpikes("tau_m")})`,
};

/** Each spike makes the potential jump by its weight. */
export const iaf_psc_delta: NestNeuron<typeof DELTA, typeof POTENTIAL> = describeNeuron({
  parameters: DELTA,
  states: POTENTIAL,
  relative: FROM_REST,
  define({ enabled }) {
    const neuron = leaky("0*pA", enabled.has("refractory_input") ? KEPT_JUMPS : JUMPS, LOWER_BOUND);
    return {
      ...neuron,
      equations: `${neuron.equations}\n${STEPS_LEFT.equations}`,
      reset: `${neuron.reset}\n${STEPS_LEFT.reset}`,
    };
  },
  port: onlyReceptor({ positive: "spikes", negative: "spikes", unit: "mV" }),
  currents: ["I_stim"],
  recordables: () => ["V_m"],
  check: (status) => checkMembrane(status) ?? notNegative(status, "t_ref"),
});

const SYNAPSES = { tau_syn_ex: [2, "ms"], tau_syn_in: [2, "ms"] } as const;
const TWO_CURRENTS = "I_syn_ex + I_syn_in";

const WITH_TWO_CURRENTS = {
  states: POTENTIAL,
  relative: FROM_REST,
  port: portBySign("pA"),
  currents: ["I_stim"],
  recordables: () => ["I_syn_ex", "I_syn_in", "V_m"],
};

const ALPHA = { ...MEMBRANE, ...SYNAPSES, t_ref: [2, "ms"], V_min: [-Infinity, "mV"] } as const;

/** Each spike starts an alpha-shaped current, which peaks at its weight after `tau_syn`. */
export const iaf_psc_alpha: NestNeuron<typeof ALPHA, typeof POTENTIAL> = describeNeuron({
  ...WITH_TWO_CURRENTS,
  parameters: ALPHA,
  define: () => leaky(TWO_CURRENTS, pair(CURRENTS, "signed", alpha), LOWER_BOUND),
  check: (status) =>
    checkMembrane(status) ?? positive(status, "tau_syn_ex", "tau_syn_in") ??
      notNegative(status, "t_ref"),
});

const DECAYING = pair(CURRENTS, "signed", exponential);

/** A neuron whose potential is held for `time`, whether or not it can spike meanwhile. */
function heldApart(time: string, synapses: Kinetics): NeuronDefinition {
  const neuron = leaky(TWO_CURRENTS, synapses);
  const hold = "v = where(steps_to_hold > 0, v_before, v)";
  return {
    ...neuron,
    equations: `${membrane(TWO_CURRENTS, "")}
      ${synapses.equations}
      v_before : volt
      steps_to_hold : 1`,
    reset: `${neuron.reset}\nsteps_to_hold = ${stepsOf(time)}`,
    order: [
      { run: "v_before = v" },
      ...stepWith(synapses.arrival, hold, "steps_to_hold = max(steps_to_hold - 1, 0)"),
    ],
  };
}

const EXP = {
  ...MEMBRANE,
  ...SYNAPSES,
  t_ref: [2, "ms"],
  rho: [0.01, "Hz"],
  delta: [0, "mV"],
} as const;

/** A current into receptor type 1 passes through the excitatory synapse. */
const FILTERING: Kinetics = {
  equations: DECAYING.equations,
  arrival: `I_syn_ex += (1 - exp(-dt/tau_syn_ex)) * I_filtered\n${DECAYING.arrival}`,
};

const ESCAPE_NOISE = "(delta < 1e-10*mV and v >= V_th - E_L) or " +
  "(delta > 1e-10*mV and rand() < rho*dt * exp((v - (V_th - E_L)) / delta))";

/**
 * Each spike makes a current jump by its weight and decay. With `delta` above 0 it fires at random,
 * at the rate `rho`·exp((V_m − V_th)/`delta`), and then also while it is held.
 */
export const iaf_psc_exp: NestNeuron<typeof EXP, typeof POTENTIAL> = describeNeuron({
  ...WITH_TWO_CURRENTS,
  parameters: EXP,
  switches: ["delta"],
  define: ({ enabled }) =>
    enabled.has("delta")
      ? { ...heldApart("t_ref", FILTERING), threshold: ESCAPE_NOISE, refractory: undefined }
      : leaky(TWO_CURRENTS, FILTERING),
  currents: ["I_stim", "I_filtered"],
  check: (status) =>
    checkMembrane(status) ?? positive(status, "tau_syn_ex", "tau_syn_in") ??
      notNegative(status, "t_ref", "rho", "delta"),
});

const HTUM = { ...MEMBRANE, ...SYNAPSES, t_ref_abs: [2, "ms"], t_ref_tot: [2, "ms"] } as const;

/** Held for `t_ref_abs` after a spike, and silent for `t_ref_tot` (Tsodyks, Uziel, Markram 2000). */
export const iaf_psc_exp_htum: NestNeuron<typeof HTUM, typeof POTENTIAL> = describeNeuron({
  ...WITH_TWO_CURRENTS,
  parameters: HTUM,
  define: () => ({ ...heldApart("t_ref_abs", DECAYING), refractory: silentFor("t_ref_tot") }),
  // For this one model, NEST's meters show the potential as its distance from rest.
  asMetered: (equations) => equations.replace("V_m = v + E_L", "V_m = v"),
  check: (status) =>
    checkMembrane(status) ??
      positive(status, "tau_syn_ex", "tau_syn_in", "t_ref_abs", "t_ref_tot") ??
      notAbove(status, "t_ref_abs", "t_ref_tot"),
});
