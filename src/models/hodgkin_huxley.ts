// Conductance-based point neurons with fixed channels.

import { defineNeuron, type NeuronModel } from "../equations/mod.ts";
import { gate, spikingOnUpstroke, squidPotassiumGate, squidSodiumGates } from "./gating.ts";

const MEMBRANE = `
    dV/dt = (gNa*m**3*h*(ENa - V) + gK*n**4*(EK - V) + gL*(EL - V) + I) / C : volt`;

/** Hodgkin and Huxley (1952), for 1 cm² of membrane. `gL` is BrainPy's; the paper has 0.3 mS. */
export const hodgkinHuxley: NeuronModel = defineNeuron(spikingOnUpstroke({
  equations: MEMBRANE + squidSodiumGates("V") + squidPotassiumGate("V"),
  // deno-fmt-ignore
  parameters: {
    ENa: "50 mV", gNa: "120 mS", EK: "-77 mV", gK: "36 mS", EL: "-54.387 mV", gL: "0.03 mS",
    V_th: "20 mV", C: "1 uF",
  },
  initial: { m: "m_inf", h: "h_inf", n: "n_inf" },
}));

/** The hippocampal interneuron of Wang and Buzsáki (1996), whose sodium activation is instant. */
export const wangBuzsaki: NeuronModel = defineNeuron(spikingOnUpstroke({
  equations: `${MEMBRANE}
    m = 1/(1 + 4*exp(-(V + 60*mV)/(18*mV))*exprel(-(V + 35*mV)/(10*mV))) : 1 (constant over dt)` +
    gate("h", "0.07*exp(-(V + 58*mV)/(20*mV))", "1/(1 + exp(-(V + 28*mV)/(10*mV)))", "phi") +
    gate("n", "0.1/exprel(-(V + 34*mV)/(10*mV))", "0.125*exp(-(V + 44*mV)/(80*mV))", "phi"),
  // deno-fmt-ignore
  parameters: {
    ENa: "55 mV", gNa: "35 mS", EK: "-90 mV", gK: "9 mS", EL: "-65 mV", gL: "0.1 mS",
    V_th: "20 mV", phi: 5, C: "1 uF",
  },
  initial: { h: 0.6, n: 0.32 },
}));

/** The barnacle muscle fibre of Morris and Lecar (1981), with an instant calcium conductance. */
export const morrisLecar: NeuronModel = defineNeuron(spikingOnUpstroke({
  equations: `
    dV/dt = (g_Ca*M*(V_Ca - V) + g_K*W*(V_K - V) + g_leak*(V_leak - V) + I) / C : volt
    dW/dt = phi*cosh((V - V3)/(2*V4)) * (W_inf - W) : 1
    M     = (1 + tanh((V - V1)/V2)) / 2             : 1 (constant over dt)
    W_inf = (1 + tanh((V - V3)/V4)) / 2             : 1`,
  // deno-fmt-ignore
  parameters: {
    V_Ca: "130 mV", g_Ca: "4.4 mS", V_K: "-84 mV", g_K: "8 mS", V_leak: "-60 mV", g_leak: "2 mS",
    C: "20 uF", V1: "-1.2 mV", V2: "18 mV", V3: "2 mV", V4: "30 mV", phi: "0.04 kHz", V_th: "10 mV",
  },
  initial: { W: 0.02 },
}));
