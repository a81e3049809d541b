// Variables and subexpressions, read between runs.

import { ir } from "../../../kernels/mod.ts";
import { type Formula, referenceOf } from "../../equations/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { type Dimension, Quantity, unitIn } from "../../units/internal.ts";
import { forEachElement, type Selection } from "../lowering/evaluate.ts";
import { streamOf } from "../lowering/streams.ts";
import { sizeOf } from "../state/range.ts";
import type { Substrate } from "../state/substrate.ts";

/** Numbers of a circuit, with the unit that they are in. */
export function withUnit(
  circuit: Substrate,
  values: Float32Array | Float64Array,
  dimension: Dimension,
  shape: readonly number[] = [values.length],
): Quantity<Tensor> {
  return new Quantity(new Tensor(values, shape), unitIn(circuit.settings.system, dimension));
}

/** A copy of an expression's value for each element of a selection. */
export function readValues(selection: Selection, value: ir.Expr): Float32Array | Float64Array {
  const { store, range } = selection;
  const { heap } = store.circuit;
  store.circuit.spread?.requireCurrent();
  const reference = referenceOf(value);
  if (reference?.kind === "variable" && reference.side === "own") {
    const stored = store.stored(reference.name);
    store.requireCopy(
      typeof stored === "number" ? 8 : ir.ELEMENT_BYTES[stored.element],
      sizeOf(range),
    );
    if (typeof stored === "number") return new Float64Array(sizeOf(range)).fill(stored);
    return heap.view(stored).slice(range.start, range.end);
  }
  store.requireCopy(2 * 8, sizeOf(range));
  const results = store.allocate("f64", sizeOf(range));
  try {
    forEachElement(selection, streamOf(store, "step"), (scope, code, index) => {
      code.store(results, ir.sub(index, range.start), ir.convert("f64", scope.value(value)));
    });
    return heap.view(results).slice();
  } finally {
    store.release(results);
  }
}

/** Like {@link readValues}, with the unit. A `(shared)` variable has one value. */
export function readQuantity(selection: Selection, formula: Formula): Quantity<Tensor> {
  const { circuit, program } = selection.store;
  const values = readValues(selection, formula.value);
  const isShared = [...program.variables.values()]
    .some(({ symbol, flags }) => symbol === formula.value && flags.has("shared"));
  return isShared && values.length > 0
    ? withUnit(circuit, values.slice(0, 1), formula.dimension, [])
    : withUnit(circuit, values, formula.dimension);
}
