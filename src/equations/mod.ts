/**
 * Models of neurons and synapses, written as equations with units in Brian2's syntax.
 *
 * ```ts
 * import { defineNeuron } from "saltatory/equations";
 *
 * const cell = defineNeuron({
 *   equations: "dv/dt = (20*mV - v) / tau : volt",
 *   parameters: { tau: "10 ms" },
 *   threshold: "v > 15*mV",
 *   reset: "v = 0*mV",
 * });
 * ```
 *
 * @module
 */

export {
  EquationError,
  EquationSyntaxError,
  IntegrationMethodError,
  UnknownNameError,
} from "./errors.ts";
export type { Method } from "./integrators/methods.ts";
export { defineNeuron, type NeuronModel } from "./neuron.ts";
export type { Phase } from "./order.ts";
export type { ReceptorDefinition } from "./receptors.ts";
export type { ElementDefinition, InitialValue, ParameterValue } from "./outline.ts";
export { type TimeSeries, timeSeries } from "./series.ts";
export type { Formulas, SettingOptions, ValueCheck } from "./setting_rules.ts";
export type { Tolerance } from "./substeps.ts";
export { defineSynapse, type SynapseModel } from "./synapse.ts";
export type { Changes } from "./variant.ts";
export type { TraceDefinition } from "./traces.ts";
export type { NeuronDefinition, SynapseDefinition } from "./definitions.ts";
