// The types of each model's parameters, which follow from its description.

import type { Tensor } from "../tensor/mod.ts";
import type { Quantity } from "../units/mod.ts";
import type * as devices from "./devices/catalogue.ts";
import type { FieldValue, WINDOW } from "./devices/device_model.ts";
import type { NeuronCatalogue } from "./models.ts";
import type { TRACE_PARAMETERS } from "./neuron_program.ts";
import type { NodeCollection } from "./node_collection.ts";
import type { NumberLike, Parameter } from "./parameters/parameter.ts";
import type * as synapses from "./synapses/catalogue.ts";

/** Numbers in NEST's unit, or with a unit of their own. */
export type NumberList = ArrayLike<NumberLike> & object | Tensor | Quantity;

/** What can be given for a parameter of nodes: one value for all, or one for each. */
export type NodeInput<Declared> = Declared extends boolean ? boolean | readonly boolean[]
  : Declared extends string ? string | readonly string[]
  : Declared extends { names: unknown } ? readonly string[] | readonly (readonly string[])[]
  : Declared extends { nodes: unknown } ? NodeCollection | readonly number[]
  : Declared extends readonly [readonly number[], string] ? NumberList | readonly NumberList[]
  : NumberLike | NumberList | Parameter;

/** What can be given for a parameter of connections. An array's shape depends on the rule. */
export type SynapseInput = NumberLike | NumberList | readonly NumberList[] | Parameter;

/** The name of a built-in model of nodes. */
export type NodeModel = keyof NeuronCatalogue | keyof typeof devices;

/** The name of a built-in synapse model. */
export type SynapseModel = keyof typeof synapses;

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

/** The parameters of the connections of a synapse model. */
export type SynapseParams<Model extends string> =
  & { readonly delay?: SynapseInput; readonly receptor_type?: SynapseInput }
  & (Model extends SynapseModel ? {
      readonly [
        Name in keyof ((typeof synapses)[Model]["parameters"] & (typeof synapses)[Model]["states"])
      ]?: SynapseInput;
    }
    : Readonly<Record<string, unknown>>);

/** A synapse model's name, or an object with its name and parameters. */
export type SynSpec<Model extends string = "static_synapse"> =
  | SynapseModel
  | OtherModel
  | { readonly synapse_model?: Model } & SynapseParams<NoInfer<Model>>;

/** What `SetDefaults` and `CopyModel` take for a model of either kind. */
export type ModelParams<Model extends string> = Model extends SynapseModel
  ? SynapseParams<Model> & {
    readonly weight_recorder?: NodeCollection;
    readonly volume_transmitter?: NodeCollection;
  }
  : NodeParams<Model>;

/** A model's defaults or a node's status, by name. */
export type StatusRecord = Record<string, unknown>;
