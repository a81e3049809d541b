// From the description of a NEST neuron to what the engine runs.

import { type NeuronProgram, neuronProgram } from "../../equations/internal.ts";
import {
  defineNeuron,
  type NeuronDefinition,
  type ParameterValue,
  type ValueCheck,
} from "../../equations/mod.ts";
import { NEST_UNITS, Quantity } from "../../units/internal.ts";
import { type Declarations, defaultOf, unitOf } from "../schema/declarations.ts";
import type { NestNeuron, Shape } from "./neuron_model.ts";

/** The time constants of the traces that plastic synapses read from every neuron. */
export const TRACE_PARAMETERS = {
  tau_minus: [20, "ms"],
  tau_minus_triplet: [110, "ms"],
} as const;

/** The units of values that equations take as bare numbers. */
const BARE = ["1", "count", "weight"];

/** Declarations as the `parameters` of a definition. Lists are padded to `ports` entries. */
export function parametersOf(declared: Declarations, ports = 0): Record<string, ParameterValue> {
  return Object.fromEntries(
    Object.entries(declared).flatMap(([name, declaration]) => {
      const value = defaultOf(declaration);
      const unit = unitOf(declaration);
      const measured = (number: number) =>
        BARE.includes(unit) ? number : new Quantity(number, unit);
      if (typeof value !== "object") return [[name, measured(Number(value))]];
      return Array.from({ length: ports }, (_, k) => [
        `${name}_${k + 1}`,
        measured(value[k] ?? value[0] ?? 1),
      ]);
    }),
  );
}

/** A model's definition for one shape, with its currents and the `declared` parameters. */
export function definitionOf(
  model: NestNeuron,
  shape: Shape,
  declared: Declarations = { ...TRACE_PARAMETERS, ...model.parameters },
): NeuronDefinition {
  const definition = model.define(shape);
  const currents = (model.currents ?? [])
    .map((name) => shape.enabled.has(name) ? `${name} : amp (input)` : `${name} = 0*pA : amp`);
  return {
    ...definition,
    equations: [definition.equations, ...currents].join("\n"),
    parameters: { ...parametersOf(declared, shape.ports), ...definition.parameters },
  };
}

/** The names of the models from `nestNeuron`, by their `check`, which their variants keep. */
export const builtInChecks: WeakMap<ValueCheck, string> = new WeakMap();

const programs = new WeakMap<NestNeuron, Map<string, NeuronProgram>>();

/** The program of a model for one shape. */
export function programOf(model: NestNeuron, shape: Shape): NeuronProgram {
  const known = programs.get(model) ?? new Map<string, NeuronProgram>();
  programs.set(model, known);
  const key = [shape.ports, ...[...shape.enabled].sort()].join();
  if (!known.has(key)) {
    const definition = definitionOf(model, shape);
    const equations = model.asMetered?.(definition.equations) ?? definition.equations;
    // A registered synapse may add to V_m.
    const settable = Object.entries(model.relative ?? {}).map((
      [name, { variable }],
    ) => [name, variable]);
    const whole = defineNeuron({
      ...definition,
      equations,
      settable: Object.fromEntries(settable),
    });
    known.set(key, neuronProgram(whole, NEST_UNITS));
  }
  return known.get(key)!;
}
