// Rows whose targets are uniform over a span. Most random rules differ only in a row's length.
//
// A long row is halved, again and again, and each part has a random sequence of its own. So a part
// outside the range of targets costs nothing, and a part inside it is counted without being drawn.

import { type RandomKey, sampleHypergeometric } from "../random/internal.ts";
import { RandomStream } from "../random/mod.ts";
import { type RowPlan, selfTarget, type Sides } from "./plan.ts";
import type { Row } from "./row.ts";
import { MAX_SAMPLE, sortedDraws, sortedSubset } from "./sorted_sample.ts";

/** The length of a source's row, which has `slots` targets to choose from. */
export type Degree = (source: number, slots: number, random: RandomStream) => number;

const WHOLE_ROW = 1;
const sample = new Uint32Array(MAX_SAMPLE);

/** Draws rows. A slot is a target's index among those left when the source itself is taken out. */
export class UniformRows {
  readonly #sides: Sides;
  readonly #random: RandomStream;
  readonly #degree: Degree;
  readonly #duplicates: boolean;
  #source = 0;
  #self = 0;
  #firstSlot = 0;
  #endSlot = 0;

  constructor(sides: Sides, key: RandomKey, degree: Degree, duplicates: boolean) {
    this.#sides = sides;
    this.#random = new RandomStream(key);
    this.#degree = degree;
    this.#duplicates = duplicates;
  }

  /** Counts the source's targets from `low` up to `high`, and appends them to `row` if given. */
  draw(source: number, low: number, high: number, row?: Row): number {
    const { start, end, targets } = this.#sides;
    if (high <= start || low >= end) return 0;
    const self = selfTarget(this.#sides, source);
    this.#source = source;
    this.#self = self < 0 ? targets : self;
    this.#firstSlot = this.#slotOf(start);
    this.#endSlot = this.#slotOf(end);
    const first = this.#slotOf(low);
    const slots = this.#slotOf(high) - first;
    const count = this.#degree(source, slots, this.#random.reseed(source, WHOLE_ROW));
    return this.#drawPart(WHOLE_ROW, first, slots, count, row);
  }

  #slotOf(target: number): number {
    return target > this.#self ? target - 1 : target;
  }

  #drawPart(part: number, first: number, slots: number, count: number, row?: Row): number {
    if (count === 0 || first >= this.#endSlot || first + slots <= this.#firstSlot) return 0;
    const inside = first >= this.#firstSlot && first + slots <= this.#endSlot;
    if (inside && row === undefined) return count;
    const random = part === WHOLE_ROW ? this.#random : this.#random.reseed(this.#source, part);
    if (count <= MAX_SAMPLE) {
      const drawSorted = this.#duplicates ? sortedDraws : sortedSubset;
      // Where slots are targets and all are kept, the sample is the row.
      if (inside && row?.length === 0 && first === 0 && slots <= this.#self) {
        drawSorted(random, slots, count, row.reserve(count));
        return row.length = count;
      }
      drawSorted(random, slots, count, sample);
      return this.#keep(first, count, row);
    }
    if (slots === 1) {
      row?.reserve(count).fill(first < this.#self ? first : first + 1, row.length);
      if (row !== undefined) row.length += count;
      return count;
    }
    const half = slots >>> 1;
    const lower = this.#duplicates
      ? random.binomial(count, half / slots)
      : sampleHypergeometric(random, slots, half, count);
    return this.#drawPart(2 * part, first, half, lower, row) +
      this.#drawPart(2 * part + 1, first + half, slots - half, count - lower, row);
  }

  /** Takes the part of the sample that lies in the range. */
  #keep(first: number, count: number, row?: Row): number {
    let from = 0;
    let to = count;
    while (from < to && first + sample[from] < this.#firstSlot) from++;
    while (from < to && first + sample[to - 1] >= this.#endSlot) to--;
    if (row === undefined) return to - from;
    const targets = row.reserve(to - from);
    const self = this.#self;
    let length = row.length;
    for (let index = from; index < to; index++) {
      const slot = (first + sample[index]) | 0;
      targets[length++] = slot < self ? slot : slot + 1;
    }
    row.length = length;
    return to - from;
  }
}

/** {@linkcode uniformPlan} for rows whose lengths are known, and so need no random numbers. */
export function knownDegreePlan(
  sides: Sides,
  degree: (source: number) => number,
  duplicates: boolean,
): RowPlan {
  const plan = uniformPlan(sides, degree, duplicates);
  const isWhole = sides.start === 0 && sides.end === sides.targets;
  return {
    kind: "rows",
    count: isWhole ? degree : plan.count,
    write(source, row) {
      if (degree(source) > 0) plan.write(source, row);
    },
  };
}

/** The plan of a rule whose rows are uniform over all targets. */
export function uniformPlan(sides: Sides, degree: Degree, duplicates: boolean): RowPlan {
  const rows = new UniformRows(sides, sides.key, degree, duplicates);
  return {
    kind: "rows",
    count: (source) => rows.draw(source, 0, sides.targets),
    write: (source, row) => void rows.draw(source, 0, sides.targets, row),
  };
}
