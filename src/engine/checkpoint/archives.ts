// The entries of an archive that are still needed, neuron by neuron.

import type { Archive, ArchiveLists } from "../state/archive.ts";
import type { Stateful } from "../state/stateful.ts";

/** The lists of all neurons. A rank keeps those of its own, and a count of -1 means no list. */
function wholeLists(archive: Archive): ArchiveLists<Int32Array> {
  const { group, group: { circuit: { spread } } } = archive;
  const { counts, entries } = archive.kept(archive.horizon());
  spread?.complete(group, counts);
  return { counts, entries: spread?.world.joined("save a checkpoint", entries) ?? entries };
}

/** What a checkpoint holds of an archive. */
export function archiveState(archive: Archive): Stateful {
  const { group, group: { circuit: { heap, spread } } } = archive;
  return {
    identity: () => ({ traces: archive.timeConstants.join() }),
    state: () => ({ ...wholeLists(archive), floor: archive.floor }),
    stage(saved) {
      const allCounts = saved.array("counts", ["i32"], archive.latest.length);
      const { start, end } = spread?.owned(group) ?? group.range;
      const counts = allCounts.slice().fill(-1, 0, start).fill(-1, end);
      const entries = saved.array("entries", ["i32"], archive.wordsOf(allCounts))
        .subarray(archive.wordsOf(allCounts.subarray(0, start)));
      const hasList = (latest: number, neuron: number) => (latest !== 0) === (counts[neuron] >= 0);
      if (!heap.view(archive.latest).every(hasList)) {
        saved.refuse("mismatched", "keeps the spikes of other neurons");
      }
      const floor = saved.has("floor") ? saved.integer("floor", 0, saved.step) : 0;
      archive.reserve(counts);
      return () => archive.restore({ counts, entries }, floor);
    },
  };
}

/** The name of a population's `ordinal`th archive in a checkpoint. */
export function archiveName(population: number, ordinal: number): string {
  return `spike archive ${ordinal} of population ${population}`;
}
