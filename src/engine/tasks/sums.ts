// The start of a step: held subexpressions, samples, injected currents and summed variables.

import type { Assignment, VariableReference } from "../../equations/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Group, Slice } from "../state/group.ts";
import type { Store } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import { effectsOf, namesByStore, namesRead, synapseUses } from "./effects.ts";
import { driveTask, onNeurons } from "./group_tasks.ts";
import type { Task } from "./task.ts";

/** A variable of some neurons that is set to a sum over synapses. */
interface Sum {
  readonly slice: Slice;
  readonly variable: string;
}

/** The summed variables of a circuit, once for each projection that adds to them. */
function sumsOf({ projections }: Pick<Circuit, "projections">): Sum[] {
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

/** The names of each store that sums read. */
function readBySums({ projections }: Circuit): Map<Store, Set<string>> {
  return namesByStore(
    projections.filter(({ program }) => program.summed.length > 0)
      .flatMap((synapses) =>
        synapseUses(synapses, synapses.program.summed.map(({ value }) => value))
      ),
  );
}

/**
 * A test of whether a sum must be formed aside, because a sum reads the variable, as in
 * `I_post = w*tanh(I_pre)`. It then finds the value of the step before.
 */
function asideTest(circuit: Circuit): (sum: Sum) => boolean {
  const read = readBySums(circuit);
  for (const { kind, group, variable } of circuit.drives) {
    if (kind === "current") read.get(group)?.delete(variable);
  }
  return ({ slice, variable }) => read.get(slice.group)?.has(variable) ?? false;
}

/**
 * A group's `(constant over dt)` subexpressions are computed with its update, unless samples or
 * sums could tell. Then they are computed before those: "also" if that is all, "only" if they read
 * a sum.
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
  return [...sampled, ...readBySums(circuit).get(group) ?? []].some((name) => writes.has(name))
    ? "also"
    : "no";
}

/** A sum that is formed aside is, to other tasks, a variable of its own. */
const nameAside = (variable: string): string => `${variable} aside`;

function sumTask(synapses: Synapses, isAside: (sum: Sum) => boolean): Task {
  const { summed } = synapses.program;
  const aside = sumsOf({ projections: [synapses] }).map(isAside);
  const written = summed.map(({ target }, k) => {
    const [use] = synapseUses(synapses, [target]);
    return aside[k] ? { ...use, name: nameAside(use.name) } : use;
  });
  return {
    domain: "synapses",
    synapses,
    body: { kind: "sum", aside },
    slot: "input",
    reads: { variables: synapseUses(synapses, summed.map(({ value }) => value)) },
    writes: { variables: written },
  };
}

/** Forms the sums of injected currents and of summed variables anew. */
export function sumTasks(circuit: Circuit): Task[] {
  const currents = circuit.drives.filter(({ kind }) => kind === "current");
  const isAside = asideTest(circuit);
  const clear = ({ slice, variable }: Sum, isAside: boolean): Task =>
    onNeurons(slice, { kind: "clear", variable, isAside }, "input", {
      writes: [isAside ? nameAside(variable) : variable],
    });
  const settle = ({ slice, variable }: Sum): Task =>
    onNeurons(slice, { kind: "settle", variable }, "input", {
      reads: [nameAside(variable)],
      writes: [variable],
    });
  const sums = sumsOf(circuit);
  return [
    ...currents.map((drive) => clear({ slice: drive, variable: drive.variable }, false)),
    ...sums.map((sum) => clear(sum, isAside(sum))),
    ...currents.map(driveTask),
    ...circuit.projections.filter(({ program }) => program.summed.length > 0)
      .map((synapses) => sumTask(synapses, isAside)),
    ...sums.filter(isAside).map(settle),
  ];
}
