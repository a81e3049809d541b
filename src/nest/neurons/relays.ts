// Nodes that pass on the spikes that reach them.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { positive } from "../schema/complaints.ts";
import type { None } from "../schema/declarations.ts";
import { type NestNeuron, onlyReceptor, type Port } from "./neuron_model.ts";

const RELAY: NeuronDefinition = {
  equations: `
    spikes : 1 (input)
    count  : 1`,
  threshold: "count > 0",
  order: ["integrate", { run: "count = spikes" }, "threshold", "reset", "deliver"],
};

const COUNTING: Port = { positive: "spikes", negative: "spikes", unit: "spikes" };

/** Repeats each spike at receptor type 0, whatever its weight, and ignores those at type 1. */
export const parrot_neuron: NestNeuron<None, None> = {
  parameters: {},
  states: {},
  unsupported: { flush_event_send_interval: Infinity },
  define: () => RELAY,
  multiplicity: "count",
  port: (receptor) => [COUNTING, null][receptor],
  recordables: () => [],
};

const TRANSMITTER = { deliver_interval: [1, "count"] } as const;

/** Collects a neuromodulator's spikes for synapses (Potjans, Morrison and Diesmann 2010). */
export const volume_transmitter: NestNeuron<typeof TRANSMITTER, None> = {
  parameters: TRANSMITTER,
  states: {},
  define: () => RELAY,
  multiplicity: "count",
  port: onlyReceptor(COUNTING),
  recordables: () => [],
  check: (status) => positive(status, "deliver_interval"),
};

/** The steps from one delivery of a volume transmitter to the next. */
export function deliveryPeriod(deliverInterval: number, minDelaySteps: number): number {
  return deliverInterval * minDelaySteps;
}
