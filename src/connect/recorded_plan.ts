// A plan that is followed once, and then repeated from a list of its edges.

import { emitPlan } from "./emit_plan.ts";
import type { EdgeSink, Plan, ScatterPlan } from "./plan.ts";

class Recording implements EdgeSink, ScatterPlan {
  readonly kind = "scatter";
  /** Each edge's source, and then its target. */
  readonly #ends: number[] = [];

  constructor(readonly sorted: boolean) {}

  add(source: number, target: number): void {
    this.#ends.push(source, target);
  }

  addColumn(sources: Uint32Array, count: number, target: number): void {
    for (let index = 0; index < count; index++) this.add(sources[index], target);
  }

  addRow(source: number, targets: Uint32Array, count: number): void {
    for (let index = 0; index < count; index++) this.add(source, targets[index]);
  }

  emit(sink: EdgeSink): void {
    const ends = this.#ends;
    for (let index = 0; index < ends.length; index += 2) sink.add(ends[index], ends[index + 1]);
  }
}

/** The edges of `plan`, which has this many sources, drawn now and kept. */
export function recordedPlan(plan: Plan, sources: number): ScatterPlan {
  const recording = new Recording(plan.kind === "rows" || plan.sorted);
  emitPlan(plan, sources, recording);
  return recording;
}
