// A weight sets off: it is added to the row of a ring that its target will take in when it is due.

import { ir } from "../../../kernels/mod.ts";
import type { Sink } from "../../equations/internal.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { Synapses } from "../state/synapses.ts";
import { ringsOfSink } from "../tasks/pathway.ts";
import type { StepTarget } from "./step_target.ts";

/** A weight that goes `times` over to a neuron, counted in its group, for the step `due`. */
export interface Parcel {
  readonly due: ir.Expr;
  readonly neuron: ir.Expr;
  readonly weight: ir.Expr;
  readonly times?: ir.Expr;
}

/** Emits the sending of a projection's parcel to a sink. */
export function emitSending(
  { code, post }: Pick<StepTarget, "code" | "post">,
  synapses: Synapses,
  sink: Sink,
  parcel: Parcel,
): void {
  const { due, neuron, weight, times = ir.constant(weight.type, 1) } = parcel;
  const count = ir.convert(weight.type, times);
  const amount = sink.unit === "spikes" ? count : ir.mul(ir.div(weight, sink.unit), count);
  const add = (row: ir.IrBuffer): void =>
    code.accumulate("add", row, neuron, ir.convert(row.element as ir.FloatType, amount));
  const sendTo = (ring: InputRing): void =>
    post ? post(ring, due, neuron, ir.convert(ring.sums.element, amount)) : add(ring.at(due));
  const rings = ringsOfSink(synapses, sink);
  if (rings.length === 1) return sendTo(rings[0]);
  const isNegative = ir.less(weight, 0);
  const [positive, negative] = rings.map((ring) => ring.at(due));
  if (post || negative.element !== positive.element || !negative.far !== !positive.far) {
    return code.if(isNegative, () => sendTo(rings[1]), () => sendTo(rings[0]));
  }
  add({
    element: positive.element,
    address: ir.select(isNegative, negative.address, positive.address),
    far: positive.far && ir.select(isNegative, negative.far!, positive.far),
  });
}
