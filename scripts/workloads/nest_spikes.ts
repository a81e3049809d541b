/** A spike recorder's events, taken with `time_in_steps`, by step and by index from 0. */
export function spikesByStep(
  { times, senders }: { times: ArrayLike<number>; senders: ArrayLike<number> },
): { steps: Uint32Array; indices: Uint32Array } {
  // NEST stamps a spike with the end of its step, and counts nodes from 1.
  return {
    steps: Uint32Array.from(times, (stamp) => stamp - 1),
    indices: Uint32Array.from(senders, (id) => id - 1),
  };
}
