// Joins the findings about all the code of a network into the variables for which f32 is not safe.

import { Group } from "../state/group.ts";
import { type Hazard, HAZARDS } from "../state/hazard.ts";
import { cyclesOf } from "./cycles.ts";
import type { Cell, CellOf, Dependency, Findings } from "./findings.ts";

function targetsBySource(
  dependencies: readonly Pick<Dependency, "source" | "target">[],
): Map<Cell, Cell[]> {
  const targets = new Map<Cell, Cell[]>();
  for (const { source, target } of dependencies) {
    if (!targets.has(source)) targets.set(source, []);
    targets.get(source)!.push(target);
  }
  return targets;
}

function cyclesAmong(dependencies: readonly Dependency[]): Cell[][] {
  const targets = targetsBySource(dependencies);
  return cyclesOf(targets.keys(), (cell) => targets.get(cell) ?? []);
}

/** The variables that depend on their own past, and are not known to forget it. */
function accumulators(dependencies: readonly Dependency[], forgetful: ReadonlySet<Cell>): Cell[] {
  return cyclesAmong(dependencies).flat().filter((cell) =>
    !forgetful.has(cell) && !cell.store.variable(cell.name).flags.has("input")
  );
}

/** The variables of loops between neurons. Fast ones can form a slow mode, as in a line attractor. */
function networkLoops(dependencies: readonly Dependency[]): Cell[] {
  const steady = dependencies.filter(({ isSteady }) => isSteady);
  const crossings = steady.filter(({ crosses }) => crosses);
  if (crossings.length === 0) return [];
  const loopOf = new Map(cyclesAmong(steady).flatMap((loop) => loop.map((cell) => [cell, loop])));
  const crossed = crossings.flatMap(({ source, target }) =>
    loopOf.has(source) && loopOf.get(source) === loopOf.get(target) ? [loopOf.get(source)!] : []
  );
  return [...new Set(crossed)].flat();
}

/** The variables that take the same sub-steps as this one, with the size of those. */
function subStepping({ store, name }: Cell, cellOf: CellOf): Cell[] {
  const substeps = store instanceof Group ? store.program.substeps : undefined;
  const names = substeps?.equations.map((equation) => equation.name) ?? [];
  return names.includes(name) ? [...names, substeps!.size].map((each) => cellOf(store, each)) : [];
}

/** Whether a slow target would add up the rounding of the source, and so needs that in f64 too. */
function addsUp({ source, target: { store, name }, isLocal, isSteady }: Dependency): boolean {
  // A homeostat integrates the small distance of its sensor from a set point.
  if (isSteady) return isLocal && source.store.variable(source.name).role === "state";
  // A neuron's bare sum of weights shows each of their digits for ever.
  return store instanceof Group && !(source.store instanceof Group) &&
    store.variable(name).role === "value";
}

/** The variables with each hazard. `changes` tells whether a run can change a variable. */
export function verdictOf(
  findings: readonly Findings[],
  cellOf: CellOf,
  changes: (cell: Cell) => boolean,
): [Cell, Hazard][] {
  const dependencies = findings.flatMap((each) => each.dependencies);
  const forgetful = new Set(findings.flatMap((each) => each.forgetful));
  const sums = new Set(accumulators(dependencies, forgetful));
  const slow = [...sums, ...networkLoops(dependencies)];
  const found = findings.flatMap((each) => each.hazards);
  // What follows a slow variable changes as slowly, and what follows a tiny one may be as tiny.
  const followers = targetsBySource(dependencies.filter((each) => each.isLocal || each.isSteady));
  const terms = targetsBySource(
    dependencies.filter((each) => sums.has(each.target) && addsUp(each))
      .map(({ source, target }) => ({ source: target, target: source })),
  );
  const isNumber = ({ store, name }: Cell) => store.variable(name).type !== "boolean";
  return HAZARDS.flatMap((hazard) => {
    const causes = found.flatMap(([cell, own]) => own === hazard ? cell : []);
    const cells = new Set([...hazard === "slow" ? slow : [], ...causes].filter(isNumber));
    for (const cell of cells) {
      // These are not at fault themselves, so a warning leaves them out.
      const companions = cell.store.circuit.widensFor.includes(hazard)
        ? [...subStepping(cell, cellOf), ...hazard === "slow" && terms.get(cell) || []]
        : [];
      const next = [...changes(cell) && followers.get(cell) || [], ...companions];
      for (const follower of next.filter(isNumber)) cells.add(follower);
    }
    return [...cells].map((cell): [Cell, Hazard] => [cell, hazard]);
  });
}
