// A strategy finds the synapses of a pathway at which an event is due. What they do is not its
// concern. Each target must get its events in order of the step that they were sent in, and then of
// source, so that every strategy, on any number of threads, gives the same bits.

import type { Buffers } from "../../lowering/buffers.ts";
import type { SpikeCode } from "../../lowering/spike_code.ts";
import type { StepTarget } from "../../lowering/step_target.ts";
import type { Errands } from "../../plan/errands.ts";
import type { SpikePathway } from "../../tasks/pathway.ts";
import type { Likeness } from "../job.ts";
import type { Partition } from "../partition.ts";
import type { SpikeLists } from "../spike_lists.ts";

/** What strategies work with. */
export interface Tools {
  readonly buffers: Buffers;
  readonly errands: Errands;
  readonly partition: Partition;
  readonly lists: SpikeLists;
}

/** A strategy at work on one pathway. */
export interface Delivery {
  /** Emits the search among one thread's synapses for the step `target.step`. */
  emit(target: StepTarget, spikes: SpikeCode): void;
  /** Emits work on the events of `target.step`, once all threads can see them. */
  emitSent?(target: StepTarget): void;
  /** What its code depends on besides the projection. Without this it is written for each. */
  likeness?(): Likeness | undefined;
  /** Runs on the host before each batch. */
  prepare?(): void;
  /** Drops what it knows of coming steps, after the circuit's time has jumped. */
  forget?(): void;
}

/** A way to deliver. */
export interface Strategy {
  readonly name: string;
  /** Why it suits a pathway, if it does. */
  applies(pathway: SpikePathway): string | undefined;
  start(pathway: SpikePathway, tools: Tools): Delivery;
}
