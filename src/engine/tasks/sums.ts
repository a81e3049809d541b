// The start of a step: held subexpressions, samples, injected currents and summed variables.

import type { Assignment, VariableReference } from "../../equations/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Group, Slice } from "../state/group.ts";
import { Synapses } from "../state/synapses.ts";
import { effectsOf, namesRead } from "./effects.ts";

/** A variable of some neurons that is set to a sum over synapses. */
export interface Sum {
  readonly slice: Slice;
  readonly variable: string;
}

/** The summed variables of a circuit, once for each projection that adds to them. */
export function sumsOf({ projections }: Circuit): Sum[] {
  return projections.flatMap((synapses) =>
    synapses.program.summed.map(({ target }) => {
      const { side, name } = target.reference as VariableReference;
      return { slice: side === "pre" ? synapses.pre : synapses.post, variable: name };
    })
  );
}

/** The names of a group that some expressions of a projection read. */
function readThrough(synapses: Synapses, values: Assignment["value"][], group: Group): string[] {
  return (["pre", "post"] as const)
    .flatMap((side) => synapses[side].group === group ? [...namesRead(values, side)] : []);
}

function readBySums({ projections }: Circuit, group: Group): string[] {
  return projections.flatMap((synapses) =>
    readThrough(synapses, synapses.program.summed.map(({ value }) => value), group)
  );
}

/**
 * Whether a sum must be formed aside, because a sum reads the variable, as in
 * `I_post = w*tanh(I_pre)`. It then finds the value of the step before.
 */
export function isSummedAside(circuit: Circuit, group: Group, variable: string): boolean {
  const isInjected = circuit.drives.some((drive) =>
    drive.kind === "current" && drive.group === group && drive.variable === variable
  );
  return !isInjected && readBySums(circuit, group).includes(variable);
}

/**
 * A group's `(constant over dt)` subexpressions are computed with its update, unless samples or sums
 * could tell. Then they are computed before those: "also" if that is all, "only" if they read a sum.
 */
export function earlyRefresh(circuit: Circuit, group: Group): "no" | "also" | "only" {
  const { order: [first], variables } = group.program;
  if (first.kind !== "run") return "no";
  const { reads, writes } = effectsOf(first.statements, "own");
  if (![...writes].every((name) => variables.get(name)!.flags.has("constant over dt"))) return "no";
  if (sumsOf(circuit).some(({ slice, variable }) => slice.group === group && reads.has(variable))) {
    return "only";
  }
  const sampled = circuit.probes.flatMap(({ store, formulas }) =>
    store instanceof Synapses
      ? readThrough(store, [...formulas], group)
      : [...namesRead(store === group ? formulas : [], "own")]
  );
  return [...sampled, ...readBySums(circuit, group)].some((name) => writes.has(name))
    ? "also"
    : "no";
}
