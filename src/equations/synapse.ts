// Synapse models.

import { checkChoice, checkOptions, describeValue } from "../../kernels/checks.ts";
import { identityOf } from "../../kernels/identity.ts";
import { kept, onceFor } from "../../kernels/remember.ts";
import { type Dimension, UnitMismatchError, type UnitSystem } from "../units/internal.ts";
import type { SynapseDefinition } from "./definitions.ts";
import type { EventName, SynapseOutline } from "./dendritic.ts";
import { EquationError, IntegrationMethodError } from "./errors.ts";
import { TIME } from "./functions.ts";
import { Namespace } from "./namespace.ts";
import { hasFlag, outlineOf, sourceOf } from "./outline.ts";
import type { NeuronProgram, SynapseProgram, Variable } from "./program.ts";
import { type Sides, synapseSurroundings } from "./sides.ts";
import { buildSynapse, checkAlone, SYNAPSE } from "./synapse_program.ts";
import { parseOnPre, parseStatements } from "./syntax/parse.ts";
import { readHistory } from "./traces.ts";
import { type Changes, frozenCopy, varied } from "./variant.ts";
import { inWeightUnit, usualWeightDimensions, weightUnitOf } from "./weight_unit.ts";
import { worded } from "./wording.ts";

/** A checked, immutable kind of synapse. */
export interface SynapseModel {
  /** Tells it from a neuron model. */
  readonly kind: "synapse";
  /** What it was made from. */
  readonly definition: SynapseDefinition;
  /** A variant. `parameters` and `initial` are merged name by name, and the rest is replaced. */
  with(changes: Changes<SynapseDefinition>): SynapseModel;
}

/** A variable, and whether it is declared in `weight_unit`. */
export interface DeclaredVariable extends Variable {
  readonly isWeight: boolean;
}

const OF_DENDRITIC = ["history", "onModulator", "betweenEvents"] as const;
// deno-fmt-ignore
const OPTIONS = [
  "equations", "parameters", "onPre", "onPost", "method", "initial", "delay", "check",
  ...OF_DENDRITIC,
];

/** Each model's outlines by the dimension of its weights. The first has passed the check alone. */
const outlines = new WeakMap<SynapseModel, Map<Dimension, SynapseOutline>>();

function synapseOutline(definition: SynapseDefinition, weights: Dimension): SynapseOutline {
  const delay = checkChoice("delay", definition.delay ?? "axonal", ["axonal", "dendritic"]);
  const stray = delay === "axonal" && OF_DENDRITIC.find((name) => definition[name] !== undefined);
  if (stray) throw new EquationError(`"${stray}" needs the option delay: "dendritic".`);
  const source = (name: EventName) => sourceOf(name, definition[name] ?? "");
  const weightUnit = weightUnitOf(weights);
  return {
    ...outlineOf(inWeightUnit(definition, weightUnit), SYNAPSE),
    weightUnit,
    statements: {
      onPre: parseOnPre(source("onPre")),
      onPost: parseStatements(source("onPost")),
      betweenEvents: parseStatements(source("betweenEvents")),
      onModulator: parseStatements(source("onModulator")),
    },
    isDendritic: delay === "dendritic",
    history: readHistory(definition.history),
  };
}

/** What `build` gives for the first dimension of a weight in which the model's units agree. */
function inFirstFitting<Result>(
  dimensions: Dimension[],
  build: (weights: Dimension) => Result,
): Result {
  let first: unknown;
  for (const dimension of dimensions) {
    try {
      return build(dimension);
    } catch (error) {
      if (!(error instanceof UnitMismatchError)) throw first ?? error;
      first ??= error;
    }
  }
  throw first;
}

function checkedOutline(definition: SynapseDefinition): SynapseOutline {
  return inFirstFitting(usualWeightDimensions(), (weights) => {
    const outline = synapseOutline(definition, weights);
    checkAlone(outline);
    return outline;
  });
}

function outlinesOf(model: SynapseModel): Map<Dimension, SynapseOutline> {
  const known = outlines.get(model);
  if (known !== undefined) return known;
  throw new TypeError(`Expected a model from defineSynapse, found ${describeValue(model)}.`);
}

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
  if (definition.check !== undefined && typeof definition.check !== "function") {
    throw new TypeError(`"check" must be a function, found ${describeValue(definition.check)}.`);
  }
  const outline = checkedOutline(definition);
  const model: SynapseModel = Object.freeze({
    kind: "synapse",
    definition: frozenCopy({ ...definition }),
    with: (changes: Changes<SynapseDefinition>) =>
      defineSynapse(varied(model.definition, changes, OPTIONS)),
  });
  outlines.set(model, new Map([[outline.weightUnit!.dim, outline]]));
  return model;
}

const programsOf = onceFor((_: SynapseModel) =>
  onceFor((_pre: NeuronProgram) =>
    onceFor((_post: NeuronProgram) => new Map<string, SynapseProgram>())
  )
);

/**
 * `model` between two kinds of neuron, whose programs are in `system` too. The same arguments give
 * the same object.
 */
export function synapseProgram(
  model: SynapseModel,
  sides: Sides,
  system: UnitSystem,
): SynapseProgram {
  outlinesOf(model);
  const { pre, post, sink } = sides;
  const key = sink
    ? `${sink.positive} ${sink.negative} ${identityOf(sink.dimension)} ${sink.unit}`
    : "";
  return kept(
    programsOf(model)(pre)(post),
    `${identityOf(system)} ${key}`,
    () => programBetween(model, sides, system),
  );
}

function programBetween(model: SynapseModel, sides: Sides, system: UnitSystem): SynapseProgram {
  const known = outlinesOf(model);
  const { sink } = sides;
  const [usual] = known.keys();
  const isOpen = sink === undefined || sink.unit === "spikes";
  return inFirstFitting(
    isOpen ? [usual, ...usualWeightDimensions()] : [sink.dimension],
    (weights) => {
      if (!known.has(weights)) known.set(weights, synapseOutline(model.definition, weights));
      return worded(buildSynapse(known.get(weights)!, sides, system), model.definition);
    },
  );
}

/** Whether a model has the statement `send`, and so needs a sink. */
export function sendsWeights(model: SynapseModel): boolean {
  const [{ statements }] = outlinesOf(model).values();
  return statements.onPre.some((statement) => "sent" in statement);
}

/** Whether a model passes values to its neurons in every step. */
export function carriesValues(model: SynapseModel): boolean {
  const [{ equations }] = outlinesOf(model).values();
  return [...equations.values()].some((each) =>
    hasFlag(each, "summed") || hasFlag(each, "continuous")
  );
}

/** A model's variables as they are before it is connected, with its numbers in `system`. */
export function synapseVariables(model: SynapseModel, system: UnitSystem): DeclaredVariable[] {
  const [outline] = outlinesOf(model).values();
  const { dim } = outline.weightUnit!;
  const other = synapseOutline(model.definition, dim.pow(2).mul(TIME));
  const changed = new Namespace(other, system, (own) => synapseSurroundings(own, false)).variables;
  return [...checkAlone(outline, system).values()]
    .filter(({ flags }) => !flags.has("temporary"))
    .map((own) => ({
      ...own,
      isWeight: own.dimension === dim && changed.get(own.name)!.dimension !== dim,
    }));
}
