// How a projection works that acts when a spike is sent, beyond what its model says.

import type { Signals } from "./feed.ts";
import type { Slice } from "./group.ts";

/** The neurons whose spikes modulate a projection. */
export interface Modulator extends Slice {
  /** Every so many steps, all synapses are brought up to date. */
  readonly period: number;
  /**
   * If set, the sources' spikes pass in slices of so many steps, as in NEST: each slice after the
   * updates that fall into it, so that its spikes take their synapses back in time.
   */
  readonly sliceSteps?: number;
}

/** The fields of a note of a sent weight. */
export const SENT_NOTE = { step: 0, synapse: 1, weight: 2, length: 3 } as const;

/** Takes the notes of each batch, and the number of those for which there was no room. */
export type SentWatcher = (notes: Float64Array, lost: number, room: number) => void;

/** What a vocabulary decides about a projection's sending. A change needs a new revision. */
export interface Sending {
  /** The signs that a sent weight can have. With one, only its input gets a ring. */
  readonly signs: "positive" | "negative" | "any";
  /** Whether the spikes that the circuit holds back wait here too. The others are summed apart. */
  readonly waits: boolean;
  /** The step from which the time before a synapse's first spike counts, if not that of its making. */
  readonly origin?: number;
  /** Two factors for each source and step, a positive and a negative one, in place of its count. */
  readonly factors?: Signals;
  readonly modulator?: Modulator;
  readonly watcher?: SentWatcher;
}
