import type { EdgeSink, Plan } from "./plan.ts";
import { withRow } from "./row.ts";

/** Gives `sink` all edges of a plan of either kind, which has this many sources. */
export function emitPlan(plan: Plan, sources: number, sink: EdgeSink): void {
  if (plan.kind === "scatter") return plan.emit(sink);
  withRow((row) => {
    for (let source = 0; source < sources; source++) {
      row.length = 0;
      plan.write(source, row);
      sink.addRow(source, row.targets, row.length);
    }
  });
}
