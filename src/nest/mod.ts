/**
 * NEST's interface: its calls, models, units and numbers. A PyNEST script ports line by line.
 *
 * ```ts
 * import { Nest } from "saltatory/nest";
 *
 * await using nest = new Nest({ rng_seed: 1 });
 * const cells = nest.Create("iaf_psc_exp", 100, { V_m: nest.random.uniform(-70, -55) });
 * const drive = nest.Create("poisson_generator", { rate: 8000 });
 * const recorder = nest.Create("spike_recorder");
 * nest.Connect(drive, cells, "all_to_all", { weight: 25 });
 * nest.Connect(cells, cells, { rule: "fixed_indegree", indegree: 10 }, { weight: -20, delay: 1.5 });
 * nest.Connect(cells, recorder);
 * await nest.Simulate(100);
 * console.log(recorder.get("n_events"));
 * ```
 *
 * @module
 */

export type { KernelAttributes, KernelStatus, NestOptions } from "./attributes.ts";
export type { ConnFlags, ConnSpec } from "./wiring/conn_spec.ts";
export { nestNeuron, type NeuronName } from "./crossing/neuron.ts";
export { nestSynapse, type SynapseName } from "./crossing/synapse.ts";
export type { Verbosity } from "./context/messages.ts";
export { Nest } from "./nest.ts";
export type { ParameterLogic, ParameterMath, RandomParameters } from "./parameters/library.ts";
export type { NumberLike, Parameter } from "./parameters/parameter.ts";
export type { Events } from "./devices/event_log.ts";
export type { ModelInputs, Receptor } from "./neurons/registered.ts";
export type {
  NodeCollection,
  NodeFields,
  NodeInput,
  NodeModel,
  NodeParams,
  NodeValue,
  NumberList,
  OtherModel,
  PerNode,
  StatusRecord,
} from "./collections/node_collection.ts";
export type {
  ConnectionFilter,
  ModelParams,
  SynapseCollection,
  SynapseInput,
  SynapseModel,
  SynapseParams,
  SynSpec,
} from "./collections/synapse_collection.ts";
export type { Milliseconds, Numeric } from "./standalone/arguments.ts";
export * from "./standalone/ht_synapse.ts";
export * from "./standalone/rate_connection.ts";
export * from "./standalone/volume_transmitter.ts";
export { toSpikes } from "./recording/to_spikes.ts";
