// The ways on which a projection carries events and values from its sources to its targets.

import type { Assignment, Send, Sink, VariableReference } from "../../equations/internal.ts";
import type { Channel } from "../state/channel.ts";
import type { Feed } from "../state/feed.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { Delays, Synapses } from "../state/synapses.ts";

/** An end of a synapse. */
export type End = "pre" | "post";

/**
 * The events of the steps from `since` up to `until`, and the steps until a synapse acts on one.
 */
export interface Traffic {
  readonly since: number;
  readonly until?: number;
  readonly delays: Delays;
}

/** Synapses that answer the events of one of their ends. */
export interface SpikePathway {
  readonly synapses: Synapses;
  readonly on: Channel;
  readonly from: End;
  /**
   * At "arrival" a synapse acts after its delay, and changes its target's columns, as in Brian2. At
   * "send" it acts at once, and leaves its weight in a ring, as in NEST.
   */
  readonly at: "send" | "arrival";
  /** The model's name for the statements. */
  readonly trigger: "onPre" | "onPost";
  readonly body: readonly (Assignment | Send)[];
  /** Oldest first. */
  readonly traffic: readonly Traffic[];
  /** Set if it does not take the events of its own step, but those of so many before. */
  readonly sliceSteps?: number;
}

/** Synapses that leave something in rings in every step. */
export interface StepPathway {
  readonly synapses: Synapses;
  readonly on: "step";
  readonly at: "send";
  readonly body: Feed;
}

/** A way through a projection. */
export type Pathway = SpikePathway | StepPathway;

const AT_ONCE: Delays = { min: 0, max: 0 };

function spikePathways(synapses: Synapses): SpikePathway[] {
  const { program: { onPre, onPost, dendritic }, epochs, since, sending } = synapses;
  const pathway = (
    from: End,
    at: SpikePathway["at"],
    body: SpikePathway["body"],
    traffic: readonly Traffic[],
  ): SpikePathway => ({
    synapses,
    on: synapses[from].group.spikes,
    from,
    at,
    trigger: from === "pre" ? "onPre" : "onPost",
    body,
    traffic,
    sliceSteps: at === "send" ? sending.modulator?.sliceSteps : undefined,
  });
  if (dendritic) return [pathway("pre", "send", dendritic.passage, [{ since, delays: AT_ONCE }])];
  const pathways: SpikePathway[] = [];
  if (onPre.length > 0) {
    const traffic = epochs.map(({ since, delays }, at) => ({
      since,
      delays,
      until: epochs[at + 1]?.since,
    }));
    pathways.push(pathway("pre", "arrival", onPre, traffic));
  }
  if (onPost.length > 0) {
    pathways.push(pathway("post", "arrival", onPost, [{ since: 0, delays: AT_ONCE }]));
  }
  return pathways;
}

/** The pathways of a projection as it stands. */
export function pathwaysOf(synapses: Synapses): Pathway[] {
  const { feed, program: { continuous: terms } } = synapses;
  const feeds: Feed[] = feed ? [feed] : terms.length > 0 ? [{ kind: "terms", terms }] : [];
  return [
    ...feeds.map((body): Pathway => ({ synapses, on: "step", at: "send", body })),
    ...spikePathways(synapses),
  ];
}

/**
 * The ring that a projection's weights for a sink go to, or those for positive and negative ones.
 */
export function ringsOfSink({ post, sending }: Synapses, sink: Sink): InputRing[] {
  const { positive, negative = positive } = sink;
  const names = { positive: [positive], negative: [negative], any: [positive, negative] };
  // Spikes that can wait for a run change their place in the order of sums. The rest must keep its.
  return [...new Set(names[sending.signs])].map((name) => post.group.ring(name, !sending.waits));
}

/** The ring of each term. */
export function ringsOfTerms({ post }: Synapses, terms: readonly Assignment[]): InputRing[] {
  return terms.map(({ target }) => post.group.ring((target.reference as VariableReference).name));
}
