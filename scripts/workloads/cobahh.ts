// The network of Hodgkin–Huxley neurons, benchmark 3 of Brette et al. (2007).

import {
  defineNeuron,
  fixedOutdegree,
  type Network,
  type NeuronModel,
  type Population,
} from "../../mod.ts";

/** The channels are Traub and Miles' (1991), with `x` the voltage above their threshold. */
export const cobahhNeuron: NeuronModel = defineNeuron({
  equations: `
    dv/dt  = (10*nS*(-60*mV - v) - ge*v + gi*(-80*mV - v) + I_Na + I_K) / (200*pF) : volt
    I_Na   = 20*uS * m**3 * h * (50*mV - v) : amp
    I_K    = 6*uS * n**4 * (-90*mV - v)     : amp
    x      = v/mV + 63 : 1
    dm/dt  = (1.28/exprel((13 - x)/4)*(1 - m) - 1.4/exprel((x - 40)/5)*m) / ms    : 1
    dh/dt  = (0.128*exp((17 - x)/18)*(1 - h) - 4/(1 + exp((40 - x)/5))*h) / ms    : 1
    dn/dt  = (0.16/exprel((15 - x)/5)*(1 - n) - 0.5*exp((10 - x)/40)*n) / ms      : 1
    dge/dt = -ge / (5*ms)  : siemens
    dgi/dt = -gi / (10*ms) : siemens`,
  threshold: "v > -20*mV",
  refractory: "3*ms",
  method: "exponential_euler",
});

/** Adds 4,000 × `scale` neurons and their synapses to a network. The first 80% are excitatory. */
export function buildCobahh(net: Network, scale = 1): Population {
  const cells = net.population(cobahhNeuron, Math.round(4000 * scale), {
    v: "(-65 + 5*randn())*mV",
    ge: "(40 + 15*randn())*nS",
    gi: "(200 + 120*randn())*nS",
  });
  const excitatory = Math.round(0.8 * cells.size);
  const rule = fixedOutdegree(80);
  net.connect(cells.slice(0, excitatory), cells, { rule, to: "ge", weight: "6 nS" });
  net.connect(cells.slice(excitatory), cells, { rule, to: "gi", weight: "67 nS" });
  return cells;
}
