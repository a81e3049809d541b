// Sets variables between runs: all of them, or none.

import { ir } from "../../../kernels/mod.ts";
import { decidesUnits, type Variable } from "../../equations/internal.ts";
import { constantBinder } from "../lowering/constants.ts";
import { anyPlaces, forEachElement, type Selection } from "../lowering/evaluate.ts";
import { streamOf } from "../lowering/streams.ts";
import { extentOf } from "../state/extent.ts";
import { Group } from "../state/group.ts";
import { sizeOf } from "../state/range.ts";
import type { Column, Store } from "../state/store.ts";
import { makeRoomForSetting } from "./room.ts";
import { isFormula, oneForEach, type Setting } from "./setting.ts";

/** The setting as a number, if it is the same for every element. */
export function simplified(selection: Selection, setting: Setting): Setting {
  if (!isFormula(setting)) return setting;
  const bound = constantBinder(anyPlaces(selection))(setting);
  return bound.kind === "constant" ? bound.value : bound;
}

function checkValue(store: Store, variable: Variable, value: number, index?: number): void {
  const { name, role, type } = variable;
  const problem = Number.isNaN(value) || (role === "state" && !Number.isFinite(value))
    ? "a finite number"
    : type === "integer" && !Number.isInteger(value)
    ? "a whole number"
    : type === "boolean" && value !== 0 && value !== 1
    ? "true or false"
    : undefined;
  if (problem === undefined) return;
  const where = index === undefined ? "" : ` for ${store.noun} ${index}`;
  throw new RangeError(`"${name}" must be ${problem}, but would be ${value}${where}.`);
}

/** As in a statement, a value for an integer is truncated. */
function typed({ type }: Variable, formula: ir.Expr): ir.Expr {
  return type === "integer" ? ir.trunc(formula) : formula;
}

function checkShared({ store }: Selection, { name, flags }: Variable): void {
  const stored = store.stored(name);
  if (!flags.has("shared") || typeof stored === "number") return;
  const values = store.circuit.heap.view(stored);
  if (values.every((value) => value === values[0])) return;
  throw new RangeError(`"${name}" is (shared), so every ${store.noun} must get the same value.`);
}

/** The exponent of a quantity is part of the model, where another value would have no effect. */
function checkExponent({ store }: Selection, variable: Variable): void {
  if (!decidesUnits(store.program, variable)) return;
  const { name, initial } = variable;
  const stored = store.stored(name);
  const values = typeof stored === "number" ? [stored] : store.circuit.heap.view(stored);
  if (values.every((value) => value === initial)) return;
  throw new RangeError(
    `"${name}" is the exponent of a quantity, so it must stay ${initial}. Make the base ` +
      `dimensionless, as in (c/K)**${name}, or change the model by with({ parameters }).`,
  );
}

function checkPinned({ store }: Selection, { name }: Variable, before: number | Column): void {
  if (!store.pinned.has(name) || store.stored(name) === before) return;
  throw new RangeError(`"${name}" of ${store.label} cannot change: ${store.pinned.get(name)}.`);
}

function write(selection: Selection, variable: Variable, setting: Setting): void {
  const { store, range } = selection;
  const { circuit } = store;
  const { name } = variable;
  const old = store.stored(name);
  if (typeof setting === "number") {
    checkValue(store, variable, setting);
    if (old === setting) return;
    // A neuron's code is long to write again, so a parameter that changes between runs gets a
    // column.
    const staysShared = !(store instanceof Group && circuit.step > 0);
    if (typeof old === "number" && sizeOf(range) === store.size && staysShared) {
      return store.tune(name, setting);
    }
  }
  makeRoomForSetting(selection, variable, setting);
  const column = store.column(name);
  if (isFormula(setting)) {
    const key = streamOf(store, "assignment", store.assignments++);
    forEachElement(selection, key, (scope, code, index) => {
      code.store(column, index, ir.convert(column.element, scope.value(typed(variable, setting))));
    });
  }
  const values = circuit.heap.view(column).subarray(range.start, range.end);
  if (typeof setting === "number") values.fill(setting);
  else if (!isFormula(setting)) {
    const count = store instanceof Group ? values.length : store.total;
    values.set(store.ownPart(oneForEach(setting, count, `"${name}"`, store.noun)));
  }
  // The other neurons' states have moved on since they were set, and say nothing of their size.
  const others = variable.role === "state" && sizeOf(range) < store.size && store.extents.get(name);
  if (others) store.extents.set(name, extentOf([...others, ...extentOf(values)]));
  else store.extents.delete(name);
  if (typeof setting === "number" && Number.isFinite(values[0])) return;
  const plain = variable.type === "float";
  for (let index = 0; index < values.length; index++) {
    if (!plain || !Number.isFinite(values[index])) {
      checkValue(store, variable, values[index], index);
    }
  }
}

/** Assigns the settings in order. A store that is still being built needs no way back. */
export function assign(selection: Selection, settings: ReadonlyMap<Variable, Setting>): void {
  for (const [variable, setting] of settings) {
    const before = selection.store.stored(variable.name);
    write(selection, variable, simplified(selection, setting));
    checkShared(selection, variable);
    checkPinned(selection, variable, before);
    checkExponent(selection, variable);
  }
  selection.store.editedAt = ++selection.store.circuit.edits;
}

/** Runs `change`, and puts the variables back as they were if it fails. */
export function undoOnFailure(
  { store, range }: Selection,
  variables: Iterable<Variable>,
  change: () => void,
): void {
  const { heap } = store.circuit;
  const { assignments } = store;
  const extents = new Map(store.extents);
  const saved = [...variables].map(({ name }) => {
    const old = store.stored(name);
    if (typeof old !== "number") store.requireCopy(ir.ELEMENT_BYTES[old.element], sizeOf(range));
    const copy = typeof old === "number" ? [] : heap.view(old).slice(range.start, range.end);
    return { name, old, copy };
  });
  try {
    change();
  } catch (error) {
    Object.assign(store, { assignments, extents });
    for (const { name, old, copy } of saved) {
      const now = store.stored(name);
      if (typeof old !== "number") heap.view(now as Column).set(copy, range.start);
      else {
        store.values.set(name, old);
        if (typeof now === "number") continue;
        store.release(now);
        // It may be a column that was set aside, which the plan still uses.
        store.circuit.revision++;
      }
    }
    throw error;
  }
}
