// What the engine needs of models.

export { formulaIn } from "./formula.ts";
export { ACCEPTED_RATIO, attempt, sizeFactor, type Slopes } from "./integrators/fehlberg.ts";
export { neuronProgram } from "./neuron.ts";
export type * from "./program.ts";
export { referenceOf } from "./symbols.ts";
export { synapseProgram } from "./synapse.ts";
