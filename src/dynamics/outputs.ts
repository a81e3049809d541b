// How a synaptic conductance becomes a current.

import { checkOptions } from "../../kernels/checks.ts";
import type { Tensor } from "../tensor/internal.ts";
import {
  asQuantity,
  magnitudeIn,
  type Operand,
  type Quantity,
  SI,
  standardUnit,
} from "../units/internal.ts";

/** Anything that gives a current for a conductance and a potential. */
export interface SynapticOutput {
  /** The current into the target. */
  current(g: Quantity<Tensor>, V: Quantity<Tensor>): Operand;
}

/** The current g·(E − V). */
export class COBA implements SynapticOutput {
  /** The reversal potential. */
  readonly E: Quantity;

  /** `E` has no default. */
  constructor(options: { readonly E: Operand }) {
    checkOptions("COBA", options, ["E"]);
    magnitudeIn(SI, options.E, standardUnit("V").dim, "The reversal potential E");
    this.E = asQuantity(options.E).inUnit("V");
  }

  /** g·(E − V). */
  current(g: Quantity<Tensor>, V: Quantity<Tensor>): Operand {
    return g.mul(this.E.sub(V));
  }
}

/** The current g·scale, whatever the potential. */
export class CUBA implements SynapticOutput {
  /** What the conductance is multiplied by. */
  readonly scale: Quantity;

  /** By default `scale` is 1 V. */
  constructor(options: { readonly scale?: Operand } = {}) {
    checkOptions("CUBA", options, ["scale"]);
    this.scale = asQuantity(options.scale ?? "1 V");
  }

  /** g·scale. */
  current(g: Quantity<Tensor>): Operand {
    return g.mul(this.scale);
  }
}
