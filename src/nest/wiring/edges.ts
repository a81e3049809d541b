// The edges of a small or irregular call of Connect, as a list.

import {
  checkRule,
  countEdges,
  fillEdges,
  isSymmetric,
  leadingEdges,
} from "../../connect/internal.ts";
import type { RandomKey } from "../../random/internal.ts";
import { RandomStream } from "../../random/mod.ts";
import type { Wiring } from "./conn_spec.ts";

/** The most edges of a call that needs a list: one with arrays of values, or irregular nodes. */
const MAX_LISTED = 1 << 27;

/** Edges by the ids of their ends. */
export interface EdgeList {
  readonly sources: Uint32Array;
  readonly targets: Uint32Array;
  /** Where each edge finds its value in a flattened array. */
  readonly slots: Uint32Array;
  /** With `make_symmetric`, a number that each edge shares with its reverse alone. */
  readonly pairs?: Uint32Array;
}

function listOf(count: number): EdgeList {
  const [sources, targets, slots] = [0, 0, 0].map(() => new Uint32Array(count));
  return { sources, targets, slots };
}

function checkCount(count: number): void {
  if (count <= MAX_LISTED) return;
  throw new RangeError(
    `With arrays of values or with nodes that are not consecutive, one Connect makes at most ` +
      `${MAX_LISTED} connections, but this one would make ${Math.round(count)}.`,
  );
}

/** The edges, and then each the other way round with the same values. */
function mirrored({ sources, targets, slots }: EdgeList): EdgeList {
  const joined = (first: Uint32Array, second: Uint32Array): Uint32Array => {
    const both = new Uint32Array(first.length + second.length);
    both.set(first);
    both.set(second, first.length);
    return both;
  };
  const pairs = sources.map((_, edge) => edge);
  return {
    pairs: joined(pairs, pairs),
    sources: joined(sources, targets),
    targets: joined(targets, sources),
    slots: joined(slots, slots),
  };
}

function regularEdges(
  { name, autapses }: Wiring,
  pre: Uint32Array,
  post: Uint32Array,
): EdgeList {
  const isAll = name === "all_to_all";
  const count = isAll ? pre.length * post.length : pre.length;
  checkCount(count);
  const { sources, targets, slots } = listOf(count);
  let made = 0;
  const add = (source: number, target: number, slot: number): void => {
    if (source === target && !autapses) return;
    sources[made] = source;
    targets[made] = target;
    slots[made++] = slot;
  };
  post.forEach((target, j) => {
    if (isAll) return pre.forEach((source, i) => add(source, target, j * pre.length + i));
    add(pre[j], target, j);
  });
  return made === count ? { sources, targets, slots } : {
    sources: sources.subarray(0, made),
    targets: targets.subarray(0, made),
    slots: slots.subarray(0, made),
  };
}

/**
 * Positions in two lists of ids, ordered so that their common nodes end the first and begin the
 * second. A rule then knows a node on both sides by one offset.
 */
function aligned(pre: Uint32Array, post: Uint32Array): { order: number[][]; selfOffset: number } {
  const inPost = new Map(Array.from(post, (id, position) => [id, position]));
  const positions = [...pre.keys()];
  const common = positions.filter((position) => inPost.has(pre[position]));
  const first = new Set(common.map((position) => inPost.get(pre[position])!));
  const own = positions.filter((position) => !inPost.has(pre[position]));
  const rest = [...post.keys()].filter((position) => !first.has(position));
  return { order: [[...own, ...common], [...first, ...rest]], selfOffset: 0 - own.length };
}

/** The edges that a rule makes between two lists of ids. `hasArrays` asks for `slots`. */
export function listEdges(
  wiring: Wiring,
  pre: Uint32Array,
  post: Uint32Array,
  key: () => RandomKey,
  hasArrays: boolean,
): EdgeList {
  const { name, rule, shape } = wiring;
  if (name === "all_to_all" || name === "one_to_one") {
    const edges = regularEdges(wiring, pre, post);
    return wiring.isMirrored ? mirrored(edges) : edges;
  }
  const { order, selfOffset } = wiring.autapses
    ? { order: undefined, selfOffset: undefined }
    : aligned(pre, post);
  const sides = { sources: pre.length, targets: post.length, key: key(), selfOffset };
  checkCount(checkRule(rule, sides).expectedEdges);
  const starts = countEdges(rule, sides);
  const edges = listOf(starts[pre.length]);
  const { sources, targets, slots } = edges;
  fillEdges(rule, sides, starts, targets);
  const pairs = isSymmetric(rule) ? leadingEdges(starts, targets) : undefined;
  for (let row = 0; row < pre.length; row++) {
    for (let edge = starts[row]; edge < starts[row + 1]; edge++) {
      sources[edge] = order ? order[0][row] : row;
      if (order) targets[edge] = order[1][targets[edge]];
    }
  }
  if (hasArrays) {
    // A rule sorts its edges, so they take the values of a row of the array in a random order.
    const rows = name === "fixed_indegree"
      ? targets
      : name === "fixed_outdegree"
      ? sources
      : undefined;
    const taken = new Uint32Array(rows ? shape![0] : 1);
    const stream = new RandomStream(key());
    const waiting = slots.map((_, edge) => edge);
    for (let left = waiting.length; left > 0; left--) {
      const pick = stream.integer(left);
      const edge = waiting[pick];
      waiting[pick] = waiting[left - 1];
      const row = rows?.[edge] ?? 0;
      slots[edge] = row * shape!.at(-1)! + taken[row]++;
    }
  }
  for (let edge = 0; edge < sources.length; edge++) {
    sources[edge] = pre[sources[edge]];
    targets[edge] = post[targets[edge]];
  }
  return wiring.isMirrored ? mirrored(edges) : { ...edges, pairs };
}
