import {
  defineNeuron,
  type NeuronModel,
  type NeuronProgram,
  neuronProgram,
} from "../../equations/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";

let inert: NeuronModel | undefined;

/** The program of nodes that compute nothing, and are only the ends of connections. */
export function inertProgram(): NeuronProgram {
  return neuronProgram(inert ??= defineNeuron({ equations: "" }), NEST_UNITS);
}
