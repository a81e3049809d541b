// Continuous connections. In every step each synapse works out its term, and adds it to what its
// target will get after the delay.

import { ir } from "../../../kernels/mod.ts";
import { referenceOf } from "../../equations/internal.ts";
import { synapseAt, synapsePlaces } from "../lowering/place.ts";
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
    const known = ofSource.map((symbol) =>
      [symbol, ir.convert(symbol.type, before.value(symbol))] as const
    );
    const terms = values.map(ir.substituter(new Map(known)));
    code.for(start, end, (synapse) => {
      const places = synapsePlaces(synapses, synapseAt(code, synapses, synapse, source));
      const scope = new Scope(target, places, streamOf(synapses, "step"));
      const delay = delays.each ? ir.convert("i32", code.load(delays.each, synapse)) : delays.max;
      terms.map((term) => scope.value(term)).forEach((value, k) => {
        if (ir.isConstant(value, 0)) return;
        code.accumulate("add", rings[k].at(ir.add(step, delay)), places.post!.index, value);
      });
    });
  });
}
