// Columns whose sources are uniform. Targets go in order, so each source's row comes out sorted.

import { RandomStream } from "../random/mod.ts";
import type { EdgeSink, ScatterPlan, Sides } from "./plan.ts";

const BATCH = 1024;
const drawn = new Uint32Array(BATCH);

/**
 * Draws columns. A slot is a source's index among those left when the target itself is taken out.
 */
class UniformColumns {
  readonly #sides: Sides;
  readonly #random: RandomStream;
  /** For each slot, the last target to have taken it. Absent if duplicates are allowed. */
  readonly #takenBy: Int32Array | undefined;

  constructor(sides: Sides, duplicates: boolean) {
    this.#sides = sides;
    this.#random = new RandomStream(sides.key);
    this.#takenBy = duplicates ? undefined : new Int32Array(sides.sources).fill(-1);
  }

  emit(target: number, indegree: number, sink: EdgeSink): void {
    const { sources, selfOffset } = this.#sides;
    const takenBy = this.#takenBy;
    const same = selfOffset === undefined ? -1 : target - selfOffset;
    const self = same >= 0 && same < sources ? same : sources;
    const slots = self < sources ? sources - 1 : sources;
    // Taking most of the slots is quicker by drawing those to leave out.
    const leaving = takenBy !== undefined && 2 * indegree > slots;
    this.#random.reseed(target);
    for (let missing = leaving ? slots - indegree : indegree; missing > 0;) {
      let count = Math.min(missing, BATCH);
      this.#random.fillIntegers(drawn, slots, count);
      if (takenBy !== undefined) count = this.#take(count, takenBy, target);
      if (!leaving) this.#flush(count, self, target, sink);
      missing -= count;
    }
    for (let first = 0; leaving && first < slots; first += BATCH) {
      const count = Math.min(slots - first, BATCH);
      for (let index = 0; index < count; index++) drawn[index] = first + index;
      this.#flush(this.#take(count, takenBy, target), self, target, sink);
    }
  }

  /** Keeps the drawn slots that the target has not taken yet, and returns their number. */
  #take(count: number, takenBy: Int32Array, target: number): number {
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const slot = drawn[index];
      if (takenBy[slot] === target) continue;
      takenBy[slot] = target;
      drawn[kept++] = slot;
    }
    return kept;
  }

  #flush(count: number, self: number, target: number, sink: EdgeSink): void {
    if (self < this.#sides.sources) {
      // The sign bit adds one from `self` on, without a branch that would be wrong half the time.
      for (let index = 0; index < count; index++) drawn[index] += (self - 1 - drawn[index]) >>> 31;
    }
    sink.addColumn(drawn, count, target);
  }
}

/** The plan of a rule that gives each target `indegree` sources. */
export function columnPlan(sides: Sides, indegree: number, duplicates: boolean): ScatterPlan {
  function emit(sink: EdgeSink): void {
    const columns = new UniformColumns(sides, duplicates);
    for (let target = sides.start; target < sides.end; target++) {
      columns.emit(target, indegree, sink);
    }
  }
  return { kind: "scatter", sorted: true, emit };
}
