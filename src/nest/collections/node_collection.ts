// The type of a node collection, and those of each model's parameters, which follow from its
// description. A collection is itself the value of some parameters.

import type { Tensor } from "../../tensor/mod.ts";
import type { Quantity } from "../../units/mod.ts";
import type { FieldValue, WINDOW } from "../devices/device_model.ts";
import type { Events } from "../devices/event_log.ts";
import type { NeuronCatalogue } from "../kernel/models.ts";
import type { TRACE_PARAMETERS } from "../neurons/neuron_program.ts";
import type { NumberLike, Parameter } from "../parameters/parameter.ts";
import type * as devices from "../devices/catalogue.ts";

/** Numbers in NEST's unit, or with a unit of their own. */
export type NumberList = ArrayLike<NumberLike> & object | Tensor | Quantity;

/** What can be given for a parameter of nodes: one value for all, or one for each. */
export type NodeInput<Declared> = Declared extends boolean ? boolean | readonly boolean[]
  : Declared extends string ? string | readonly string[]
  : Declared extends { names: unknown } ? readonly string[] | readonly (readonly string[])[]
  : Declared extends { nodes: unknown } ? NodeCollection | readonly number[]
  : Declared extends readonly [readonly number[], string] ? NumberList | readonly NumberList[]
  : NumberLike | NumberList | Parameter;

/** The name of a built-in model of nodes. */
export type NodeModel = keyof NeuronCatalogue | keyof typeof devices;

/** The name of a copied or registered model: any string, without hiding the built-in names. */
export type OtherModel = string & Record<never, never>;

/**
 * What all models of a kind have.
 * @internal
 */
export type SharedFields = { neurons: typeof TRACE_PARAMETERS; devices: typeof WINDOW };

/** Each parameter of a built-in model of nodes, with its default and unit. */
export type NodeFields<Model extends string> = Model extends keyof NeuronCatalogue ?
    & NeuronCatalogue[Model]["parameters"]
    & NeuronCatalogue[Model]["states"]
    & SharedFields["neurons"]
    & (Model extends "ht_neuron" ? { equilibrate: boolean } : unknown)
  : Model extends keyof typeof devices
    ? (typeof devices)[Model]["parameters"] & SharedFields["devices"] & {
      label: string;
      record_to: string;
      file_extension: string;
      precision: 3;
    }
  : never;

/** The parameters of a model of nodes. Those of a copied or registered model are checked at run time. */
export type NodeParams<Model extends string> = Model extends NodeModel
  ? { readonly [Name in keyof NodeFields<Model>]?: NodeInput<NodeFields<Model>[Name]> }
  : Readonly<Record<string, unknown>>;

/** What one node has under a name. */
export type NodeValue<Model extends string, Name extends string> = Name extends
  "global_id" | "t_spike" ? number
  : Name extends "model" ? string
  : Name extends "recordables" ? string[]
  : Name extends "histogram" | "count_histogram" ? number[]
  : Name extends "receptor_types" ? Record<string, number>
  : Model extends NodeModel
    ? Name extends keyof NodeFields<Model> ? FieldValue<NodeFields<Model>[Name]>
    : unknown
  : unknown;

/** A model's defaults or a node's status, by name. */
export type StatusRecord = Record<string, unknown>;

/** As in PyNEST, one node answers with its value, and several with an array. */
export type PerNode<Value, IsSingle extends boolean> = IsSingle extends true ? Value : Value[];

/** Distinct nodes in ascending order of their ids. `IsSingle` is true where it is known to be one. */
export interface NodeCollection<Model extends string = string, IsSingle extends boolean = boolean>
  extends Iterable<NodeCollection<Model, true>> {
  /** The number of nodes. */
  readonly length: number;
  /** The events of a collection that is one recorder. */
  readonly events: Events;
  /** The ids. */
  tolist(): number[];
  /** Python's `nodes[index]`. A negative index counts from the end. */
  at(index: number): NodeCollection<Model, true>;
  /** Python's `nodes[start:end:step]`. */
  slice(start?: number, end?: number, step?: number): NodeCollection<Model>;
  /** Python's `nodes + others`. No node may be in two of them. */
  concat<Other extends string>(...others: NodeCollection<Other>[]): NodeCollection<Model | Other>;
  /** Python's `id in nodes`. */
  includes(id: number): boolean;
  /** The position of a node, or −1. */
  indexOf(id: number): number;
  /** A recorder's events. */
  get(name: "events"): PerNode<Events, IsSingle>;
  /** One array of a recorder's events. */
  get(name: "events", column: string): PerNode<Float64Array, IsSingle>;
  /** A parameter or state. */
  get<Name extends string>(name: Name): PerNode<NodeValue<Model, Name>, IsSingle>;
  /** Several of them, or all, by name. */
  get(names?: readonly string[]): StatusRecord;
  /** Sets parameters and states, from one object or from one for each node. It sets all or nothing. */
  set(params: NodeParams<Model> | readonly NodeParams<Model>[]): void;
}
