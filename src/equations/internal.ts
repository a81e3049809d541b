// What the engine needs of models.

export { decidesUnits, formulaIn, providedIn } from "./formula.ts";
export { ACCEPTED_RATIO, attempt, sizeFactor, type Slopes } from "./integrators/fehlberg.ts";
export { defineNeuron, type NeuronModel, neuronProgram } from "./neuron.ts";
export { NeuronParameter } from "./neuron_parameter.ts";
export type * from "./program.ts";
export {
  endUpdate,
  resetCanWait,
  resetsFirst,
  runPhase,
  runReset,
  runStatement,
  takeStep,
} from "./step.ts";
export type { NeuronMachine, Remembered } from "./step_machine.ts";
export {
  fire,
  isHeldWhileRefractory,
  periodInSteps,
  recalledToWake,
  rememberSpike,
  STEP_ALLOWANCE,
  wakeForSubstep,
  wakeUp,
  wasLeftAwake,
} from "./step_refractory.ts";
export {
  type Settable,
  type SettingRules,
  settingRules,
  type ValueCheck,
} from "./setting_rules.ts";
export { amountFor, formulasOf } from "./send.ts";
export { referenceOf } from "./symbols.ts";
export { isTimeSeries, type TimeSeries } from "./series.ts";
export {
  carriesValues,
  type DeclaredVariable,
  defineSynapse,
  sendsWeights,
  type SynapseModel,
  synapseProgram,
  synapseVariables,
} from "./synapse.ts";
export { formulaWording, modelDetails, modelWording } from "./wording.ts";
export type { SynapseDefinition } from "./definitions.ts";
