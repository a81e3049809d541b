// Model expressions computed once, outside a run: initial values, reads and derived columns.

import { ir } from "../../../kernels/mod.ts";
import type { RandomKey } from "../../random/internal.ts";
import type { Slice } from "../state/group.ts";
import { type Range, sizeOf } from "../state/range.ts";
import type { Store } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import { onHost } from "./host_kernels.ts";
import { neuronPlaces, type Place, type Places, synapseAt, synapsePlaces } from "./place.ts";
import { Scope, type Target } from "./scope.ts";

/** Some neurons of a group, or all synapses of a projection. */
export interface Selection {
  readonly store: Store;
  readonly range: Range;
  /** The range that `i` and `N` count in, if not the whole store. */
  readonly counted?: Range;
}

/**
 * An engine moves to optimised code only between two calls, so each does about so many elements.
 */
const PIECE_ELEMENTS = 1 << 15;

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

const ANY_INDEX = ir.constant("u32", 0);

/** The places of an element of the selection, for binding constants alone. */
export function anyPlaces({ store, counted }: Selection): Places {
  if (!(store instanceof Synapses)) return neuronPlaces(store, ANY_INDEX, counted);
  const placeIn = ({ group, range }: Slice): Place => ({ store: group, range, index: ANY_INDEX });
  return {
    own: { store, range: store.range, index: ANY_INDEX },
    pre: placeIn(store.pre),
    post: placeIn(store.post),
  };
}

/** Runs the code that `emit` writes for each element of a selection. */
export function forEachElement(
  { store, range, counted }: Selection,
  key: RandomKey,
  emit: (scope: Scope, code: ir.Builder, index: ir.Expr) => void,
): void {
  const element = (code: ir.Builder, places: Places): void =>
    emit(new Scope(hostTarget(code, store.circuit.step), places, key), code, places.own!.index);
  const { heap } = store.circuit;
  const routine = ir.routine("evaluate", { start: "u32", end: "u32" }, (code, { start, end }) => {
    if (!(store instanceof Synapses)) {
      return code.forEach(start, end, (i) => element(code, neuronPlaces(store, i, counted)));
    }
    code.for(start, end, (source) => {
      const [from, to] = [source, ir.add(source, 1)].map((at) => code.load(store.rowStarts, at));
      code.forEach(from, to, (synapse) => {
        element(code, synapsePlaces(store, synapseAt(code, store, synapse, source)));
      });
    });
  });
  const run = onHost(heap, routine);
  const { start, end } = store instanceof Synapses
    ? { start: 0, end: sizeOf(store.pre.range) }
    : range;
  const stride = Math.ceil((end - start) * Math.min(1, PIECE_ELEMENTS / sizeOf(range)));
  for (let from = start; from < end; from += stride) run(from, Math.min(from + stride, end));
}
