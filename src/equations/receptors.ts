// The places of a neuron that take the weights which synapses send.

import { checkOptions, describeValue, suggestName } from "../../kernels/checks.ts";
import { asUnit, DIMENSIONLESS, scalarIn } from "../units/internal.ts";
import { EquationError, UnknownNameError } from "./errors.ts";
import type { Namespace } from "./namespace.ts";
import { entriesOf } from "./outline.ts";
import type { Sink, Variable } from "./program.ts";

/** A place of a neuron for the weights that synapses send. */
export interface ReceptorDefinition {
  /** The `(input)` variable that sums positive weights. */
  readonly positive: string;
  /** The one that sums negative weights, with their sign. Without it they are refused. */
  readonly negative?: string;
  /**
   * For inputs without a unit: the unit of a weight, in which they then count. With `"spikes"`,
   * each spike adds 1 whatever its weight.
   */
  readonly unit?: string;
}

function inputNamed(name: unknown, what: string, { variables }: Namespace): Variable {
  const inputs = [...variables.values()].filter(({ flags }) => flags.has("input"));
  const input = inputs.find((each) => each.name === name);
  if (input !== undefined) return input;
  const hint = suggestName(String(name), inputs.map((each) => each.name));
  throw new UnknownNameError(
    `${what} must name an (input) variable, found ${describeValue(name)}.${hint}`,
  );
}

function sinkOf(name: string, receptor: ReceptorDefinition, namespace: Namespace): Sink {
  const what = `The receptor ${describeValue(name)}`;
  checkOptions(what, receptor, ["positive", "negative", "unit"]);
  const { positive, negative, unit } = receptor;
  const { dimension } = inputNamed(positive, what, namespace);
  if (negative !== undefined && inputNamed(negative, what, namespace).dimension !== dimension) {
    throw new EquationError(`${what} needs one unit for "${positive}" and "${negative}".`);
  }
  if (unit === undefined) return { positive, negative, dimension, unit: 1 };
  if (!dimension.isDimensionless) {
    throw new EquationError(`${what} takes no "unit", because "${positive}" has one itself.`);
  }
  if (unit === "spikes") return { positive, negative, dimension: DIMENSIONLESS, unit };
  const given = asUnit(unit);
  const size = scalarIn(namespace.system, given, given.dim, what);
  return { positive, negative, dimension: given.dim, unit: size };
}

/** Checks the option `receptors`. */
export function receptorsOf(given: unknown, namespace: Namespace): Map<string, Sink> {
  return new Map(
    entriesOf("receptors", given)
      .map(([name, receptor]) => [name, sinkOf(name, receptor as ReceptorDefinition, namespace)]),
  );
}
