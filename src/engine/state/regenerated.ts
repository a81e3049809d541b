// Synapses that take no memory: a source's row is drawn again from the seed at each of its spikes.

import type { WiredLaw } from "../../connect/internal.ts";
import type { SynapseProgram } from "../../equations/internal.ts";
import type { Circuit } from "./circuit.ts";
import type { Slice } from "./group.ts";
import { Synapses } from "./synapses.ts";

/** A projection without stored synapses. Its size is the number that is expected. */
export class RegeneratedSynapses extends Synapses {
  /** By these a checkpoint knows its model, and the formulas that are written into `program`. */
  details: Record<string, string> = {};

  constructor(
    circuit: Circuit,
    program: SynapseProgram,
    pre: Slice,
    post: Slice,
    readonly law: WiredLaw,
  ) {
    super(circuit, program, pre, post, new Uint32Array(1));
    this.size = Math.ceil(law.expectedEdges);
  }

  override requireStored(action: string): never {
    throw new TypeError(`Cannot ${action}: the synapses of ${this.label} are regenerated.`);
  }

  override column(name: string): never {
    this.requireStored(`give each synapse its own "${name}"`);
  }
}
