// What the code of one population, projection or input says about its variables.

import { ir } from "../../../kernels/mod.ts";
import { type Assignment, referenceOf } from "../../equations/internal.ts";
import type { Places } from "../lowering/place.ts";
import type { Hazard } from "../state/hazard.ts";
import type { Store } from "../state/store.ts";
import { clockTest, readingsOf } from "./clock.ts";
import { forgetful } from "./forgetting.ts";
import { Magnitudes } from "./magnitudes.ts";
import type { Scales } from "./scales.ts";
import type { Work } from "./work.ts";

/** One variable of one store. */
export interface Cell {
  readonly store: Store;
  readonly name: string;
}

/** That one variable is computed from another. */
export interface Dependency {
  readonly source: Cell;
  readonly target: Cell;
  /** Whether both belong to one neuron or one synapse. */
  readonly isLocal: boolean;
  /** Whether it acts in every step, and not only at spikes. */
  readonly isSteady: boolean;
  /** Whether it leads from one end of a synapse towards the other. */
  readonly crosses: boolean;
}

/** The findings about one piece of code. */
export interface Findings {
  readonly dependencies: Dependency[];
  /** The variables that forget their rounding errors quickly. */
  readonly forgetful: Cell[];
  /** The variables for which f32 is not safe, whatever other code does. */
  readonly hazards: [Cell, Hazard][];
}

/** Gives equal cells one object. */
export type CellOf = (store: Store, name: string) => Cell;

function cellsIn(places: Places, cellOf: CellOf, ...roots: ir.Expr[]) {
  return ir.symbolsOf(...roots).map(referenceOf).flatMap((reference) => {
    if (reference?.kind !== "variable") return [];
    return { side: reference.side, cell: cellOf(places[reference.side]!.store, reference.name) };
  });
}

function dependenciesOf({ places, passing, events, terms }: Work, cellOf: CellOf): Dependency[] {
  const of = (isSteady: boolean) => ({ target, value }: Assignment): Dependency[] => {
    const [to] = cellsIn(places, cellOf, target);
    return (value === target ? [] : cellsIn(places, cellOf, value)).map((from) => ({
      source: from.cell,
      target: to.cell,
      isLocal: from.side === to.side,
      isSteady,
      crosses: from.side !== to.side && (from.side === "pre" || to.side === "pre"),
    }));
  };
  return [...[...passing.flat(), ...terms].flatMap(of(true)), ...events.flatMap(of(false))];
}

function hazardsOf(work: Work, scales: Scales, cellOf: CellOf): [Cell, Hazard][] {
  const { places, passing, events, terms, formulas } = work;
  const hazards: [Cell, Hazard][] = [];
  const note = (hazard: Hazard, ...roots: ir.Expr[]): void => {
    for (const { cell } of cellsIn(places, cellOf, ...roots)) hazards.push([cell, hazard]);
  };
  const magnitudes = new Magnitudes(scales);
  const grows = clockTest(scales);
  const reassociate = ir.reassociator();
  const readsIndex = ir.containing((expr) =>
    referenceOf(expr)?.kind === "builtin" && scales(expr).kind === "fixed"
  );
  function examine(value: ir.Expr, ...targets: ir.Expr[]): void {
    // Gathering constants turns (I/pA)*(I/pA) into I*I times 1e24.
    const outside = magnitudes.outOfRange(value, reassociate(value));
    if (outside.length > 0) note("range", ...targets, ...outside);
    const readings = readingsOf(value, grows);
    note("time", ...readings, ...readings.some(readsIndex) ? targets : []);
  }
  for (const { target, value, increment } of [...passing.flat(), ...events]) {
    examine(value, target);
    if (grows(value)) note("time", target);
    if (magnitudes.isNegligible(target)) note("range", target);
    if (increment && magnitudes.isSwamped(increment, target)) note("slow", target);
  }
  for (const { target, value } of terms) examine(value, target);
  for (const formula of formulas) examine(formula);
  return hazards;
}

/** Examines a piece of code. Rates of decay need `exact` scales, and all else only `coarse` ones. */
export function findingsOf(work: Work, exact: Scales, coarse: Scales, cellOf: CellOf): Findings {
  // A sum is formed anew in every step.
  const fast = [...forgetful(work, exact, coarse), ...work.terms.map(({ target }) => target)];
  return {
    dependencies: dependenciesOf(work, cellOf),
    forgetful: cellsIn(work.places, cellOf, ...fast).map(({ cell }) => cell),
    hazards: hazardsOf(work, coarse, cellOf),
  };
}

/** Whether other values have left the findings about one piece of code as they were. */
export function areAlike(first: Findings, second: Findings): boolean {
  const [a, b] = [first, second].map(({ forgetful, hazards }) => [...forgetful, ...hazards.flat()]);
  return a.length === b.length && a.every((item, k) => item === b[k]);
}
