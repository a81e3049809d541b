// NEST counts a refractory period down from the spike, so a later change of `t_ref` leaves it be.

import { heldFor, stepsOf } from "./neuron_model.ts";

/** A definition's `refractory`: the neuron cannot spike for this time after the spike's step. */
export function silentFor(time: string): { atSpike: string } {
  return { atSpike: heldFor(time) };
}

/** The pieces of a definition that give `steps_left`: the refractory steps that have yet to end. */
export const STEPS_LEFT: { equations: string; reset: string } = {
  equations: `
    steps_held : 1
    steps_left = max(steps_held + 1 - timestep(t - lastspike, dt), 0) : 1`,
  reset: `steps_held = ${stepsOf("t_ref")}`,
};

/** What is left at the end of the refractory period of this step's spikes, for `refractory_input`. */
export function keptOfSpikes(tau: string): string {
  return `refractory_input * spikes*mV * exp(-steps_left*dt / (${tau}))`;
}
