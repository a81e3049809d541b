// Asks a model's `check` whether its elements may have the values that they now have.

import type { ValueCheck } from "../../equations/internal.ts";
import type { Selection } from "../lowering/evaluate.ts";
import { copyAsDecimals } from "../state/decimals.ts";
import { sizeOf } from "../state/range.ts";
import { readValues } from "./read.ts";

/** A check sees 0.1 where f32 has made it 0.10000000149. */
function asGiven(values: Float32Array | Float64Array): Float64Array {
  if (values instanceof Float64Array) return values;
  const decimals = new Float64Array(values.length);
  copyAsDecimals(values, decimals);
  return decimals;
}

/** Reads only what the check asks for, and asks it again only where that differs. */
export function runCheck(
  selection: Selection,
  check: ValueCheck,
  given: ReadonlySet<string>,
  subexpressions: Iterable<string> = [],
): void {
  const { store } = selection;
  const columns: ArrayLike<number>[] = [];
  let element = 0;
  const values = {};
  for (const name of [...store.program.variables.keys(), ...subexpressions]) {
    let column: ArrayLike<number> | undefined;
    const get = (): number => {
      const shared = store.program.variables.has(name) && store.stored(name);
      if (typeof shared === "number") return shared;
      if (!column) columns.push(column = asGiven(readValues(selection, store.formula(name).value)));
      return column[element];
    };
    Object.defineProperty(values, name, { get, enumerable: true });
  }
  const circumstances = { given, dt: store.circuit.settings.dt };
  const isLikeLast = (column: ArrayLike<number>) => column[element] === column[element - 1];
  for (; element < sizeOf(selection.range); element++) {
    if (element > 0 && columns.length === 0) return;
    if (element > 0 && columns.every(isLikeLast)) continue;
    const complaint = check(values, circumstances);
    if (complaint) {
      throw new RangeError(`${complaint}${element ? ` (${store.noun} ${element})` : ""}.`);
    }
  }
}
