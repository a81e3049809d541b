// Continuous connections. In every step each synapse works out its term, and adds it to what its
// target will get after the delay.

import { ir } from "../../../kernels/mod.ts";
import { referenceOf } from "../../equations/internal.ts";
import { synapseAt, synapsePlaces, wideReader } from "../lowering/place.ts";
import { Scope } from "../lowering/scope.ts";
import { streamOf } from "../lowering/streams.ts";
import { continuousRings } from "../state/input_ring.ts";
import type { ProcessTarget } from "../state/process.ts";
import { sizeOf } from "../state/store.ts";
import type { Synapses } from "../state/synapses.ts";

/** Emits one step of a projection's continuous terms, for the targets of one thread. */
export function emitTransmission(target: ProcessTarget, synapses: Synapses): void {
  const { code, step, thread, partition } = target;
  const { program, pre, delays } = synapses;
  const rings = continuousRings(synapses);
  const values = program.continuous.map(({ value }) => value);
  const ofSource = ir.symbolsOf(...values).filter((symbol) => {
    const reference = referenceOf(symbol);
    return reference?.kind === "variable" && reference.side === "pre";
  });
  code.for(0, sizeOf(pre.range), (source) => {
    const { start, end } = partition.row(code, synapses, source, thread);
    // Read before the row, the source's variables and all that they decide are computed only once.
    const row = { synapse: start, source, target: ir.constant("u32", 0) };
    const before = new Scope(target, synapsePlaces(synapses, row), synapses.key);
    const readsWide = wideReader(before.places);
    const types = values.map((value, k) => readsWide(value) ? "f64" : rings[k].sums.element);
    const known = ofSource.map((symbol) => {
      const value = before.value(symbol, readsWide(symbol) ? "f64" : target.precision);
      return [symbol, ir.convert(symbol.type, value)] as const;
    });
    const terms = values.map(ir.substituter(new Map(known)));
    code.for(start, end, (synapse) => {
      const places = synapsePlaces(synapses, synapseAt(code, synapses, synapse, source));
      const scope = new Scope(target, places, streamOf(synapses, "step"));
      const delay = delays.each ? ir.convert("i32", code.load(delays.each, synapse)) : delays.max;
      terms.map((term, k) => scope.value(term, types[k])).forEach((value, k) => {
        if (ir.isConstant(value, 0)) return;
        const due = rings[k].at(ir.add(step, delay));
        code.accumulate("add", due, places.post!.index, ir.convert(rings[k].sums.element, value));
      });
    });
  });
}
