// Synapse models.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import type { UnitSystem } from "../units/internal.ts";
import { IntegrationMethodError } from "./errors.ts";
import { type ElementDefinition, outlineOf, sourceOf } from "./outline.ts";
import type { SynapseProgram } from "./program.ts";
import type { Sides } from "./sides.ts";
import { buildSynapse, checkAlone, SYNAPSE, type SynapseOutline } from "./synapse_program.ts";
import { parseStatements } from "./syntax/parse.ts";
import { type Changes, frozenCopy, varied } from "./variant.ts";
import { worded } from "./wording.ts";

/** What {@linkcode defineSynapse} takes. */
export interface SynapseDefinition extends ElementDefinition {
  /** The statements that a synapse runs when a spike of its source arrives. */
  readonly onPre?: string;
  /** The statements that a synapse runs when its target spikes. */
  readonly onPost?: string;
}

/** A checked, immutable kind of synapse. */
export interface SynapseModel {
  /** Tells it from a neuron model. */
  readonly kind: "synapse";
  /** What it was made from. */
  readonly definition: SynapseDefinition;
  /** A variant. `parameters` and `initial` are merged name by name, and the rest is replaced. */
  with(changes: Changes<SynapseDefinition>): SynapseModel;
}

const OPTIONS = ["equations", "parameters", "onPre", "onPost", "method", "initial"];

const outlines = new WeakMap<SynapseModel, SynapseOutline>();

/**
 * A kind of synapse. `x_pre` and `x_post` are variables of its source and target, and so is a bare
 * name of the target's. What reads those is checked when the synapse connects two populations, and
 * everything else at once.
 *
 * ```ts
 * import { defineSynapse } from "saltatory/equations";
 *
 * const depressing = defineSynapse({
 *   equations: "dx/dt = (1 - x) / tau : 1 (event-driven)",
 *   parameters: { tau: "200 ms", U: 0.5, w: "2 mV" },
 *   onPre: "v_post += w*U*x; x -= U*x",
 *   initial: { x: 1 },
 * });
 * ```
 */
export function defineSynapse(definition: SynapseDefinition): SynapseModel {
  checkOptions("defineSynapse", definition, OPTIONS);
  if (definition.method === "rkf45") {
    throw new IntegrationMethodError('The method "rkf45" is only for neurons. Use "rk4" here.');
  }
  const outline = {
    ...outlineOf(definition, SYNAPSE),
    onPre: parseStatements(sourceOf("onPre", definition.onPre ?? "")),
    onPost: parseStatements(sourceOf("onPost", definition.onPost ?? "")),
  };
  checkAlone(outline);
  const model: SynapseModel = Object.freeze({
    kind: "synapse",
    definition: frozenCopy({ ...definition }),
    with: (changes: Changes<SynapseDefinition>) =>
      defineSynapse(varied(model.definition, changes, OPTIONS)),
  });
  outlines.set(model, outline);
  return model;
}

/** `model` between two kinds of neuron, whose programs are in `system` too. */
export function synapseProgram(
  model: SynapseModel,
  sides: Sides,
  system: UnitSystem,
): SynapseProgram {
  const outline = outlines.get(model);
  if (outline !== undefined) return worded(buildSynapse(outline, sides, system), model.definition);
  throw new TypeError(`Expected a model from defineSynapse, found ${describeValue(model)}.`);
}
