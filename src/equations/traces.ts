// The option `history`: traces of the target's spikes, which its synapses share.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { constant, type Expr } from "../../kernels/ir/mod.ts";
import { type QuantityLike, scalarIn } from "../units/internal.ts";
import { EquationError } from "./errors.ts";
import { lowerFormula } from "./formula.ts";
import { TIME } from "./functions.ts";
import type { Namespace } from "./namespace.ts";
import { entriesOf } from "./outline.ts";
import type { Trace } from "./program.ts";
import { measured } from "./term.ts";

/** A trace of the target's spikes. It jumps by 1 at each, and decays in between. */
export interface TraceDefinition {
  /** Its time constant: a time, a parameter of the synapse, or one of the target (`"tau_post"`). */
  readonly tau: QuantityLike;
  /** The time constant for a target that has no parameter of that name. */
  readonly otherwise?: QuantityLike;
  /** Whether it jumps to 1, so that only the latest spike counts. The default is false. */
  readonly nearest?: boolean;
}

/** Checks the form of the option. */
export function readHistory(history: unknown): Map<string, TraceDefinition> {
  const traces = new Map(entriesOf("history", history) as [string, TraceDefinition][]);
  for (const [name, trace] of traces) {
    const what = `The trace ${describeValue(name)}`;
    if (!/^[A-Za-z_]\w*$/.test(name)) throw new EquationError(`${what} has no valid name.`);
    checkOptions(what, trace, ["tau", "otherwise", "nearest"]);
    const { tau, otherwise, nearest = false } = trace;
    if (typeof nearest !== "boolean") {
      throw new TypeError(`nearest must be true or false, found ${describeValue(nearest)}.`);
    }
    if (otherwise !== undefined && !/^\w+_post$/.test(String(tau))) {
      throw new EquationError(
        `${what} takes "otherwise" only where "tau" is a name of the target.`,
      );
    }
  }
  return traces;
}

function timeConstantOf(given: unknown, label: string, namespace: Namespace): Expr {
  const value = typeof given === "string"
    ? measured(lowerFormula({ text: given, label }, namespace), TIME, "it")
    : constant("f64", scalarIn(namespace.system, given, TIME, label));
  if (value.kind === "constant" && value.value > 0) return value;
  const name = String(given).trim();
  const variable = namespace.variables.get(name) ??
    (name.endsWith("_post") ? namespace.surroundings.variable(name) : undefined);
  if (variable?.role === "parameter" || variable?.flags.has("constant")) return value;
  throw new EquationError(
    `${label} must be a time above 0, or a parameter of the synapse or its target, found ` +
      `${describeValue(given)}.`,
  );
}

/** Checks a trace against the names of a synapse and its target. */
export function lowerTrace(
  name: string,
  { tau, otherwise, nearest = false }: TraceDefinition,
  namespace: Namespace,
): Trace {
  const label = `The time constant of "${name}"`;
  const fallback = otherwise === undefined
    ? undefined
    : timeConstantOf(otherwise, label, namespace);
  const isAbsent = fallback !== undefined && namespace.find(String(tau)) === undefined;
  return {
    timeConstant: isAbsent ? fallback : timeConstantOf(tau, label, namespace),
    isNearest: nearest,
  };
}
