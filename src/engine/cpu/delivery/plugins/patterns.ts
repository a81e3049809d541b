// The spikes that a plugin is tried on.

/** Lists of sources, none empty: all, some at even and uneven distances, and each end alone. */
export function trialPatterns(sources: number): Uint32Array[] {
  const all = new Uint32Array(sources).map((_, source) => source);
  return [
    all,
    all.filter((source) => source % 3 === 1),
    all.filter((source) => Math.imul(source + 1, 0x9e3779b1) >>> 28 === 3),
    all.slice(0, 1),
    all.slice(-1),
  ].filter(({ length }) => length > 0);
}
