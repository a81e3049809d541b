// What the conductance-based neurons and the channels have in common.

import type { NeuronDefinition } from "../equations/mod.ts";

/** The equations of a gate `x` with the rates `alpha_x` and `beta_x`, given in 1/ms. */
export function gate(x: string, alpha: string, beta: string, speed = "1"): string {
  return `
    d${x}/dt = ${speed}*(alpha_${x}*(1 - ${x}) - beta_${x}*${x}) : 1
    alpha_${x} = (${alpha}) / ms : hertz
    beta_${x} = (${beta}) / ms : hertz
    ${x}_inf = alpha_${x} / (alpha_${x} + beta_${x}) : 1`;
}

/** Hodgkin and Huxley's sodium gates, of the potential `v`. `exprel` is finite where x/(e^x − 1) is 0/0. */
export function squidSodiumGates(v: string, speed?: string): string {
  return gate("m", `1/exprel(-(${v} + 40*mV)/(10*mV))`, `4*exp(-(${v} + 65*mV)/(18*mV))`, speed) +
    gate("h", `0.07*exp(-(${v} + 65*mV)/(20*mV))`, `1/(1 + exp(-(${v} + 35*mV)/(10*mV)))`, speed);
}

/** Hodgkin and Huxley's potassium gate, of the potential `v`. */
export function squidPotassiumGate(v: string, speed?: string): string {
  const alpha = `0.1/exprel(-(${v} + 55*mV)/(10*mV))`;
  return gate("n", alpha, `0.125*exp(-(${v} + 65*mV)/(80*mV))`, speed);
}

/** A neuron that is never reset, and spikes when `V` crosses `V_th` upwards. */
export function spikingOnUpstroke(definition: NeuronDefinition, jump = "jump"): NeuronDefinition {
  return {
    method: "exponential_euler",
    ...definition,
    equations: `${definition.equations}
    I     : amp
    jump  : volt (input)
    V_old : volt`,
    threshold: "V >= V_th and V_old < V_th",
    initial: { V: "-65 mV", ...definition.initial, V_old: "V" },
    // V_old is taken before spikes arrive, so one that lifts V over V_th still counts as a crossing.
    order: [
      "integrate",
      { run: `V += ${jump}` },
      "threshold",
      { run: "V_old = V" },
      "deliver",
      "reset",
    ],
  };
}
