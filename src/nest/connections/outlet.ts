import { ir } from "../../../kernels/mod.ts";
import { type InputRing, inputRing } from "../../engine/internal.ts";
import type { Port } from "../neuron_model.ts";
import type { Bundle } from "./bundle.ts";

/** Where the weights of a bundle go as soon as they are sent: into the future of a port. */
export class Outlet {
  /** One ring, or those for positive and for negative weights. */
  #rings: InputRing[] = [];

  /** `lag` is added to each delay. */
  constructor(readonly bundle: Bundle, readonly port: Port, readonly lag = 0) {}

  /** Makes room. `anySign` says that the stored weights do not tell the sign of what is sent. */
  refresh(anySign = false): void {
    const { synapses: { post, delays }, signs, isFromNeurons } = this.bundle;
    // Only the spikes of neurons can wait for a run. Summed apart, the rest keeps its order too.
    const apart = !isFromNeurons;
    const { positive, negative = positive } = this.port;
    const names = anySign || (signs.positive && signs.negative)
      ? new Set([positive, negative])
      : [signs.negative ? negative : positive];
    this.#rings = [...names].map((name) =>
      inputRing(post.group, name, delays.max + this.lag, apart)
    );
  }

  /** A synapse's delay in steps, as an i32. */
  static delayOf(code: ir.Builder, { synapses: { delays } }: Bundle, synapse: ir.Expr): ir.Expr {
    return ir.convert(
      "i32",
      delays.each ? code.load(delays.each, synapse) : ir.constant("i32", delays.max),
    );
  }

  /** Emits the addition of `count` times a weight to a neuron, for the step `due` plus the lag. */
  emit(code: ir.Builder, due: ir.Expr, neuron: ir.Expr, weight: ir.Expr, count?: ir.Expr): void {
    const [first, second] = this.#rings.map((ring) => ring.at(ir.add(due, this.lag)));
    const row = second === undefined
      ? first
      : ir.bufferAt(first.element, ir.select(ir.less(weight, 0), second.address, first.address));
    const times = ir.convert(weight.type, count ?? ir.constant(weight.type, 1));
    code.accumulate(
      "add",
      row,
      neuron,
      this.port.unit === "spikes" ? times : ir.mul(weight, times),
    );
  }
}
