// Synapses without memory.

import { fraction } from "../schema/complaints.ts";
import type { None } from "../schema/declarations.ts";
import type { NestSynapse } from "./synapse_model.ts";

const WEIGHT = { weight: [1, "weight"] } as const;

/** A fixed weight. */
export const static_synapse: NestSynapse<typeof WEIGHT, None> = { parameters: WEIGHT, states: {} };

/** One fixed weight for all connections. */
export const static_synapse_hom_w: NestSynapse<typeof WEIGHT, None> = {
  ...static_synapse,
  common: ["weight"],
};

const UNRELIABLE = { weight: [1, "weight"], p_transmit: 1 } as const;

/** Passes each spike on with the probability `p_transmit`. */
export const bernoulli_synapse: NestSynapse<typeof UNRELIABLE, None> = {
  parameters: UNRELIABLE,
  states: {},
  onPre: "send(weight) if binomial(1, p_transmit) > 0",
  check: (status) => fraction(status, "p_transmit"),
};
