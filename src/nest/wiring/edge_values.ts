// The values that a call of Connect gives the edges of its list.

import type { Inlet } from "../connections/synapse_type.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { Sampler } from "../parameters/sample.ts";
import type { EdgeList } from "./edges.ts";
import type { SynSpecReader } from "./syn_spec.ts";

/** One value of a name for some edges, or one for each. A weight is read in the unit of `inlet`. */
export type EdgeValues = (name: string, edges: EdgeList, inlet?: Inlet) => number | Float64Array;

/** The values of a call that makes `count` edges. They may be asked for in parts. */
export function edgeValues(kernel: Kernel, spec: SynSpecReader, count: number): EdgeValues {
  // The two directions of a pair fall into different parts if its nodes are of different models.
  const drawnByPair = new Map<string, Float64Array>();
  return (name, { slots, pairs }, inlet) => {
    const given = spec.read(name, inlet);
    if (typeof given === "number") return given;
    if (!(given instanceof Sampler)) return new Float64Array(slots).map((slot) => given[slot]);
    const values = given.values(kernel.nextKey(), slots.length, kernel.circuit.heap);
    if (pairs === undefined) return values;
    if (!drawnByPair.has(name)) drawnByPair.set(name, new Float64Array(count).fill(NaN));
    const drawn = drawnByPair.get(name)!;
    return values.map((value, edge) =>
      Number.isNaN(drawn[pairs[edge]]) ? drawn[pairs[edge]] = value : drawn[pairs[edge]]
    );
  };
}
