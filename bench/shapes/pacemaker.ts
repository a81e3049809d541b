import { defineNeuron, type NeuronModel } from "../../mod.ts";

/** Fires at about 56 Hz by itself, so that synapses have work whatever their weights. */
export const pacemaker: NeuronModel = defineNeuron({
  equations: "dv/dt = (12*mV - v)/(10*ms) : volt",
  threshold: "v > 10*mV",
  reset: "v = 0*mV",
});
