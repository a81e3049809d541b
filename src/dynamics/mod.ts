/**
 * The catalogue's models, or your own, stepped from a script and trained by surrogate gradients.
 *
 * ```ts
 * import { HH } from "saltatory/dynamics";
 *
 * const neuron = new HH(1, { V_initializer: "-65 mV" }).initState();
 * let spikes = 0;
 * for (let step = 0; step < 1000; step++) spikes += neuron.update("10 uA", { dt: "0.1 ms" }).item();
 * console.log(spikes); // 7
 * ```
 *
 * @module
 */

export * from "./channels.ts";
export {
  CondNeuGroup,
  CondNeuGroup as ConNeuGroup,
  type CondNeuGroupOptions,
} from "./cond_neu_group.ts";
export { Description } from "./description.ts";
export { Dynamics, type DynamicsOptions, initAllStates } from "./dynamics.ts";
export { type Connections, eventProduct, type EventProductInput } from "./event_product.ts";
export type { Input, InputFunction, SumOptions } from "./inputs.ts";
export { ModelDynamics } from "./model_dynamics.ts";
export {
  AdEx,
  ALIF,
  HH,
  Izhikevich,
  type LeakyParameter,
  LIF,
  LIFRef,
  MorrisLecar,
  type NeuronOptions,
  type SquidParameter,
  WangBuzsakiHH,
} from "./neurons.ts";
export type {
  GroupOptions,
  ModelDynamicsOptions,
  StartingValue,
  SteppingOptions,
} from "./options.ts";
export { COBA, CUBA, type SynapticOutput } from "./outputs.ts";
export type { PortOptions } from "./ports.ts";
export { SynapticProjection, type SynapticProjectionOptions } from "./projection.ts";
export { LeakyRateReadout, type ReadoutOptions } from "./readout.ts";
export type { Size } from "./shapes.ts";
export { Arctan, ReluGrad, Sigmoid, SuperSpike, Surrogate } from "./surrogate.ts";
export { Alpha, DualExpon, Expon, STD, STP } from "./synapses.ts";
