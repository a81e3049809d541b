// Integrate-and-fire neurons. They reset at the start of the step after a spike, so a recording
// shows the potential that crossed the threshold.

import { defineNeuron, type NeuronModel, type Phase } from "../equations/mod.ts";

const SOFT_RESET = "V -= V_th - V_reset";

const resetFirst = (afterIntegration: string): Phase[] => [
  "reset",
  "integrate",
  { run: afterIntegration },
  "threshold",
  "deliver",
];

/** The leaky integrate-and-fire neuron (Lapicque 1907). A spike subtracts `V_th - V_reset`. */
export const lif: NeuronModel = defineNeuron({
  equations: `
    dV/dt = (V_rest - V + R*I) / tau : volt
    I                                : amp
    jump                             : volt (input)`,
  parameters: { R: "1 ohm", tau: "5 ms", V_th: "1 mV", V_reset: "0 mV", V_rest: "0 mV" },
  threshold: "V >= V_th",
  reset: SOFT_RESET,
  method: "exponential_euler",
  order: resetFirst("V += jump"),
});

/** {@linkcode lif}, which ignores `I` and `jump` for `tau_ref` after a spike. */
export const lifRef: NeuronModel = lif.with({
  // The small part of dt keeps rounding from changing the number of steps.
  equations: `
    dV/dt = awake*(V_rest - V + R*I) / tau   : volt
    awake = t - lastspike > tau_ref - dt/1000 : boolean
    I                                        : amp
    jump                                     : volt (input)`,
  parameters: { tau_ref: "5 ms" },
  order: resetFirst("V += awake*jump"),
});

/** {@linkcode lif} with a threshold that each spike raises by `beta` (Bellec et al. 2018). */
export const adaptiveLif: NeuronModel = lif.with({
  equations: `${lif.definition.equations}
    da/dt = -a / tau_a : 1`,
  parameters: { tau_a: "100 ms", beta: "0.1 mV" },
  threshold: "V >= V_th + beta*a",
  reset: `${SOFT_RESET}; a += 1`,
});

/**
 * The adaptive exponential neuron (Brette and Gerstner 2005). `w` obeys
 * tau_w·dw/dt = a·(V − V_rest) − w, with the new `V`. With `delta_T` = 0, `V_T` is a hard threshold.
 */
export const adEx: NeuronModel = defineNeuron({
  equations: `
    dV/dt    = (V_rest - V + upstroke + R*(I - w)) / tau : volt
    upstroke = where(delta_T > 0*mV, delta_T*exp(min((V - V_T)/delta_T, 20)), 0*mV) : volt
    w        : amp
    I        : amp
    jump     : volt (input)`,
  // deno-fmt-ignore
  parameters: {
    R: "1 ohm", tau: "10 ms", tau_w: "30 ms", V_th: "-55 mV", V_reset: "-68 mV", V_rest: "-65 mV",
    V_T: "-59.9 mV", delta_T: "3.48 mV", a: "1 S", b: "1 mA",
  },
  threshold: "V >= where(delta_T > 0*mV, V_th, V_T)",
  reset: `${SOFT_RESET}; w += b`,
  method: "exponential_euler",
  initial: { V: "-65 mV" },
  // An upstroke can reach infinity within one step, and would take w with it.
  order: resetFirst(`
    V = min(V, V_th + (V_th - V_reset)/2) + jump
    w -= (a*(V - V_rest) - w) * expm1(-dt/tau_w)`),
});

/**
 * Izhikevich (2003), with the regular-spiking parameters. `u` obeys du/dt = a·(b·V − u), with the
 * new `V`, as in the paper's program.
 */
export const izhikevich: NeuronModel = defineNeuron({
  equations: `
    dV/dt = (0.04*V**2/mV + 5*V + 140*mV)/ms - u + I : volt
    u    : volt/second
    I    : volt/second
    jump : volt (input)`,
  parameters: { a: "0.02 kHz", b: "0.2 kHz", c: "-65 mV", d: "8 mV/ms", V_th: "30 mV" },
  threshold: "V >= V_th",
  reset: "V = c; u += d",
  method: "exponential_euler",
  initial: { V: "-65 mV" },
  order: resetFirst("V += jump; u -= (b*V - u) * expm1(-a*dt)"),
});

/** A neuron of the catalogue whose spike sets `V` to `V_reset`, and keeps none of the overshoot. */
export function withHardReset(model: NeuronModel): NeuronModel {
  const reset = model?.definition?.reset;
  if (reset?.includes(SOFT_RESET)) {
    return model.with({ reset: reset.replace(SOFT_RESET, "V = V_reset") });
  }
  throw new TypeError(`withHardReset expects a neuron model whose reset has "${SOFT_RESET}".`);
}
