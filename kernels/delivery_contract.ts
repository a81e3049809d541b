// The part of the backend contract that delivers a network's spikes. A plugin only finds the
// synapses of the sources that fired. Delays and what a synapse does are the library's concern.

import type { ColumnIndices } from "./event_contract.ts";
import type { ArrayOf } from "./heap.ts";
import type { Builder, Element, Expr, IrBuffer } from "./ir/mod.ts";

/** What dispatch knows of a projection. It is the same on every MPI rank. */
export interface DeliveryWork {
  /** The number of sources. */
  readonly sources: number;
  /** The number of targets. */
  readonly targets: number;
  /** The number of synapses. */
  readonly synapses: number;
  /** The shortest delay, in steps. */
  readonly minDelay: number;
  /** The longest. At arrival, each step has a search for every delay from the one to the other. */
  readonly maxDelay: number;
  /** Whether a synapse acts when a spike is sent, as in NEST, or when it arrives, as in Brian2. */
  readonly at: "send" | "arrival";
  /** Whether all synapses must act in the order of their numbers, and not only each target's. */
  readonly ordered: boolean;
}

/** The synapses that this rank stores, numbered by source and then by target. They are copies. */
export interface SynapseRows {
  /** The number of sources. */
  readonly sources: number;
  /** The number of targets. */
  readonly targets: number;
  /** Source `s` has the synapses from `indptr[s]` up to `indptr[s + 1]`. */
  readonly indptr: Uint32Array;
  /** Each synapse's target. One may stand in a row more than once. */
  readonly indices: ColumnIndices;
  /** The most threads that search at once. */
  readonly threads: number;
}

/** A plugin's own arrays, by name. */
export type DeliveryMemory = Readonly<Record<string, ArrayOf[Element]>>;

/** One thread's search for the synapses of some spikes. Every expression is a u32. */
export interface DeliverySearch {
  /** Takes the code. */
  readonly code: Builder;
  /** Where the plugin's arrays are. All threads share them. */
  readonly memory: Readonly<Record<string, IrBuffer>>;
  /** The sources that fired, in rising order. */
  readonly spikes: IrBuffer;
  /** Their number, which is at least 1. */
  readonly count: Expr;
  /** The number of this thread, from 0. */
  readonly thread: Expr;
  /** The first target of this thread. */
  readonly start: Expr;
  /** The target after its last. */
  readonly end: Expr;
  /**
   * Emits what a synapse does. It must run once for each synapse from `spikes` to this thread's
   * targets, and for those of one target in the order of their numbers. It cannot stand in a `forEach`.
   */
  act(synapse: Expr, source: Expr, target: Expr): void;
}

/** A projection as a plugin has laid it out. */
export interface LoadedRows {
  /** Arrays that are copied into the kernel's memory, and stay until the network is compiled anew. */
  readonly memory: DeliveryMemory;
  /** Emits the search. It is called several times, and must emit the same each time. */
  emit(search: DeliverySearch): void;
  /** Called at the end, with the arrays as the network's runs left them. They are only lent. */
  dispose?(memory: DeliveryMemory): void;
}

/** A backend's own way to deliver spikes in a network. */
export interface DeliveryKernels {
  /** Why it cannot serve this projection, if it cannot. */
  refuses?(work: DeliveryWork): string | undefined;
  /** Why it should get this projection, if it should. */
  claims?(work: DeliveryWork): string | undefined;
  /** Takes up a projection that it has claimed, each time that the network is compiled. */
  load(rows: SynapseRows): LoadedRows | Promise<LoadedRows>;
}
