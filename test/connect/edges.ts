// Ways to look at a rule's edges.

import { countEdges, fillEdges } from "../../src/connect/internal.ts";

/** Each source's targets, built as the engine builds them. */
export function rowsOf(rule, wiring, Targets = Uint32Array) {
  const starts = countEdges(rule, wiring);
  const targets = new Targets(starts.at(-1));
  fillEdges(rule, wiring, starts, targets);
  return Array.from(
    { length: wiring.sources },
    (_, s) => [...targets.subarray(starts[s], starts[s + 1])],
  );
}

export function tally(indices, size) {
  const counts = new Uint32Array(size);
  for (const index of indices) counts[index]++;
  return counts;
}

export const outdegrees = (edges) => tally(edges.sources, edges.shape[0]);
export const indegrees = (edges) => tally(edges.targets, edges.shape[1]);
export const pairsOf = (edges) =>
  Array.from(edges.sources, (source, k) => [source, edges.targets[k]]);
export const hasSelf = (edges) => edges.sources.some((source, k) => source === edges.targets[k]);
export const hasDuplicates = ({ sources, targets }) =>
  sources.some((source, k) => source === sources[k - 1] && targets[k] === targets[k - 1]);
