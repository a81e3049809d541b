// Builds a rule's edges in two passes: count each row, then fill the rows in place.

import { checkInteger } from "../../kernels/checks.ts";
import { seedKey } from "../random/internal.ts";
import {
  type EdgeSink,
  MAX_EDGES,
  MAX_NEURONS,
  type Plan,
  recipeOf,
  type Sides,
  type Wiring,
} from "./plan.ts";
import { recordedPlan } from "./recorded_plan.ts";
import { Row } from "./row.ts";

type Targets = Uint16Array | Uint32Array;

/**
 * Up to this many edges are drawn only once: keeping them costs less than seeding each row again.
 */
const FEW_EDGES = 1024;
/** From this length on, the engine's copy beats a loop. */
const LONG_ROW = 128;

/** Counts edges by source, or with `targets` stores each at its row's next place. */
class Scatter implements EdgeSink {
  readonly #start: number;
  readonly #end: number;
  readonly #places: Uint32Array;
  readonly #targets: Targets | undefined;

  constructor({ start, end }: Sides, places: Uint32Array, targets?: Targets) {
    this.#start = start;
    this.#end = end;
    this.#places = places;
    this.#targets = targets;
  }

  add(source: number, target: number): void {
    if (target < this.#start || target >= this.#end) return;
    const place = this.#places[source]++;
    if (this.#targets !== undefined) this.#targets[place] = target;
  }

  addColumn(sources: Uint32Array, count: number, target: number): void {
    if (target < this.#start || target >= this.#end) return;
    const places = this.#places;
    const stored = this.#targets;
    if (stored === undefined) {
      for (let index = 0; index < count; index++) places[sources[index]]++;
    } else {
      for (let index = 0; index < count; index++) stored[places[sources[index]]++] = target;
    }
  }

  addRow(source: number, targets: Uint32Array, count: number): void {
    const start = this.#start;
    const end = this.#end;
    const stored = this.#targets;
    let place = this.#places[source];
    for (let index = 0; index < count; index++) {
      const target = targets[index];
      if (target < start || target >= end) continue;
      if (stored !== undefined) stored[place] = target;
      place++;
    }
    this.#places[source] = place;
  }
}

/** Checks a wiring, and gives it the rule's own seed if it has one. */
export function sidesOf(rule: unknown, wiring: Wiring): Sides {
  const { seed } = recipeOf(rule);
  const sources = checkInteger("The number of sources", wiring.sources, 0, MAX_NEURONS);
  const targets = checkInteger("The number of targets", wiring.targets, 0, MAX_NEURONS);
  const range = wiring.targetRange ?? { start: 0, end: targets };
  const start = checkInteger("The start of the range of targets", range.start, 0, targets);
  const end = checkInteger("The end of the range of targets", range.end, start, targets);
  const key = seed === undefined ? wiring.key : seedKey(seed);
  return { sources, targets, key, selfOffset: wiring.selfOffset, start, end };
}

function expectedEdges(rule: unknown, sides: Sides): number {
  const share = sides.targets === 0 ? 0 : (sides.end - sides.start) / sides.targets;
  return recipeOf(rule).check(sides) * share;
}

/** Refuses what is not a rule or cannot be met, and estimates the edges into the range. */
export function checkRule(rule: unknown, wiring: Wiring): { expectedEdges: number } {
  return { expectedEdges: expectedEdges(rule, sidesOf(rule, wiring)) };
}

function checkEdgeCount(rule: unknown, edges: number): void {
  if (edges <= MAX_EDGES) return;
  throw new RangeError(
    `${recipeOf(rule).name} would make about ${edges.toPrecision(3)} edges. ` +
      `The limit is ${MAX_EDGES}.`,
  );
}

interface Planned {
  readonly rule: unknown;
  readonly wiring: Wiring;
  readonly sides: Sides;
  readonly plan: Plan;
}

/** Hands a plan from `countEdges` to the `fillEdges` that follows it. */
let lastCounted: Planned | undefined;

function planOf(rule: unknown, wiring: Wiring): Planned {
  const sides = sidesOf(rule, wiring);
  const edges = expectedEdges(rule, sides);
  checkEdgeCount(rule, edges);
  const plan = recipeOf(rule).plan(sides);
  // A user's rule has no `count`. It runs twice, which shows if it varies.
  const isRecorded = edges <= FEW_EDGES && (plan.kind === "scatter" || plan.count !== undefined);
  return { rule, wiring, sides, plan: isRecorded ? recordedPlan(plan, sides.sources) : plan };
}

function takePlan(rule: unknown, wiring: Wiring): Planned {
  const planned = lastCounted;
  lastCounted = undefined;
  return planned?.wiring === wiring && planned.rule === rule ? planned : planOf(rule, wiring);
}

/** Where each source's row starts. The last of the `sources + 1` entries is the number of edges. */
export function countEdges(rule: unknown, wiring: Wiring): Uint32Array {
  const planned = planOf(rule, wiring);
  const { sides, plan } = planned;
  const rowStarts = new Uint32Array(sides.sources + 1);
  if (plan.kind === "scatter") plan.emit(new Scatter(sides, rowStarts));
  else {
    const row = new Row();
    for (let source = 0; source < sides.sources; source++) {
      row.length = 0;
      if (plan.count === undefined) plan.write(source, row);
      rowStarts[source] = plan.count?.(source) ?? row.length;
    }
  }
  let total = 0;
  for (let source = 0; source <= sides.sources; source++) {
    const length = rowStarts[source];
    rowStarts[source] = total;
    total += length;
  }
  checkEdgeCount(rule, total);
  lastCounted = planned;
  return rowStarts;
}

function store(row: Row, targets: Targets, start: number): void {
  const { length, targets: values } = row;
  if (length >= LONG_ROW) return targets.set(values.subarray(0, length), start);
  for (let index = 0; index < length; index++) targets[start + index] = values[index];
}

/** Writes each row's targets, in ascending order, at the places that `countEdges` gave. */
export function fillEdges(
  rule: unknown,
  wiring: Wiring,
  rowStarts: Uint32Array,
  targets: Targets,
): void {
  const { sides, plan } = takePlan(rule, wiring);
  checkInteger("The room for targets", targets.length, rowStarts[sides.sources]);
  if (targets.BYTES_PER_ELEMENT === 2) checkInteger("A 16-bit range's end", sides.end, 0, 0x10000);
  if (plan.kind === "scatter") {
    // Each start serves as its row's next place, and so ends up as the start of the next row.
    plan.emit(new Scatter(sides, rowStarts, targets));
    rowStarts.copyWithin(1, 0)[0] = 0;
    if (plan.sorted) return;
  }
  const row = new Row();
  for (let source = 0; source < sides.sources; source++) {
    const start = rowStarts[source];
    const length = rowStarts[source + 1] - start;
    row.length = 0;
    if (plan.kind === "rows") plan.write(source, row);
    else {
      row.append(targets.subarray(start, start + length));
      row.sort();
    }
    if (row.length !== length) {
      throw new Error(
        `${recipeOf(rule).name} gave source ${source} first ${length} targets and then ` +
          `${row.length}. A rule must take its random numbers from the stream it is given.`,
      );
    }
    store(row, targets, start);
  }
}
