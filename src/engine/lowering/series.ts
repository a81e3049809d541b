import { ir } from "../../../kernels/mod.ts";
import type { SeriesTable } from "../../equations/internal.ts";
import { ringSize } from "../state/channel.ts";

/** Where a time series has its sample for a time and an index. Beyond them, the nearest holds. */
export function seriesPosition(
  { values, columns, interval }: SeriesTable,
  dt: number,
  [time, index]: readonly ir.Expr[],
): ir.Expr {
  // As in Brian2, a time counts as the next sample's from a small part of a step before it.
  const subdivisions = ringSize(
    Math.min(Math.ceil(8 * interval / dt), 1 << 30),
  );
  const held = (position: ir.Expr, count: number): ir.Expr =>
    ir.min(ir.convert("u32", ir.max(ir.convert("i32", position), 0)), count - 1);
  const row = held(ir.add(ir.div(time, interval), 0.5 / subdivisions), values.length / columns);
  return ir.add(ir.mul(row, columns), index && columns > 1 ? held(index, columns) : 0);
}
