// The parts of a program that neurons and synapses build alike.

import { describeValue } from "../../kernels/checks.ts";
import * as ir from "../../kernels/ir/mod.ts";
import { scalarIn } from "../units/internal.ts";
import { declared, type Subexpression } from "./declarations.ts";
import { EquationError, modelError } from "./errors.ts";
import { lowerFormula } from "./formula.ts";
import { TIME } from "./functions.ts";
import type { Derivative } from "./integrators/problem.ts";
import { lower } from "./lower.ts";
import type { Namespace } from "./namespace.ts";
import { hasFlag, isNoise } from "./outline.ts";
import { isRandom, reads } from "./symbols.ts";
import type { Equation, Name, Node } from "./syntax/tree.ts";
import { booleanTerm, condition, measured, type Term } from "./term.ts";

/** The value of a subexpression, in the unit and type that it declares. */
export function lowerSubexpression(equation: Subexpression, namespace: Namespace): Term {
  const { dimension, type } = declared(equation, namespace.outline.weightUnit);
  const term = lower(equation.value, namespace);
  if (hasFlag(equation, "shared") && reads(term.value, isRandom)) {
    throw modelError(
      equation,
      `"${equation.name}" is (shared), but each element draws its own random numbers. ` +
        "Give a common noise as a time series.",
    );
  }
  if (type === "boolean") return booleanTerm(condition(term));
  const value = measured(term, dimension, `"${equation.name}"`);
  return {
    value: type === "integer" && term.type === "float" ? ir.trunc(value) : value,
    dimension,
    type,
    tree: type === "float" ? term.tree : undefined,
  };
}

/** Adds a subexpression that is written in wherever it is read. */
export function defineSubexpression(equation: Subexpression, namespace: Namespace): Term {
  const drawsBefore = namespace.draws;
  const term = lowerSubexpression(equation, namespace);
  if (namespace.draws > drawsBefore && !hasFlag(equation, "constant over dt")) {
    throw modelError(
      equation,
      `"${equation.name}" draws a random number, so it needs the flag (constant over dt).`,
    );
  }
  namespace.subexpressions.set(equation.name, term);
  return term;
}

/** A function that lowers differential equations. They share the noises that have a name. */
export function derivativeLowerer(
  namespace: Namespace,
): (equation: Equation & { value: Node }) => Derivative {
  const sources = new Map<string, ir.Expr>();
  return (equation) => {
    const noises = new Set<ir.Expr>();
    function read(name: Name): Term {
      if (!isNoise(name.name)) return namespace.read(name);
      if (name.name === "xi" && sources.has("xi") && !noises.has(sources.get("xi")!)) {
        throw modelError(
          name,
          '"xi" stands in two equations. Write xi_1 and xi_2 for separate noises, ' +
            "or xi_1 twice for the same one.",
        );
      }
      const value = sources.get(name.name) ?? namespace.draw("normal");
      sources.set(name.name, value);
      noises.add(value);
      return { value, dimension: TIME.pow(-0.5), type: "float" };
    }
    const { name, symbol, dimension } = namespace.variables.get(equation.name)!;
    const term = lower(equation.value, namespace.overriding({ read }));
    const slope = measured(term, dimension.div(TIME), `d${name}/dt`);
    const held = hasFlag(equation, "unless refractory");
    return { state: symbol, slope, tree: term.tree!, noises: [...noises], held, written: equation };
  };
}

/** Sets a variable's starting value. It may read the parameters and the values listed before it. */
export function applyInitial(name: string, namespace: Namespace): void {
  const { initial: given } = namespace.outline;
  const variable = namespace.variables.get(name)!;
  const value = given.get(name);
  const label = `The initial value of "${name}"`;
  let initial: number | undefined;
  if (typeof value === "string") {
    const term = lowerFormula({ text: value, label }, namespace);
    const expr = measured(term, variable.dimension, "it");
    const names = [...given.keys()];
    initial = namespace.evaluate(expr, names.slice(0, names.indexOf(name)));
    if (initial === undefined) {
      const fault = reads(expr, isRandom) ? "is random" : "reads more than the parameters";
      throw new EquationError(
        `${label} ${fault}: ${describeValue(value)}. A model holds one number for it. ` +
          "Give the expression to the population or projection instead.",
      );
    }
  } else {
    initial = scalarIn(namespace.system, value, variable.dimension, label);
  }
  if (Number.isNaN(initial)) throw new RangeError(`${label} is NaN.`);
  if (variable.type === "integer") initial = Math.trunc(initial);
  if (variable.type === "boolean") initial = Number(initial !== 0);
  namespace.store({ ...variable, initial });
}
