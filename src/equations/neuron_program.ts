// Builds the program of a neuron model.

import { checkOptions } from "../../kernels/checks.ts";
import { constant, type Expr, symbolsOf } from "../../kernels/ir/mod.ts";
import { DIMENSIONLESS, scalarIn, type UnitSystem } from "../units/internal.ts";
import { inDependencyOrder } from "./declarations.ts";
import {
  applyInitial,
  defineSubexpression,
  derivativeLowerer,
  lowerSubexpression,
} from "./element.ts";
import { EquationError, modelError, quote } from "./errors.ts";
import { lowerFormula, namespaces } from "./formula.ts";
import { TIME } from "./functions.ts";
import { odeSystem } from "./integrators/system.ts";
import { lower } from "./lower.ts";
import { Namespace, type Surroundings } from "./namespace.ts";
import { type ParsedPhase, substepPhases, withoutSubsteps } from "./order.ts";
import { type Dialect, hasFlag, type Outline, sourceOf } from "./outline.ts";
import type { Assignment, BuiltinReference, NeuronPhase, NeuronProgram } from "./program.ts";
import { receptorsOf } from "./receptors.ts";
import {
  applySettableInitial,
  namedIn,
  rulesOf,
  settablesOf,
  type SettingOptions,
  settingRules,
} from "./setting_rules.ts";
import { lowerStatements } from "./statements.ts";
import { SPIKE_COUNT, storeProvided, substepsOf, type Tolerance } from "./substeps.ts";
import type { Node, Statement } from "./syntax/tree.ts";
import { condition, measured, numeric } from "./term.ts";

/** A neuron's definition, parsed. */
export interface NeuronOutline extends Outline {
  readonly threshold?: Node;
  readonly reset: readonly Statement[];
  readonly refractory: unknown;
  readonly order: readonly ParsedPhase[];
  readonly tolerance?: Tolerance;
  readonly receptors?: unknown;
  readonly multiplicity?: unknown;
  readonly setting: SettingOptions;
}

const SPIKING: readonly BuiltinReference["name"][] = ["lastspike", "not_refractory"];

/** The reserved names and the flags of neurons. */
export const NEURON: Dialect = {
  noun: "neuron",
  reserved: SPIKING,
  flags: {
    differential: ["unless refractory"],
    subexpression: ["constant over dt"],
    value: ["constant", "input"],
  },
};

function surroundings(namespace: Namespace, spikes: boolean): Surroundings {
  const builtins: BuiltinReference["name"][] = ["t", "dt", "i", "N", ...(spikes ? SPIKING : [])];
  return {
    read(name) {
      const builtin = builtins.find((each) => each === name);
      return builtin && namespace.builtin(builtin);
    },
    variable: () => undefined,
    callable: () => undefined,
    names: () => builtins,
    missing(name) {
      if (!NEURON.reserved.includes(name.name)) return;
      throw modelError(name, `${quote(name)} exists only in a model with a threshold.`);
    },
  };
}

/** Defines the subexpressions. Those that are constant over dt are stored by the result. */
function defineSubexpressions(namespace: Namespace): Assignment[] {
  const refresh: Assignment[] = [];
  for (const equation of inDependencyOrder(namespace.outline.equations)) {
    if (!hasFlag(equation, "constant over dt")) {
      defineSubexpression(equation, namespace);
      continue;
    }
    const term = lowerSubexpression(equation, namespace);
    const { symbol } = namespace.store({
      name: equation.name,
      dimension: term.dimension,
      type: term.type,
      role: "value",
      flags: new Set(["constant over dt"]),
      initial: 0,
    });
    refresh.push({ target: symbol, value: numeric(term) });
  }
  return refresh;
}

function lowerRefractory(given: unknown, namespace: Namespace): Expr {
  let duration: Expr;
  if (typeof given === "string") {
    const term = lowerFormula({ text: given, label: "refractory" }, namespace);
    if (term.type === "boolean") return term.value;
    duration = measured(term, TIME, "unless it is a condition, the period");
  } else {
    duration = constant("f64", scalarIn(namespace.system, given, TIME, "refractory"));
  }
  if ((namespace.evaluate(duration) ?? 0) >= 0) return duration;
  throw new RangeError(`refractory must be a time of at least 0, found ${given}.`);
}

