// Gives a dendritic projection the past spikes of its targets.

import { referenceOf, type SynapseProgram } from "../../equations/internal.ts";
import { Archive } from "../state/archive.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Synapses } from "../state/synapses.ts";

/** Whether a synapse reads its target's spikes from an archive. */
export function needsArchive({ dendritic, onPost }: SynapseProgram): boolean {
  return dendritic !== undefined && onPost.length + dendritic.traces.length > 0;
}

/** Checks the parameters that are time constants of traces, and keeps them from changing. */
export function pinTimeConstants(synapses: Synapses): void {
  for (const trace of synapses.program.dendritic?.traces ?? []) {
    synapses.timeConstantOf(trace);
    const reference = referenceOf(trace.timeConstant);
    if (reference?.kind !== "variable" || reference.side !== "own") continue;
    synapses.pinned.set(reference.name, "the targets keep a trace with this time constant");
  }
}

/** Keeps the spikes of a projection's targets from now on, if it reads them. Like traces are shared. */
export function startArchive(circuit: Circuit, synapses: Synapses): void {
  const { program, post: { group } } = synapses;
  if (!needsArchive(program) || synapses.total === 0) return;
  const times = [
    ...new Set(program.dendritic!.traces.map((trace) => synapses.timeConstantOf(trace))),
  ];
  const known = circuit.archives
    .find((each) => each.on === group.spikes && each.timeConstants.join() === times.join());
  const archive = known ?? new Archive(group, group.spikes, times);
  try {
    archive.addReader(synapses);
  } catch (error) {
    if (known === undefined) archive.release();
    throw error;
  }
  if (known === undefined) circuit.archives.push(archive);
  synapses.archive = archive;
}
