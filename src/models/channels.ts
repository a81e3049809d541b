// The catalogue of ion channels. `phi` speeds up the gates, and `V_sh` shifts their rates.

import { type ChannelModel, defineChannel } from "./channel.ts";
import { gate, squidPotassiumGate, squidSodiumGates } from "./gating.ts";

const SODIUM = "I = g_max*m**3*h*(E - V) : amp/meter**2";
const POTASSIUM = "I = g_max*n**4*(E - V) : amp/meter**2";
const SQUID_POTENTIAL = "V - V_sh - 45*mV";

/** The sodium channel of Hodgkin and Huxley (1952). */
export const sodiumHH1952: ChannelModel = defineChannel({
  equations: SODIUM + squidSodiumGates(SQUID_POTENTIAL, "phi"),
  parameters: { E: "50 mV", g_max: "120 mS/cm**2", phi: 1, V_sh: "-45 mV" },
  initial: { m: "m_inf", h: "h_inf" },
});

/** The potassium channel of Hodgkin and Huxley (1952). The paper has −77 mV and 36 mS/cm². */
export const potassiumHH1952: ChannelModel = defineChannel({
  equations: POTASSIUM + squidPotassiumGate(SQUID_POTENTIAL, "phi"),
  parameters: { E: "-90 mV", g_max: "10 mS/cm**2", phi: 1, V_sh: "-45 mV" },
  initial: { n: "n_inf" },
});

/** The sodium channel of Traub and Miles (1991). */
export const sodiumTM1991: ChannelModel = defineChannel({
  equations: SODIUM +
    gate(
      "m",
      "1.28/exprel((13*mV - V + V_sh)/(4*mV))",
      "1.4/exprel((V - V_sh - 40*mV)/(5*mV))",
      "phi",
    ) +
    gate(
      "h",
      "0.128*exp((17*mV - V + V_sh)/(18*mV))",
      "4/(1 + exp((40*mV - V + V_sh)/(5*mV)))",
      "phi",
    ),
  parameters: { E: "50 mV", g_max: "120 mS/cm**2", phi: 1, V_sh: "-63 mV" },
  initial: { m: "m_inf", h: "h_inf" },
});

/** The potassium channel of Traub and Miles (1991). */
export const potassiumTM1991: ChannelModel = defineChannel({
  equations: POTASSIUM +
    gate(
      "n",
      "0.16/exprel((15*mV - V + V_sh)/(5*mV))",
      "0.5*exp((10*mV - V + V_sh)/(40*mV))",
      "phi",
    ),
  parameters: { E: "-90 mV", g_max: "10 mS/cm**2", phi: 1, V_sh: "-60 mV" },
  initial: { n: "n_inf" },
});

/** A conductance that never changes. */
export const leak: ChannelModel = defineChannel({
  equations: "I = g_max*(E - V) : amp/meter**2",
  parameters: { E: "-70 mV", g_max: "0.1 mS/cm**2" },
});
