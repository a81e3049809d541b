// Neuron models.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { SI, type UnitSystem } from "../units/internal.ts";
import type { NeuronDefinition } from "./definitions.ts";
import { EquationError } from "./errors.ts";
import { namespaces } from "./formula.ts";
import { buildNeuron, NEURON, type NeuronOutline } from "./neuron_program.ts";
import { readOrder } from "./order.ts";
import { entriesOf, outlineOf, sourceOf } from "./outline.ts";
import type { NeuronProgram } from "./program.ts";
import { checkDefaults, settingRules } from "./setting_rules.ts";
import { parseExpression, parseStatements } from "./syntax/parse.ts";
import { type Changes, frozenCopy, varied } from "./variant.ts";
import { worded } from "./wording.ts";

/** A checked, immutable kind of neuron. */
export interface NeuronModel {
  /** Tells it from a synapse model. */
  readonly kind: "neuron";
  /** What it was made from. */
  readonly definition: NeuronDefinition;
  /** A variant. `parameters` and `initial` are merged name by name, and the rest is replaced. */
  with(changes: Changes<NeuronDefinition>): NeuronModel;
}

// deno-fmt-ignore
const OPTIONS = [
  "equations", "parameters", "threshold", "reset", "refractory", "method", "initial", "order",
  "tolerance", "receptors", "multiplicity", "settable", "drawn", "commands", "afterSet", "check",
];

const checked = new WeakMap<
  NeuronModel,
  { outline: NeuronOutline; programs: Map<UnitSystem, NeuronProgram> }
>();

function neuronOutline(definition: NeuronDefinition): NeuronOutline {
  const { equations, threshold, reset, order, tolerance, multiplicity } = definition;
  const refractory = definition.refractory === false ? undefined : definition.refractory;
  sourceOf("equations", equations);
  for (const [name, value] of Object.entries({ reset, refractory, multiplicity })) {
    if (value === undefined || threshold !== undefined) continue;
    throw new EquationError(`"${name}" needs a "threshold": without one a neuron never spikes.`);
  }
  if (tolerance !== undefined && definition.method !== "rkf45") {
    throw new EquationError('"tolerance" needs the method "rkf45": no other adapts its steps.');
  }
  const initial = entriesOf("initial", definition.initial);
  const settable = new Map(entriesOf("settable", definition.settable));
  const stored = Object.fromEntries(initial.filter(([name]) => !settable.has(name)));
  return {
    ...outlineOf({ ...definition, initial: stored as NeuronDefinition["initial"] }, NEURON),
    initial: new Map(initial),
    threshold: threshold === undefined
      ? undefined
      : parseExpression(sourceOf("threshold", threshold)),
    reset: parseStatements(sourceOf("reset", reset ?? "")),
    refractory,
    order: readOrder(order),
    tolerance,
    receptors: definition.receptors,
    multiplicity,
    setting: definition,
  };
}

/**
 * A kind of neuron, from its equations. Syntax, names and units are checked at once.
 *
 * ```ts
 * import { defineNeuron } from "saltatory/equations";
 *
 * const cell = defineNeuron({
 *   equations: "dv/dt = (E_L - v + drive) / tau : volt (unless refractory)",
 *   parameters: { tau: "20 ms", E_L: "-60 mV", drive: "15 mV" },
 *   threshold: "v > -50*mV",
 *   reset: "v = E_L",
 *   refractory: "5 ms",
 *   initial: { v: "E_L" },
 * });
 * const faster = cell.with({ parameters: { tau: "10 ms" } });
 * ```
 */
export function defineNeuron(definition: NeuronDefinition): NeuronModel {
  checkOptions("defineNeuron", definition, OPTIONS);
  const own = frozenCopy({ ...definition });
  const outline = neuronOutline(own);
  const program = buildNeuron(outline, SI);
  checkDefaults(settingRules.get(program)!, namespaces.get(program)!);
  const programs = new Map([[SI, program]]);
  const model: NeuronModel = Object.freeze({
    kind: "neuron",
    definition: own,
    with: (changes: Changes<NeuronDefinition>) =>
      defineNeuron(varied(model.definition, changes, OPTIONS)),
  });
  checked.set(model, { outline, programs });
  return model;
}

/** `model` with its numbers in `system`. The same arguments give the same object. */
export function neuronProgram(model: NeuronModel, system: UnitSystem): NeuronProgram {
  const entry = checked.get(model);
  if (entry === undefined) {
    throw new TypeError(`Expected a model from defineNeuron, found ${describeValue(model)}.`);
  }
  const { outline, programs } = entry;
  if (!programs.has(system)) programs.set(system, buildNeuron(outline, system));
  return worded(programs.get(system)!, model.definition);
}
