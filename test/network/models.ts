import { defineNeuron } from "../../mod.ts";

/** Adds up what it is sent. */
export const counter = defineNeuron({ equations: "x : 1" });

/** Climbs by 1 in each millisecond, and spikes on reaching its `period`. */
export const clock = defineNeuron({
  equations: "dphase/dt = 1/ms : 1",
  parameters: { period: 1 },
  threshold: "phase > period - 0.01",
  reset: "phase = 0",
});

/** The numbers of a quantity over a tensor. */
export const numbers = (value, unit = "1") => Array.from(value.toDecimal(unit).data) as number[];
