// Asks a model's `check` whether its elements may have the values that they now have.

import type { ValueCheck } from "../../equations/internal.ts";
import type { Selection } from "../lowering/evaluate.ts";
import { copyAsDecimals } from "../state/decimals.ts";
import { sizeOf } from "../state/range.ts";
import { readValues } from "./read.ts";

const WINDOW = 1 << 16;

/** A check sees 0.1 where f32 has made it 0.10000000149. */
function asGiven(values: Float32Array | Float64Array): Float64Array {
  if (values instanceof Float64Array) return values;
  const decimals = new Float64Array(values.length);
  copyAsDecimals(values, decimals);
  return decimals;
}

/** What gives each element's value. A variable is read in windows, as a whole copy may not fit. */
function readerOf(selection: Selection, name: string): (element: number) => number {
  const { store, range } = selection;
  const { value } = store.formula(name);
  const length = store.program.variables.has(name) ? WINDOW : Infinity;
  let [first, values]: [number, Float64Array] = [0, new Float64Array()];
  return (element) => {
    if (element < first || element >= first + values.length) {
      first = length === Infinity ? 0 : Math.max(0, element - 1);
      const start = range.start + first;
      const window = { start, end: Math.min(start + length, range.end) };
      values = asGiven(readValues({ ...selection, range: window }, value));
    }
    return values[element - first];
  };
}

/** Reads only what the check asks for, and asks it again only where that differs. */
export function runCheck(
  selection: Selection,
  check: ValueCheck,
  given: ReadonlySet<string>,
  subexpressions: Iterable<string> = [],
): void {
  const { store } = selection;
  const columns: ((element: number) => number)[] = [];
  let element = 0;
  const values = {};
  for (const name of [...store.program.variables.keys(), ...subexpressions]) {
    let column: typeof columns[number] | undefined;
    const get = (): number => {
      const shared = store.program.variables.has(name) && store.stored(name);
      if (typeof shared === "number") return shared;
      if (!column) columns.push(column = readerOf(selection, name));
      return column(element);
    };
    Object.defineProperty(values, name, { get, enumerable: true });
  }
  const circumstances = { given, dt: store.circuit.settings.dt };
  const isLikeLast = (column: typeof columns[number]) => column(element) === column(element - 1);
  for (; element < sizeOf(selection.range); element++) {
    if (element > 0 && columns.length === 0) return;
    if (element > 0 && columns.every(isLikeLast)) continue;
    const complaint = check(values, circumstances);
    if (complaint) {
      throw new RangeError(`${complaint}${element ? ` (${store.noun} ${element})` : ""}.`);
    }
  }
}
