// The quadratic model of Izhikevich (2003), with Euler's method.

import { describeNeuron, type NestNeuron, onlyReceptor } from "./neuron_model.ts";

const PARAMETERS = {
  a: 0.02,
  b: 0.2,
  c: [-65, "mV"],
  d: [8, "mV"],
  I_e: [0, "pA"],
  V_th: [30, "mV"],
  V_min: [-Infinity, "mV"],
  consistent_integration: true,
} as const;

const STATES = { V_m: [-65, "mV"], U_m: [-13, "mV"] } as const;

const slopeAt = (v: string): string => `0.04*${v}*${v} + 5*${v} + 140 - u + I_stim/pA + I_e/pA`;

// The model magnifies roundings, so these are statements, which are computed as they are written.
const STEP = `
  h = dt/ms
  v = V_m/mV
  u = U_m/mV
  whole = v + (h*(${slopeAt("v")}) + spikes)
  half = v + h*0.5*(${slopeAt("v")} + spikes)
  halves = half + h*0.5*(${slopeAt("half")} + spikes)
  is_consistent = consistent_integration > 0
  next_v = where(is_consistent, whole, halves)
  U_m = (u + h*a*(b*where(is_consistent, v, halves) - u)) * mV
  V_m = max(next_v*mV, V_min)`;

/**
 * A spike makes the potential jump by its weight. Without `consistent_integration` the step is that
 * of the paper's own program: two half steps of the potential, in which a weight is a current.
 */
export const izhikevich: NestNeuron<typeof PARAMETERS, typeof STATES> = describeNeuron({
  parameters: PARAMETERS,
  states: STATES,
  define: () => ({
    equations: `
      V_m : volt
      U_m : volt
      spikes : 1 (input)`,
    threshold: "V_m >= V_th",
    reset: "V_m = c; U_m += d",
    order: ["integrate", { run: STEP }, "threshold", "reset", "deliver"],
  }),
  port: onlyReceptor({ positive: "spikes", negative: "spikes", unit: "mV" }),
  currents: ["I_stim"],
  recordables: () => ["U_m", "V_m"],
});
