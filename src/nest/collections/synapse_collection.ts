// The type of a synapse collection, and those of each synapse model's parameters.

import type { NumberLike, Parameter } from "../parameters/parameter.ts";
import type {
  NodeCollection,
  NodeParams,
  NumberList,
  OtherModel,
  StatusRecord,
} from "./node_collection.ts";
import type * as synapses from "../synapses/catalogue.ts";

/** What can be given for a parameter of connections. An array's shape depends on the rule. */
export type SynapseInput = NumberLike | NumberList | readonly NumberList[] | Parameter;

/** The name of a built-in synapse model. */
export type SynapseModel = keyof typeof synapses;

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

/** Which connections `GetConnections` finds. Without any of these, all. */
export interface ConnectionFilter {
  /** Only those from these nodes. */
  readonly source?: NodeCollection;
  /** Only those to these nodes. */
  readonly target?: NodeCollection;
  /** Only those of this model. */
  readonly synapse_model?: string;
}

/** Some connections. It shows their present values, and stays valid when more are made. */
export interface SynapseCollection extends Iterable<SynapseCollection> {
  /** The number of connections. */
  readonly length: number;
  /** Python's `connections[index]`. */
  at(index: number): SynapseCollection;
  /** Python's `connections[start:end]`. */
  slice(start?: number, end?: number): SynapseCollection;
  /** The id of each connection's source. */
  sources(): number[];
  /** The id of each connection's target. */
  targets(): number[];
  /** The model of each connection, or of the only one. */
  get(name: "synapse_model"): string | string[];
  /** `source`, `target`, `weight`, `delay`, `receptor` or a variable of each, or of the only one. */
  get(name: string): number | number[];
  /** Several of them, or all, by name. */
  get(names?: readonly string[]): StatusRecord;
  /** Sets weights, delays and variables: one value for all, or one for each. It sets all or nothing. */
  set(
    params:
      | Readonly<Record<string, SynapseInput>>
      | readonly Readonly<Record<string, SynapseInput>>[],
  ): void;
}