function refractoriness(
  given: unknown,
  reset: readonly Assignment[],
  namespace: Namespace,
): Pick<NeuronProgram, "refractory" | "refractoryAtSpike"> {
  if (given === undefined) return {};
  if (given?.constructor !== Object) return { refractory: lowerRefractory(given, namespace) };
  checkOptions("refractory", given, ["atSpike"]);
  const { text } = sourceOf("atSpike", (given as { atSpike: unknown }).atSpike);
  const refractory = lowerRefractory(text, namespace);
  const read = symbolsOf(refractory);
  if (refractory.type === "bool" || reset.some(({ target }) => read.includes(target))) {
    throw new EquationError('"atSpike" must be a duration that reads nothing that the reset sets.');
  }
  return { refractory, refractoryAtSpike: true };
}

function lowerPhase(phase: ParsedPhase, namespace: Namespace): NeuronPhase {
  if (typeof phase === "string") return { kind: phase };
  if (!("eachSubstep" in phase)) {
    return { kind: "run", statements: lowerStatements(phase, namespace) };
  }
  const eachSubstep = phase.eachSubstep.map((inner) => lowerPhase(inner, namespace));
  return { kind: "integrate", eachSubstep };
}

/** The count is read when the neuron's step is over, so nothing may have cleared it by then. */
function checkMultiplicity(given: unknown, { variables, reset, spikeCount }: NeuronProgram): void {
  const { name, symbol, role, dimension, flags } = namedIn(variables, given, "multiplicity");
  if (spikeCount !== undefined) {
    throw new EquationError('A model that spikes in sub-steps takes no "multiplicity".');
  }
  const isCleared = flags.has("input") || reset.some(({ target }) => target === symbol);
  if (role === "value" && dimension.isDimensionless && !isCleared) return;
  throw new EquationError(
    `multiplicity: "${name}" must be declared as "${name} : 1", and the reset must not set it.`,
  );
}

/** Checks the model and lowers it, with its numbers in `system`. */
export function buildNeuron(outline: NeuronOutline, system: UnitSystem): NeuronProgram {
  const { threshold, refractory } = outline;
  const namespace = new Namespace(outline, system, (own) => surroundings(own, !!threshold));
  const refresh = defineSubexpressions(namespace);
  const derivatives = [...outline.equations.values()]
    .flatMap((equation) => equation.kind === "differential" ? [equation] : [])
    .map(derivativeLowerer(namespace));
  const settable = settablesOf(outline.setting.settable, namespace);
  for (const name of outline.initial.keys()) {
    if (settable.has(name)) applySettableInitial(name, settable.get(name)!, namespace);
    else applyInitial(name, namespace);
  }
  const substeps = outline.method === "rkf45" && derivatives.length > 0
    ? substepsOf(derivatives, outline.tolerance, namespace)
    : undefined;
  const order = substeps ? outline.order : withoutSubsteps(outline.order);
  const countsSpikes = threshold && substepPhases(order).includes("threshold");
  if (countsSpikes) storeProvided(namespace, SPIKE_COUNT, DIMENSIONLESS);
  const phases = order.map((phase) => lowerPhase(phase, namespace));
  const test = threshold && condition(lower(threshold, namespace));
  const reset = lowerStatements(outline.reset, namespace);
  const program: NeuronProgram = {
    variables: namespace.variables,
    subexpressions: namespace.formulas(),
    series: namespace.series,
    system: odeSystem(derivatives, outline.method),
    threshold: test,
    reset,
    ...refractoriness(refractory, reset, namespace),
    receptors: receptorsOf(outline.receptors, namespace),
    substeps,
    spikeCount: countsSpikes ? SPIKE_COUNT : undefined,
    order: refresh.length > 0 ? [{ kind: "run", statements: refresh }, ...phases] : phases,
  };
  if (outline.multiplicity !== undefined) checkMultiplicity(outline.multiplicity, program);
  namespaces.set(program, namespace);
  settingRules.set(program, rulesOf(outline.setting, settable, program));
  return program;
}
