// The variables of a population or projection, each with the precision that it had.

import type { Extent } from "../state/extent.ts";
import { type Hazard, HAZARDS, type Hazards } from "../state/hazard.ts";
import type { Store } from "../state/store.ts";
import type { Saved, State } from "../state/stateful.ts";

const spelled = (names: ReadonlySet<string>): string => [...names].join(" ");

/** The values, and what the review of precision goes by. */
export function variablesOf(store: Store): State {
  const state: State = { assignments: store.assignments };
  for (const name of store.program.variables.keys()) {
    const value = store.stored(name);
    state[`${typeof value === "number" ? "shared" : "column"} ${name}`] = value;
    [state[`least ${name}`], state[`greatest ${name}`]] = store.extents.get(name) ?? [];
  }
  for (const hazard of HAZARDS) state[`hazard ${hazard}`] = spelled(store.hazards[hazard]);
  return state;
}

/** A checkpoint of the first release has none, and the next run looks for them. */
function savedHazards(store: Store, saved: Saved): Hazards {
  const isAsNow = (hazard: Hazard, key = `hazard ${hazard}`): boolean =>
    !saved.has(key) || saved.text(key) === spelled(store.hazards[hazard]);
  if (HAZARDS.every((hazard) => isAsNow(hazard))) return store.hazards;
  const entries = HAZARDS.map((hazard) => {
    const key = `hazard ${hazard}`;
    const names = saved.has(key) ? saved.text(key).split(" ") : [...store.hazards[hazard]];
    return [hazard, new Set(names.filter((name) => store.program.variables.has(name)))];
  });
  return Object.fromEntries(entries);
}

function savedExtents(store: Store, saved: Saved): Map<string, Extent> {
  const names = [...store.program.variables.keys()].filter((name) => saved.has(`least ${name}`));
  return new Map(
    names.map((name) => [name, [saved.number(`least ${name}`), saved.number(`greatest ${name}`)]]),
  );
}

function areEqual(first: ReadonlySet<string>, second: ReadonlySet<string>): boolean {
  if (first === second) return true;
  return first.size === second.size && [...first].every((name) => second.has(name));
}

/** A shared number stays one and a column a column, as they round differently. */
export function stageVariables(store: Store, saved: Saved): () => void {
  const assignments = saved.integer("assignments", 0, 2 ** 32);
  const [hazards, extents] = [savedHazards(store, saved), savedExtents(store, saved)];
  const changes = [...store.program.variables].map(([name, variable]) => {
    const old = store.stored(name);
    const replace = (value: typeof old): void => {
      if (Object.is(old, value)) return;
      if (typeof value === "number") {
        return typeof old === "number" ? store.tune(name, value) : store.setAside(name, value);
      }
      if (typeof old !== "number") store.release(old);
      store.values.set(name, value);
      store.circuit.revision++;
    };
    if (saved.has(`shared ${name}`)) {
      const value = saved.number(`shared ${name}`);
      return () => replace(value);
    }
    const values = saved.bulk(`column ${name}`, ["f32", "f64"], store.size);
    const element = store.elementOf(variable, hazards);
    const fits = typeof old !== "number" && old.element === element;
    const column = fits ? old : saved.allocate(store, element, store.size);
    return () => {
      values.copyTo(store.circuit.heap.view(column));
      replace(column);
    };
  });
  return () => {
    if (!HAZARDS.every((hazard) => areEqual(hazards[hazard], store.hazards[hazard]))) {
      store.circuit.revision++;
    }
    Object.assign(store, { assignments, hazards, extents, editedAt: ++store.circuit.edits });
    for (const change of changes) change();
  };
}
