// Model expressions computed once, outside a run: initial values, reads and derived columns.

import { type CpuBackend, ir, type Kernel } from "../../../kernels/mod.ts";
import { immediateBackend } from "../../../kernels/internal.ts";
import type { RandomKey } from "../../random/internal.ts";
import { type Range, sizeOf } from "../state/range.ts";
import type { Store } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import { neuronPlaces, type Places, synapseAt, synapsePlaces } from "./place.ts";
import { Scope, type Target } from "./scope.ts";

/** Some neurons of a group, or all synapses of a projection. */
export interface Selection {
  readonly store: Store;
  readonly range: Range;
  /** The range that `i` and `N` count in, if not the whole store. */
  readonly counted?: Range;
}

/** The target of code that runs between steps, always in f64. */
export function hostTarget(code: ir.Builder, step: number): Target {
  return {
    code,
    step: ir.constant("i32", step),
    precision: "f64",
    hasF64: true,
    beforeUpdate: true,
  };
}

/** The backend that starts soonest, of those that reach all of a store's memory. */
function hostBackend({ circuit: { heap } }: Store): CpuBackend {
  return heap.requiredBackend ?? immediateBackend();
}

/** Compiles a routine for the host. Every CPU backend gives the same bits, so any will do. */
export function compileForHost(store: Store, routine: ir.Routine): Kernel {
  return hostBackend(store).compile(routine, store.circuit.heap);
}

/** The places of an element of the selection, for binding constants alone. */
export function anyPlaces({ store, counted }: Selection): Places {
  const zero = ir.constant("u32", 0);
  if (!(store instanceof Synapses)) return neuronPlaces(store, zero, counted);
  return synapsePlaces(store, { synapse: zero, source: zero, target: zero });
}

/** Runs the code that `emit` writes for each element of a selection. */
export function forEachElement(
  { store, range, counted }: Selection,
  key: RandomKey,
  emit: (scope: Scope, code: ir.Builder, index: ir.Expr) => void,
): void {
  const element = (code: ir.Builder, places: Places): void =>
    emit(new Scope(hostTarget(code, store.circuit.step), places, key), code, places.own!.index);
  const kernel = ir.routine("evaluate", {}, (code) => {
    if (!(store instanceof Synapses)) {
      return code.forEach(
        range.start,
        range.end,
        (i) => element(code, neuronPlaces(store, i, counted)),
      );
    }
    const row = ir.routine("evaluate row", { source: "u32" }, (code, { source }) => {
      const [start, end] = [source, ir.add(source, 1)].map((at) => code.load(store.rowStarts, at));
      code.forEach(start, end, (synapse) => {
        element(code, synapsePlaces(store, synapseAt(code, store, synapse, source)));
      });
    });
    code.for(0, sizeOf(store.pre.range), (source) => code.call(row, source));
  });
  compileForHost(store, kernel).run();
}
