// What expressions and statements read and write.

import { ir } from "../../../kernels/mod.ts";
import { kept } from "../../../kernels/internal.ts";
import {
  type Assignment,
  type BuiltinReference,
  type OdeSystem,
  type Reference,
  referenceOf,
  type Side,
  type VariableReference,
} from "../../equations/internal.ts";
import type { Archive } from "../state/archive.ts";
import type { Store } from "../state/store.ts";
import type { Synapses } from "../state/synapses.ts";
import type { Task, Use } from "./task.ts";

/** The names on one side that some code reads and writes. Builtins count, under their own names. */
export interface Effects {
  readonly reads: Set<string>;
  readonly writes: Set<string>;
}

/** A variable or a builtin. */
export type Named = VariableReference | BuiltinReference;

function namesOn(side: Side, references: (Reference | undefined)[]): Set<string> {
  return new Set(
    references.flatMap((own) => own && "side" in own && own.side === side ? [own.name] : []),
  );
}

/** The names on one side that expressions read. */
export function namesRead(expressions: readonly ir.Expr[], side: Side): Set<string> {
  return namesOn(side, ir.symbolsOf(...expressions).map(referenceOf));
}

/** The effects of statements on one side. */
export function effectsOf(statements: readonly Assignment[], side: Side): Effects {
  return {
    reads: namesRead(statements.map(({ value, increment }) => increment ?? value), side),
    writes: namesOn(side, statements.map(({ target }) => target.reference)),
  };
}

/** One step of a system of equations, as statements that are only fit for `effectsOf`. */
export function statementsOf(system: OdeSystem, dt: number): Assignment[] {
  const updates = system.advance({
    dt: ir.constant("f64", dt),
    active: ir.TRUE,
    bind: (expr) => expr,
  });
  return [...updates].map(([target, value]) => ({ target, value }));
}

/** Everything that a synapse does at its events. */
export function eventStatements({ program, circuit }: Synapses): Assignment[] {
  return [
    ...statementsOf(program.eventDriven, circuit.settings.dt),
    ...program.onPre,
    ...program.onPost,
  ];
}

/** The uses of some names of the elements that a thread owns. */
export function ownUses(store: Store, names: Iterable<string>): Use[] {
  return [...names].map((name) => ({ store, name, isForeign: false }));
}

/** The variables and builtins that expressions name. */
export function namedIn(expressions: readonly ir.Expr[]): Named[] {
  return ir.symbolsOf(...expressions).map(referenceOf)
    .filter((reference) => reference !== undefined && reference.kind !== "random");
}

/** Those as a synapse's uses. A thread owns the target, but not the source. */
export function usesAt(synapses: Synapses, named: readonly Named[]): Use[] {
  return named.map(({ side, name }) => ({
    store: side === "own" ? synapses : synapses[side].group,
    name,
    isForeign: side === "pre",
  }));
}

/** The variables that a synapse's expressions name. */
export function synapseUses(synapses: Synapses, expressions: readonly ir.Expr[]): Use[] {
  return usesAt(synapses, namedIn(expressions));
}

/** The names that some uses have of each store. */
export function namesByStore(uses: Iterable<Use>): Map<Store, Set<string>> {
  const names = new Map<Store, Set<string>>();
  for (const { store, name } of uses) kept(names, store, () => new Set()).add(name);
  return names;
}

/** The names of each store that some tasks can change. */
export function changedBy(tasks: readonly Task[]): Map<Store, Set<string>> {
  return namesByStore(tasks.flatMap(({ writes }) => writes.variables));
}

/** To other tasks, an archive is one more variable of its group. */
export function archiveVariable({ on, timeConstants }: Archive): string {
  return `archive of ${on.name} ${timeConstants}`;
}
