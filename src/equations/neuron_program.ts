// Builds the program of a neuron model.

import { constant, type Expr } from "../../kernels/ir/mod.ts";
import { scalarIn, type UnitSystem } from "../units/internal.ts";
import { inDependencyOrder } from "./declarations.ts";
import {
  applyInitial,
  defineSubexpression,
  derivativeLowerer,
  lowerSubexpression,
} from "./element.ts";
import { modelError, quote } from "./errors.ts";
import { lowerFormula, namespaces } from "./formula.ts";
import { TIME } from "./functions.ts";
import { odeSystem } from "./integrators/system.ts";
import { lower } from "./lower.ts";
import { Namespace, type Surroundings } from "./namespace.ts";
import type { ParsedPhase } from "./order.ts";
import { type Dialect, hasFlag, type Outline } from "./outline.ts";
import type { Assignment, BuiltinReference, NeuronPhase, NeuronProgram } from "./program.ts";
import { lowerStatements } from "./statements.ts";
import type { Node, Statement } from "./syntax/tree.ts";
import { condition, measured, numeric } from "./term.ts";

/** A neuron's definition, parsed. */
export interface NeuronOutline extends Outline {
  readonly threshold?: Node;
  readonly reset: readonly Statement[];
  readonly refractory: unknown;
  readonly order: readonly ParsedPhase[];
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

/** Checks the model and lowers it, with its numbers in `system`. */
export function buildNeuron(outline: NeuronOutline, system: UnitSystem): NeuronProgram {
  const { threshold, refractory } = outline;
  const namespace = new Namespace(outline, system, (own) => surroundings(own, !!threshold));
  const refresh = defineSubexpressions(namespace);
  const derivatives = [...outline.equations.values()]
    .flatMap((equation) => equation.kind === "differential" ? [equation] : [])
    .map(derivativeLowerer(namespace));
  for (const name of outline.initial.keys()) applyInitial(name, namespace);
  const phases = outline.order.map((phase): NeuronPhase =>
    typeof phase === "string"
      ? { kind: phase }
      : { kind: "run", statements: lowerStatements(phase, namespace) }
  );
  const program: NeuronProgram = {
    variables: namespace.variables,
    subexpressions: namespace.formulas(),
    series: namespace.series,
    system: odeSystem(derivatives, outline.method),
    threshold: threshold && condition(lower(threshold, namespace)),
    reset: lowerStatements(outline.reset, namespace),
    refractory: refractory === undefined ? undefined : lowerRefractory(refractory, namespace),
    order: refresh.length > 0 ? [{ kind: "run", statements: refresh }, ...phases] : phases,
  };
  namespaces.set(program, namespace);
  return program;
}
