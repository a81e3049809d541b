// Connections that carry a rate in every step.

import type { None } from "../schema/declarations.ts";
import type { NestSynapse } from "./synapse_model.ts";

const WEIGHT = { weight: 1 } as const;

/** The target gets the source's rate of a delay ago. */
export const rate_connection_delayed: NestSynapse<typeof WEIGHT, None> = {
  parameters: WEIGHT,
  states: {},
  carries: "rates",
};

/** The target gets the source's present rate. */
export const rate_connection_instantaneous: NestSynapse<typeof WEIGHT, None> = {
  parameters: WEIGHT,
  states: {},
  hasDelay: false,
  carries: "rates",
};
