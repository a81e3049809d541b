// What the named neurons, channels and synapses have in common: flat options for one model.

import { checkOptions } from "../../kernels/checks.ts";
import type { NeuronModel } from "../equations/mod.ts";
import type { Operand } from "../units/internal.ts";
import {
  type ModelDynamicsOptions,
  type StartingValue,
  STEPPING_OPTIONS,
  type SteppingOptions,
} from "./model_dynamics.ts";

/** A model's parameters by their own names, and each variable's start as `V_initializer`. */
export type GroupOptions<Parameters extends string, Variables extends string> =
  & SteppingOptions
  & { readonly [Name in Parameters]?: Operand }
  & { readonly [Name in Variables as `${Name}_initializer`]?: StartingValue };

/** Sorts flat options into those of `ModelDynamics`. The `extra` ones are the caller's to use. */
export function sortOptions(
  owner: string,
  model: NeuronModel,
  options: SteppingOptions,
  { variables, extra = [], ...fixed }: ModelDynamicsOptions & {
    variables: string[];
    extra?: string[];
  },
): ModelDynamicsOptions {
  const parameters = Object.keys(model.definition.parameters ?? {});
  const initializers = variables.map((name) => `${name}_initializer`);
  checkOptions(owner, options, [...parameters, ...initializers, ...extra, ...STEPPING_OPTIONS]);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const among = (names: string[]) => given.filter(([name]) => names.includes(name));
  const starts = among(initializers).map((
    [key, value],
  ) => [variables[initializers.indexOf(key)], value]);
  return {
    ...fixed,
    ...Object.fromEntries(among(STEPPING_OPTIONS)),
    parameters: { ...fixed.parameters, ...Object.fromEntries(among(parameters)) },
    initial: { ...fixed.initial, ...Object.fromEntries(starts), ...options.initial },
  };
}
