/**
 * The spikes of some steps in a row, in order of step and then of neuron. The arrays are only lent.
 */
export interface SpikeList {
  readonly firstStep: number;
  /** The number of spikes in each step. */
  readonly counts: Uint32Array;
  readonly neurons: Uint32Array;
}

/** Gives each neuron its entry of `names`, and leaves out those with −1. It uses the list up. */
export function translateSpikes(list: SpikeList, names: Int32Array): SpikeList {
  const { firstStep, counts, neurons } = list;
  let kept = 0;
  for (let step = 0, at = 0; step < counts.length; step++) {
    const before = kept;
    for (const end = at + counts[step]; at < end; at++) {
      const name = names[neurons[at]];
      // Written always, and counted only if it has a name, to save a branch.
      neurons[kept] = name;
      kept += ~name >>> 31;
    }
    counts[step] = kept - before;
  }
  return { firstStep, counts, neurons: neurons.subarray(0, kept) };
}

/** Lists each spike as often as `timesOf` says. It uses the list up. */
export function repeatSpikes(
  { firstStep, counts, neurons }: SpikeList,
  timesOf: (step: number, neuron: number) => number,
): SpikeList {
  const times = new Uint32Array(neurons.length);
  let total = 0;
  for (let step = 0, at = 0; step < counts.length; step++) {
    const before = total;
    for (const end = at + counts[step]; at < end; at++) {
      total += times[at] = timesOf(firstStep + step, neurons[at]);
    }
    counts[step] = total - before;
  }
  if (total === neurons.length && !times.includes(0)) return { firstStep, counts, neurons };
  const repeated = new Uint32Array(total);
  for (let at = 0, filled = 0; at < neurons.length; at++) {
    for (let left = times[at]; left > 0; left--) repeated[filled++] = neurons[at];
  }
  return { firstStep, counts, neurons: repeated };
}
