// What a rule is to the code that builds edges: a recipe, which gives a plan for a pair of sides.

import { describeValue } from "../../kernels/checks.ts";
import type { RandomKey } from "../random/internal.ts";
import type { Row } from "./row.ts";
import type { WeightOrigin } from "./weight_origin.ts";

/** The most neurons on one side. */
export const MAX_NEURONS = 0x7fffffff;
/** The most edges in one build: row starts are 32-bit. */
export const MAX_EDGES = 0xffffffff;

const SAMPLED_ROWS = 32;
const GOLDEN_RATIO = 0.6180339887498949;

/** The two sides that a rule connects. */
export interface Wiring {
  /** The number of sources. */
  readonly sources: number;
  /** The number of targets. */
  readonly targets: number;
  readonly key: RandomKey;
  /** Source s is the same neuron as target s + selfOffset. Absent for different populations. */
  readonly selfOffset?: number;
  /** Only edges into these are built. Targets keep the indices they have in the whole. */
  readonly targetRange?: { readonly start: number; readonly end: number };
}

/** A checked wiring, with its range of targets spelled out. */
export interface Sides extends Omit<Wiring, "targetRange"> {
  readonly start: number;
  readonly end: number;
}

/** Gives any source's edges into the range, in any order of sources. */
export interface RowPlan {
  readonly kind: "rows";
  /** Appends the source's targets to `row`, in ascending order. */
  write(source: number, row: Row): void;
  /** The length of a row, where that is cheaper than writing it. */
  count?(source: number): number;
}

/** Takes edges, and drops those outside the range. */
export interface EdgeSink {
  add(source: number, target: number): void;
  /** Edges from the first `count` of `sources` to one target. */
  addColumn(sources: Uint32Array, count: number, target: number): void;
  /** Edges from one source to the first `count` of `targets`. */
  addRow(source: number, targets: Uint32Array, count: number): void;
}

/** Gives edges in an order of its own, the same at each call. */
export interface ScatterPlan {
  readonly kind: "scatter";
  /** Whether each source's targets come in ascending order. */
  readonly sorted: boolean;
  emit(sink: EdgeSink): void;
}

export type Plan = RowPlan | ScatterPlan;

/** How a source's targets are drawn, for a kernel that draws them itself. */
export type RowLaw =
  & ({ readonly probability: number } | { readonly outdegree: number })
  & { readonly selfConnections: boolean };

/** The workings of a rule. */
export interface Recipe {
  readonly name: string;
  /** Refuses sides that cannot be wired, and estimates the edges into all targets. */
  check(sides: Sides): number;
  plan(sides: Sides): Plan;
  /** The edges of an explicit rule, in the order that its arrays of values follow. */
  readonly list?: { readonly sources: Uint32Array; readonly targets: Uint32Array };
  readonly law?: RowLaw;
  /** Whether each edge has a partner in the other direction, which gets the same random values. */
  readonly isSymmetric?: boolean;
  readonly seed?: number;
  readonly weight?: unknown;
  /** Where `weight` is read anew whenever edges are made. */
  readonly origin?: WeightOrigin;
  readonly delay?: unknown;
}

const recipes = new WeakMap<object, Recipe>();

/** Makes `rule` known as a rule. The workings stay out of its public shape. */
export function attachRecipe(rule: object, recipe: Recipe): void {
  recipes.set(rule, recipe);
}

/** The workings of `rule`. Anything else is refused. */
export function recipeOf(rule: unknown): Recipe {
  const recipe = recipes.get(rule as object);
  if (recipe !== undefined) return recipe;
  const hint = typeof rule === "function" ? " Call it to get a rule." : "";
  throw new TypeError(
    `Expected a connection rule such as fixedProbability(0.1), found ${
      describeValue(rule)
    }.${hint}`,
  );
}

/** The target that is the same neuron as `source`, or −1. */
export function selfTarget({ selfOffset, targets }: Sides, source: number): number {
  if (selfOffset === undefined) return -1;
  const target = source + selfOffset;
  return target >= 0 && target < targets ? target : -1;
}

/** The number of neurons that are on both sides. */
export function sharedNeurons({ selfOffset, sources, targets }: Sides): number {
  if (selfOffset === undefined) return 0;
  return Math.max(0, Math.min(targets, sources + selfOffset) - Math.max(0, selfOffset));
}

/** The sides as a rule sees them: if it allows self-connections, no neuron is special. */
export function allowingSelf(sides: Sides, selfConnections: boolean): Sides {
  return selfConnections && sides.selfOffset !== undefined
    ? { ...sides, selfOffset: undefined }
    : sides;
}

/** The number of pairs of different neurons. */
export function pairCount(sides: Sides): number {
  return sides.sources * sides.targets - sharedNeurons(sides);
}

/** Refuses sides of different sizes. */
export function checkEqualSizes(name: string, { sources, targets }: Sides): void {
  if (sources === targets) return;
  throw new RangeError(
    `${name} needs as many sources as targets, found ${sources} sources and ${targets} targets.`,
  );
}

/** The number of edges, judged from the lengths of a few rows. */
export function estimateEdges(sources: number, lengthOf: (source: number) => number): number {
  const rows = Math.min(sources, SAMPLED_ROWS);
  let edges = 0;
  for (let row = 0; row < rows; row++) {
    // Steps of the golden ratio do not fall in with the period of a lattice.
    const source = rows === sources ? row : Math.floor((0.5 + row * GOLDEN_RATIO) % 1 * sources);
    edges += lengthOf(source) * (sources / rows);
  }
  return edges;
}
