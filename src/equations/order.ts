// The order of the parts of a neuron's step.

import { checkChoice, checkOptions, describeValue } from "../../kernels/checks.ts";
import { EquationError } from "./errors.ts";
import { sourceOf } from "./outline.ts";
import { parseStatements } from "./syntax/parse.ts";
import type { Statement } from "./syntax/tree.ts";

/** A part of a neuron's step, or statements that every neuron runs at that point. */
export type Phase = "integrate" | "threshold" | "deliver" | "reset" | { readonly run: string };

/** A phase with its statements parsed. */
export type ParsedPhase = Extract<Phase, string> | readonly Statement[];

const NAMED = ["integrate", "threshold", "deliver", "reset"] as const;

/** Checks and parses the option `order`. */
export function readOrder(order: unknown = NAMED): ParsedPhase[] {
  if (!Array.isArray(order)) {
    throw new TypeError(`"order" must be an array of phases, found ${describeValue(order)}.`);
  }
  const phases = Array.from(order, (phase): ParsedPhase => {
    if (typeof phase !== "object") return checkChoice("phase", phase, NAMED);
    checkOptions("a phase", phase, ["run"]);
    return parseStatements(sourceOf("run", phase.run));
  });
  for (const name of NAMED) {
    const count = phases.filter((phase) => phase === name).length;
    if (count !== 1) throw new EquationError(`order: "${name}" must stand once, found ${count}.`);
  }
  if (phases.indexOf("deliver") < phases.indexOf("threshold")) {
    throw new EquationError('order: "threshold" must come before "deliver".');
  }
  return phases;
}
