// Static synapses with one delay are an ordinary projection of the engine.

import { ir } from "../../../kernels/mod.ts";
import type { Assignment } from "../../equations/internal.ts";
import { symbolFor } from "../../network/internal.ts";
import type { Port } from "../neuron_model.ts";
import type { Bundle } from "./bundle.ts";

/** Gives a bundle's synapses the statements that add their weights to a port. */
export function deliverOnArrival({ synapses, signs }: Bundle, port: Port): void {
  const { positive, negative = positive, unit } = port;
  const weight = unit === "spikes" ? ir.constant("f64", 1) : synapses.variable("weight").symbol;
  const add = (name: string, increment: ir.Expr): Assignment => {
    const target = symbolFor({ kind: "variable", side: "post", name });
    return { target, value: ir.add(target, increment), increment };
  };
  const onPre = signs.positive && signs.negative && positive !== negative
    ? [add(positive, ir.max(weight, 0)), add(negative, ir.min(weight, 0))]
    : [add(signs.negative ? negative : positive, weight)];
  synapses.program = { ...synapses.program, onPre };
}
