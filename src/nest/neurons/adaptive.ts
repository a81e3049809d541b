// How NEST sets up its adaptive integrator.

import type { NeuronDefinition } from "../../equations/mod.ts";

/** A spike of an AdEx neuron takes some hundred sub-steps, and a step may hold hundreds of spikes. */
const MAX_SUBSTEPS = 200_000;

type Method = Pick<NeuronDefinition, "method" | "tolerance">;

/** The fixed tolerance of the conductance-based and Hodgkin–Huxley models. */
export const FIXED_TOLERANCE: Method = {
  method: "rkf45",
  tolerance: { absolute: 1e-3, maxSubsteps: MAX_SUBSTEPS },
};

/** The tolerance of the models that have the parameter `gsl_error_tol`. */
export const CHOSEN_TOLERANCE: Method = {
  method: "rkf45",
  tolerance: { absolute: "gsl_error_tol", ofChange: "gsl_error_tol", maxSubsteps: MAX_SUBSTEPS },
};
