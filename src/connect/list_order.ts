// Where each stored edge finds its value in an array that a user gave.

import { checkRule, countEdges, fillEdges, sidesOf } from "./build.ts";
import { recipeOf, type Wiring } from "./plan.ts";

/** `positions` in ascending order of their keys. Equal keys keep their order. */
function sortByKey(positions: Uint32Array, keys: Uint32Array, keyCount: number): Uint32Array {
  const places = new Uint32Array(keyCount + 1);
  for (let index = 0; index < positions.length; index++) places[keys[positions[index]] + 1]++;
  for (let key = 0; key < keyCount; key++) places[key + 1] += places[key];
  const sorted = new Uint32Array(positions.length);
  for (let index = 0; index < positions.length; index++) {
    sorted[places[keys[positions[index]]]++] = positions[index];
  }
  return sorted;
}

function positionsWithin(targets: Uint32Array, start: number, end: number): Uint32Array {
  const positions = new Uint32Array(targets.length);
  let kept = 0;
  for (let position = 0; position < targets.length; position++) {
    if (targets[position] >= start && targets[position] < end) positions[kept++] = position;
  }
  return positions.subarray(0, kept);
}

/** For an explicit rule, the position in the user's list of each stored edge. */
export function listOrder(rule: unknown, wiring: Wiring): Uint32Array | undefined {
  const { list } = recipeOf(rule);
  if (list === undefined) return undefined;
  checkRule(rule, wiring);
  const { sources, start, end } = sidesOf(rule, wiring);
  const byTarget = sortByKey(positionsWithin(list.targets, start, end), list.targets, end);
  return sortByKey(byTarget, list.sources, sources);
}

/** The position of each stored edge among all `edges` of a rule. */
export interface Positions {
  readonly order: Uint32Array;
  readonly edges: number;
}

/**
 * Positions in the user's list for an explicit rule, and otherwise in source-then-target order over
 * all targets. It builds the whole, which is no larger than the array that it serves.
 */
export function storedPositions(rule: unknown, wiring: Wiring): Positions {
  const { list } = recipeOf(rule);
  if (list !== undefined) return { order: listOrder(rule, wiring)!, edges: list.targets.length };
  const whole = { ...wiring, targetRange: undefined };
  const rowStarts = countEdges(rule, whole);
  const targets = new Uint32Array(rowStarts[wiring.sources]);
  fillEdges(rule, whole, rowStarts, targets);
  const { start, end } = sidesOf(rule, wiring);
  return { order: positionsWithin(targets, start, end), edges: targets.length };
}
