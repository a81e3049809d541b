// Gives a dendritic projection the past spikes of its targets.

import { referenceOf, type SynapseProgram } from "../../equations/internal.ts";
import { Archive } from "../state/archive.ts";
import type { Circuit } from "../state/circuit.ts";
import { onAllRanks } from "../state/substrate.ts";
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

const readsArchive = ({ program, total }: Synapses): boolean => needsArchive(program) && total > 0;

/** The archive that a projection will read. Like traces are shared. */
function archiveFor({ archives }: Circuit, synapses: Synapses): Archive {
  const { program, post: { group } } = synapses;
  const times = [
    ...new Set(program.dendritic!.traces.map((trace) => synapses.timeConstantOf(trace))),
  ];
  const known = archives
    .find((each) => each.on === group.spikes && each.timeConstants.join() === times.join());
  if (known === undefined) archives.push(new Archive(group, group.spikes, times));
  return known ?? archives.at(-1)!;
}

/** Runs `work`, and takes back the archives that it has added if it fails. */
function orRelease({ archives }: Circuit, work: () => void): void {
  const before = archives.length;
  try {
    work();
  } catch (error) {
    for (const archive of archives.splice(before)) archive.release();
    throw error;
  }
}

/** Makes room for all that `startArchive` will keep for some projections, or refuses them all. */
export function reserveArchives(circuit: Circuit, projections: readonly Synapses[]): void {
  const readers = projections.filter(readsArchive);
  if (readers.length === 0) return;
  orRelease(circuit, () =>
    onAllRanks(circuit, "make room for an archive of spikes", () => {
      const archives = readers.map((synapses) => archiveFor(circuit, synapses));
      for (const archive of new Set(archives)) {
        archive.reserveFor(readers.filter((_, at) => archives[at] === archive));
      }
    }));
}

/** Keeps the spikes of a projection's targets from now on, if it reads them. */
export function startArchive(circuit: Circuit, synapses: Synapses): void {
  if (!readsArchive(synapses)) return;
  orRelease(circuit, () => {
    const archive = archiveFor(circuit, synapses);
    archive.addReader(synapses);
    synapses.archive = archive;
  });
}
