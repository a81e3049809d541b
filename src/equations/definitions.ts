// What users write to define a model.

import type { QuantityLike } from "../units/internal.ts";
import type { Phase } from "./order.ts";
import type { ElementDefinition } from "./outline.ts";
import type { ReceptorDefinition } from "./receptors.ts";
import type { SettingOptions, ValueCheck } from "./setting_rules.ts";
import type { Tolerance } from "./substeps.ts";
import type { TraceDefinition } from "./traces.ts";

/** What `defineNeuron` takes. */
export interface NeuronDefinition extends ElementDefinition, SettingOptions {
  /** Differential equations, subexpressions and per-neuron values, in Brian2's syntax. */
  readonly equations: string;
  /** The condition for a spike. */
  readonly threshold?: string;
  /** The statements that a neuron runs when it has spiked. */
  readonly reset?: string;
  /**
   * A duration, or a condition that holds from the spike until it is first false. Either is read
   * anew in every step; a duration in `{ atSpike }` is worked out once for each spike. `false` is none.
   */
  readonly refractory?: QuantityLike | false | { readonly atSpike: string };
  /** The error that the method `rkf45` allows. */
  readonly tolerance?: Tolerance;
  /** The parts of a step. By default `["integrate", "threshold", "deliver", "reset"]`. */
  readonly order?: readonly Phase[];
  /** Named places for the weights that synapses send. `connect` takes such a name as `to`. */
  readonly receptors?: Readonly<Record<string, ReceptorDefinition>>;
  /** A variable that holds how many spikes, at least 1, a crossing of the threshold stands for. */
  readonly multiplicity?: string;
}

/** What `defineSynapse` takes. */
export interface SynapseDefinition extends ElementDefinition {
  /**
   * The statements that a synapse runs when a spike of its source arrives. `send(x)` adds a weight
   * to whatever the synapse is connected to.
   */
  readonly onPre?: string;
  /** The statements that a synapse runs when a spike of its target arrives. */
  readonly onPost?: string;
  /**
   * Where the delay lies. By default it is "axonal": the source's spike takes it to reach the
   * synapse. If "dendritic", as in NEST, the sent weight and the target's spike take it instead.
   */
  readonly delay?: "axonal" | "dendritic";
  /** For a dendritic synapse: traces of the target's spikes, by the names that statements read. */
  readonly history?: Readonly<Record<string, TraceDefinition>>;
  /** For a dendritic synapse: the statements for a step with `count` spikes of its modulator. */
  readonly onModulator?: string;
  /** For a dendritic synapse: statements that advance it by the time `elapsed` to its next event. */
  readonly betweenEvents?: string;
  /** Refuses the values that synapses are given, when they are connected or set. */
  readonly check?: ValueCheck;
}
