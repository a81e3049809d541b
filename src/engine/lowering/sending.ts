// A weight sets off: it is added to the row of a ring that its target will take in when it is due.

import { ir } from "../../../kernels/mod.ts";
import type { Sink } from "../../equations/internal.ts";
import type { Synapses } from "../state/synapses.ts";
import { ringsOfSink } from "../tasks/pathway.ts";

/** A weight that goes `times` over to a neuron, counted in its group, for the step `due`. */
export interface Parcel {
  readonly due: ir.Expr;
  readonly neuron: ir.Expr;
  readonly weight: ir.Expr;
  readonly times?: ir.Expr;
}

/** Emits the sending of a projection's parcel to a sink. */
export function emitSending(
  code: ir.Builder,
  synapses: Synapses,
  sink: Sink,
  parcel: Parcel,
): void {
  const { due, neuron, weight, times = ir.constant(weight.type, 1) } = parcel;
  const rows = ringsOfSink(synapses, sink).map((ring) => ring.at(due));
  const count = ir.convert(weight.type, times);
  const amount = sink.unit === "spikes" ? count : ir.mul(ir.div(weight, sink.unit), count);
  const add = (row: ir.IrBuffer): void =>
    code.accumulate("add", row, neuron, ir.convert(row.element as ir.FloatType, amount));
  const [positive, negative] = rows;
  if (negative === undefined) return add(positive);
  const isNegative = ir.less(weight, 0);
  if (negative.element !== positive.element || !negative.far !== !positive.far) {
    return code.if(isNegative, () => add(negative), () => add(positive));
  }
  add({
    element: positive.element,
    address: ir.select(isNegative, negative.address, positive.address),
    far: positive.far && ir.select(isNegative, negative.far!, positive.far),
  });
}
