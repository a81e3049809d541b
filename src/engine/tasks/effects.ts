// What each part of a circuit reads and writes during a run.

import { ir } from "../../../kernels/mod.ts";
import {
  type Assignment,
  type OdeSystem,
  type Reference,
  referenceOf,
  type Side,
} from "../../equations/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import type { Synapses } from "../state/synapses.ts";

/** The names on one side that some code reads and writes. Builtins count, under their own names. */
export interface Effects {
  readonly reads: Set<string>;
  readonly writes: Set<string>;
}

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

/** What happens to a group's neurons between their threshold test and the end of the step. */
export function deliveryEffects(circuit: Circuit, group: Group): Effects {
  const all: Effects = { reads: new Set(), writes: new Set() };
  for (const synapses of circuit.projections) {
    for (const side of ["pre", "post"] as const) {
      if (synapses[side].group !== group) continue;
      const clockDriven = statementsOf(synapses.program.system, circuit.settings.dt);
      const { reads, writes } = effectsOf([...clockDriven, ...eventStatements(synapses)], side);
      for (const name of reads) all.reads.add(name);
      for (const name of writes) all.writes.add(name);
    }
  }
  for (const drive of circuit.drives) {
    if (drive.group === group && drive.kind === "jump") all.writes.add(drive.variable);
  }
  return all;
}

/** The names of a group that can change during a run. */
export function changingNames(circuit: Circuit, group: Group): Set<string> {
  const { variables, reset, order, substeps, spikeCount } = group.program;
  const statements = [
    ...reset,
    ...order.flatMap((phase) => phase.kind === "integrate" ? phase.eachSubstep ?? [] : [phase])
      .flatMap((phase) => phase.kind === "run" ? phase.statements : []),
  ];
  const summed = circuit.projections.flatMap((synapses) =>
    (["pre", "post"] as const).flatMap((side) =>
      synapses[side].group === group ? [...effectsOf(synapses.program.summed, side).writes] : []
    )
  );
  return new Set([
    "lastspike",
    "not_refractory",
    ...[substeps?.size, spikeCount].flatMap((name) => name ?? []),
    ...[...variables.values()].flatMap(({ name, role, flags }) =>
      role === "state" || flags.has("input") ? [name] : []
    ),
    ...effectsOf(statements, "own").writes,
    ...deliveryEffects(circuit, group).writes,
    ...summed,
    ...circuit.drives.flatMap((drive) => drive.group === group ? [drive.variable] : []),
  ]);
}
