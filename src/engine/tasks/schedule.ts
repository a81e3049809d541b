// The order of a step.

import type { Circuit, Probe } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import { Synapses } from "../state/synapses.ts";
import { type Effects, namesByStore, namesRead, ownUses, synapseUses } from "./effects.ts";
import { archiveTask, driveTask, flushTasks, intakeTasks, updateTasks } from "./group_tasks.ts";
import { projectionTasks } from "./projection_tasks.ts";
import { earlyRefresh, sumTasks } from "./sums.ts";
import { SLOTS, type Task } from "./task.ts";

function sampleTask(probe: Probe): Task {
  const { store, formulas, every } = probe;
  const variables = store instanceof Synapses
    ? synapseUses(store, formulas)
    : ownUses(store, namesRead(formulas, "own"));
  const effects = { reads: { variables }, writes: { variables: [] } };
  return { domain: "samples", body: probe, slot: "start", every, ...effects };
}

/** A function that tells what happens to a group between its threshold test and its reset. */
function deliveryEffects(tasks: readonly Task[]): (group: Group) => Effects {
  const between = tasks.filter(({ slot }) => slot === "synapses" || slot === "arrival");
  const reads = namesByStore(between.flatMap((task) => task.reads.variables));
  const writes = namesByStore(between.flatMap((task) => task.writes.variables));
  return (group) => ({
    reads: reads.get(group) ?? new Set(),
    writes: writes.get(group) ?? new Set(),
  });
}

/** Where a projection's task stands among those of its slot. Sums of floats depend on this. */
function rankOf(task: Task): number {
  if (task.domain === "rows") return Number(task.body.from === "post");
  const isContinuous = "synapses" in task && task.slot === "input" && !task.synapses.feed;
  return Number(isContinuous);
}

function listTasks(circuit: Circuit): Task[] {
  const { groups, projections, drives, probes, archives } = circuit;
  const ofProjections = projections.flatMap(projectionTasks).sort((a, b) => rankOf(a) - rankOf(b));
  const jumps = drives.filter(({ kind }) => kind === "jump").map(driveTask);
  const intakes = groups.flatMap(intakeTasks);
  const effectsOn = deliveryEffects([...ofProjections, ...jumps, ...intakes]);
  const all = [
    ...groups.flatMap((group) =>
      updateTasks(group, earlyRefresh(circuit, group), effectsOn(group))
    ),
    ...probes.map(sampleTask),
    ...groups.flatMap(flushTasks),
    ...sumTasks(circuit),
    ...archives.map(archiveTask),
    ...jumps,
    ...intakes,
    ...ofProjections,
  ];
  return SLOTS.flatMap((slot) => all.filter((task) => task.slot === slot));
}

const latest = new WeakMap<Circuit, { revision: number; tasks: readonly Task[] }>();

/** The tasks of one step of a circuit, in order. They change only with its revision. */
export function tasksOf(circuit: Circuit): readonly Task[] {
  const { revision } = circuit;
  if (latest.get(circuit)?.revision !== revision) {
    latest.set(circuit, { revision, tasks: listTasks(circuit) });
  }
  return latest.get(circuit)!.tasks;
}
