// A step is a list of tasks. A backend implements each domain once, and never changes the order.

import type { NeuronPhase } from "../../equations/internal.ts";
import type { Archive } from "../state/archive.ts";
import type { Channel } from "../state/channel.ts";
import type { Drive, Probe } from "../state/circuit.ts";
import type { Signals } from "../state/feed.ts";
import type { Group, Slice } from "../state/group.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { Store } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import type { SpikePathway, StepPathway } from "./pathway.ts";

/**
 * The parts of a step, in order.
 * - "start": samples, and what they must see.
 * - "input": all that the neurons' update takes in.
 * - "neurons" and "synapses": their equations. Neurons also test their thresholds.
 * - "sent": work on a step's spikes once all threads and ranks know them, which may be steps later.
 * - "arrival": spikes act on their targets.
 * - "end": resets, and whatever else a model does after that.
 */
export const SLOTS = ["start", "input", "neurons", "synapses", "sent", "arrival", "end"] as const;

/** One of {@link SLOTS}. */
export type Slot = typeof SLOTS[number];

/** Whether one slot comes before another. */
export function isBefore(first: Slot, second: Slot): boolean {
  return SLOTS.indexOf(first) < SLOTS.indexOf(second);
}

/** The phases of a model that run together, on one side of the delivery of spikes. */
export interface NeuronPass {
  readonly group: Group;
  readonly phases: readonly NeuronPhase[];
  /** Whether this is the pass that starts the step and tests the threshold. */
  readonly opensStep: boolean;
  /** The rings of `(input)` variables that it takes in first, in order. */
  readonly intakes: readonly InputRing[];
}

/** What a task does with one neuron. */
export type NeuronBody =
  | { readonly kind: "update"; readonly pass: NeuronPass }
  | { readonly kind: "reset" }
  /** Sets states that are nearly subnormal to zero. */
  | { readonly kind: "flush" }
  | { readonly kind: "drive"; readonly drive: Drive }
  /** Zeroes a sum that is about to be formed, which may be `aside` from its variable. */
  | { readonly kind: "clear"; readonly variable: string; readonly isAside: boolean }
  /** Gives a variable the sum that was formed aside. */
  | { readonly kind: "settle"; readonly variable: string }
  /** Adds what a ring has for this step to its variable, which is no `(input)`. */
  | { readonly kind: "intake"; readonly ring: InputRing }
  | { readonly kind: "archive"; readonly archive: Archive };

/** What a task does with one synapse. */
export type SynapseBody =
  | { readonly kind: "advance" }
  /** `aside` tells for each summed variable whether its sum is formed aside. */
  | { readonly kind: "sum"; readonly aside: readonly boolean[] }
  /** Brings a modulated synapse up to date. */
  | { readonly kind: "catch up" }
  | { readonly kind: "feed"; readonly pathway: StepPathway };

/** The elements that a task visits, and what it does with each. */
export type Work =
  | { readonly domain: "neurons"; readonly slice: Slice; readonly body: NeuronBody }
  /** The neurons that have had an event in this step. */
  | {
    readonly domain: "fired";
    readonly slice: Slice;
    readonly on: Channel;
    readonly body: NeuronBody;
  }
  | { readonly domain: "synapses"; readonly synapses: Synapses; readonly body: SynapseBody }
  /** The synapses at which an event is due. */
  | { readonly domain: "rows"; readonly synapses: Synapses; readonly body: SpikePathway }
  | { readonly domain: "samples"; readonly body: Probe };

/** A variable that a task touches. A foreign one may belong to another thread or rank. */
export interface Use {
  readonly store: Store;
  readonly name: string;
  readonly isForeign: boolean;
}

/** Something that lies from `least` to `most` steps away from the task's step. */
export interface Reach<Subject> {
  readonly subject: Subject;
  readonly least: number;
  readonly most: number;
}

/** What a task reads. Threads meet, and ranks fetch, by this and by what tasks write. */
export interface Reads {
  readonly variables: readonly Use[];
  /** The past events of neurons that may be foreign. */
  readonly events?: readonly Reach<Channel>[];
  readonly signals?: readonly Reach<Signals>[];
}

/** What a task writes. */
export interface Writes {
  readonly variables: readonly Use[];
  /** The rings that it adds to, for coming steps. */
  readonly rings?: readonly Reach<InputRing>[];
}

/** One piece of a step. */
export type Task = Work & {
  readonly slot: Slot;
  /** It runs in the steps that are `offset` beyond a multiple of `every`. By default in all. */
  readonly every?: number;
  readonly offset?: number;
  readonly reads: Reads;
  readonly writes: Writes;
};

/** Whether a task has no element to visit, on any rank. */
export function isEmpty(task: Task): boolean {
  return "synapses" in task && task.synapses.total === 0;
}

/** What a task is about, for messages. */
export function subjectOf(task: Task): string {
  if (task.domain === "samples") return `a recorder of ${task.body.store.label}`;
  if ("synapses" in task) return task.synapses.label;
  return `${task.body.kind === "drive" ? "an input to " : ""}${task.slice.group.label}`;
}

/** A word for what a task does. */
export function nameOfTask(task: Task): string {
  if (task.domain === "samples") return "sample";
  return task.domain === "rows" ? task.body.trigger : task.body.kind;
}

/** Whether a task's events may wait for the next run. */
export function canWait(task: Task): boolean {
  return task.slot === "sent" && task.domain === "rows" && task.synapses.sending.waits;
}

/** The populations and projections that a task's code can name. */
export function storesOf(task: Task): Store[] {
  const store = task.domain === "samples"
    ? task.body.store
    : "synapses" in task
    ? task.synapses
    : task.slice.group;
  return store instanceof Synapses ? [store, store.pre.group, store.post.group] : [store];
}
