// Copies of definitions: frozen ones, and ones with changes.

import { checkOptions, describeValue, suggestName } from "../../kernels/checks.ts";
import { UnknownNameError } from "./errors.ts";
import { type ElementDefinition, entriesOf } from "./outline.ts";

/** Changes to a definition. `parameters` and `initial` are merged, and `undefined` removes. */
export type Changes<Definition> = {
  readonly [Key in keyof Definition]?: Key extends "parameters" | "initial"
    ? Partial<Definition[Key]>
    : Definition[Key] | undefined;
};

/** A frozen copy of plain objects and arrays. Quantities and time series are kept as they are. */
export function frozenCopy<Value>(value: Value): Value {
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy)) as Value;
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return value;
  const entries = Object.entries(value).map(([key, each]) => [key, frozenCopy(each)]);
  return Object.freeze(Object.fromEntries(entries));
}

function merged(label: string, old: unknown, changes: unknown): Record<string, unknown> {
  const entries = new Map([...entriesOf(label, old), ...entriesOf(label, changes)]);
  return Object.fromEntries([...entries].filter(([, value]) => value !== undefined));
}

/** The names in the texts of a definition. */
function wordsIn({ parameters: _, initial, ...texts }: ElementDefinition): Set<string> {
  const stringsIn = (value: unknown): string[] => {
    if (typeof value === "string") return [value];
    const isPlain = Array.isArray(value) || value?.constructor === Object;
    return isPlain ? Object.values(value as object).flatMap(stringsIn) : [];
  };
  const strings = stringsIn([texts, initial]);
  return new Set(strings.join(" ").match(/\w+/g));
}

/** `definition` with `changes`, whose keys must be among `options`. */
export function varied<Definition extends ElementDefinition>(
  definition: Definition,
  changes: Changes<Definition>,
  options: readonly string[],
): Definition {
  checkOptions("with", changes, options);
  const result = merged("changes", definition, changes);
  for (const key of ["parameters", "initial"] as const) {
    if (changes[key] !== undefined) result[key] = merged(key, definition[key], changes[key]);
  }
  // A misspelt parameter would otherwise leave the model as it was.
  const known = Object.keys(definition.parameters ?? {});
  const words = wordsIn(result);
  for (const [name] of entriesOf("parameters", changes.parameters)) {
    if (known.includes(name) || words.has(name)) continue;
    throw new UnknownNameError(
      `Unknown parameter ${describeValue(name)}.${suggestName(name, known)}`,
    );
  }
  return result as Definition;
}
