// The tasks of a group of neurons, with what each reads and writes.

import type { ir } from "../../../kernels/mod.ts";
import type { Assignment, NeuronPhase, NeuronProgram } from "../../equations/internal.ts";
import type { Archive } from "../state/archive.ts";
import type { Drive } from "../state/circuit.ts";
import type { Group, Slice } from "../state/group.ts";
import type { InputRing } from "../state/input_ring.ts";
import { archiveVariable, type Effects, effectsOf, namesRead, ownUses } from "./effects.ts";
import type { NeuronBody, NeuronPass, Slot, Task } from "./task.ts";

/** States are flushed in every step that is a multiple of this, before they can turn subnormal. */
const FLUSH_EVERY = 32;

/** What a task that touches only its own neurons has, whatever its domain. */
export function onNeurons(
  slice: Slice,
  body: NeuronBody,
  slot: Slot,
  { reads = [], writes = [] }: { reads?: Iterable<string>; writes?: Iterable<string> },
): Task & { domain: "neurons" } {
  return {
    domain: "neurons",
    slice,
    body,
    slot,
    reads: { variables: ownUses(slice.group, reads) },
    writes: { variables: ownUses(slice.group, writes) },
  };
}

const whole = (group: Group): Slice => ({ group, range: group.range });

function statesOf({ variables }: NeuronProgram): string[] {
  return [...variables.values()].filter(({ role }) => role === "state").map(({ name }) => name);
}

function inputsOf({ variables }: NeuronProgram): string[] {
  return [...variables.values()].filter(({ flags }) => flags.has("input")).map(({ name }) => name);
}

/** A restored network has made its rings in another order. */
function ringsInOrder({ rings }: Group): InputRing[] {
  return rings.toSorted((a, b) => Number(a.apart) - Number(b.apart));
}

function passTask(pass: NeuronPass, slot: Slot): Task {
  const { group, group: { program }, opensStep } = pass;
  const phases = pass.phases
    .flatMap((phase) => [phase, ...phase.kind === "integrate" && phase.eachSubstep || []]);
  const has = (kind: NeuronPhase["kind"]): boolean => phases.some((phase) => phase.kind === kind);
  const statements = phases.flatMap((phase): readonly Assignment[] =>
    phase.kind === "run" ? phase.statements : phase.kind === "reset" ? program.reset : []
  );
  const { reads, writes } = effectsOf(statements, "own");
  const formulas: (ir.Expr | undefined)[] = [program.threshold, program.refractory];
  if (has("integrate")) {
    formulas.push(...program.system.slopes);
    for (const name of [...statesOf(program), program.substeps?.size, program.spikeCount]) {
      if (name !== undefined) writes.add(name);
    }
  }
  const kept = opensStep || has("threshold")
    ? ["lastspike", "not_refractory", ...inputsOf(program)]
    : [];
  return onNeurons(whole(group), { kind: "update", pass }, slot, {
    reads: [...reads, ...namesRead(formulas.filter((each) => each !== undefined), "own")],
    writes: [...writes, ...kept],
  });
}

/** Whether the reset gives the same result before the delivery of spikes as after it. */
function commutes(reset: Effects, delivery: Effects): boolean {
  return [...reset.reads, ...reset.writes].every((name) => !delivery.writes.has(name)) &&
    [...reset.writes].every((name) => !delivery.reads.has(name));
}

/**
 * A group's passes before and after the delivery of spikes, which has the effects `delivery` on it.
 * `refresh` says whether its `(constant over dt)` subexpressions are computed at the start.
 */
export function updateTasks(
  group: Group,
  refresh: "no" | "also" | "only",
  delivery: Effects,
): Task[] {
  const { order, system, threshold, reset } = group.program;
  const hasWork = (phase: NeuronPhase): boolean =>
    phase.kind === "integrate" ? system.states.length > 0 : phase.kind === "run" ||
      (threshold !== undefined && (phase.kind !== "reset" || reset.length > 0));
  const middle = order.findIndex(({ kind }) => kind === "deliver");
  const early = order.slice(refresh === "only" ? 1 : 0, middle).filter(hasWork);
  const late = order.slice(middle + 1).filter(hasWork);
  const ofReset = effectsOf(reset, "own");
  if (late[0]?.kind === "reset" && commutes(ofReset, delivery)) early.push(late.shift()!);
  const tasks: Task[] = [];
  const add = (phases: NeuronPhase[], slot: Slot): void => {
    const opensStep = slot === "neurons";
    const intakes = ringsInOrder(group).filter(({ variable }) =>
      opensStep && group.isInput(variable)
    );
    tasks.push(passTask({ group, phases, opensStep, intakes }, slot));
  };
  if (refresh !== "no") add(order.slice(0, 1), "start");
  if (early.length > 0 || inputsOf(group.program).length > 0) add(early, "neurons");
  if (late.length === 1 && late[0].kind === "reset") {
    const task = onNeurons(whole(group), { kind: "reset" }, "end", ofReset);
    tasks.push({ ...task, domain: "fired", on: group.spikes });
  } else if (late.length > 0) add(late, "end");
  return tasks;
}

/** Keeps a group's states from turning subnormal, if it has any. */
export function flushTasks(group: Group): Task[] {
  if (group.program.system.states.length === 0) return [];
  const states = statesOf(group.program);
  const task = onNeurons(whole(group), { kind: "flush" }, "start", {
    reads: states,
    writes: states,
  });
  return [{ ...task, every: FLUSH_EVERY }];
}

/** A current is summed before the update, and a jump arrives like a spike. */
export function driveTask(drive: Drive): Task {
  const slot = drive.kind === "current" ? "input" : "arrival";
  const effects = { reads: namesRead([drive.value], "own"), writes: [drive.variable] };
  return onNeurons(drive, { kind: "drive", drive }, slot, effects);
}

/** An input is filled by the update itself, and any other variable when spikes arrive. */
export function intakeTasks(group: Group): Task[] {
  return ringsInOrder(group).filter(({ variable }) => !group.isInput(variable)).map((ring) =>
    onNeurons(whole(group), { kind: "intake", ring }, "arrival", { writes: [ring.variable] })
  );
}

/** Enters each step's events into an archive. */
export function archiveTask(archive: Archive): Task {
  const { group, on, latest } = archive;
  const slice = { group, range: { start: 0, end: latest.length } };
  return {
    ...onNeurons(slice, { kind: "archive", archive }, "sent", {
      writes: [archiveVariable(archive)],
    }),
    domain: "fired",
    on,
  };
}
