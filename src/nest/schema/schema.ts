// The names that a model knows, and what users may give for each.

import { describeValue, suggestName } from "../../../kernels/internal.ts";
import { Drawn } from "../parameters/parameter.ts";
import { Sampler } from "../parameters/sample.ts";
import { type Declaration, defaultOf, unitOf } from "./declarations.ts";
import { entriesOf, isPlainNumber, itemsOf, NodeIds, numberIn, plainNumbersOf } from "./given.ts";

/** A declaration, a text, a list of names, or some nodes. */
export type FieldDeclaration =
  | Declaration
  | string
  | { readonly names: readonly string[] }
  | { readonly nodes: readonly number[] };

/**
 * Such declarations by name. The unit "count" marks whole numbers, and "weight" a weight's unit.
 */
export type FieldDeclarations = Readonly<Record<string, FieldDeclaration>>;

/** What a field holds. Nodes are held as their ids. */
export type Value = number | boolean | string | readonly number[] | readonly string[];

/** Values by name. */
export type Values = Readonly<Record<string, Value>>;

/** Entries of a status that are worked out only when they are asked for. */
export type Readings = Readonly<Record<string, () => unknown>>;

/** A value for each of several nodes or connections. Numbers are in a `Float64Array`. */
export class Each {
  constructor(readonly values: ArrayLike<Value>) {}
}

/** One name of a model. */
export interface Field {
  readonly name: string;
  readonly kind: "number" | "boolean" | "text" | "list" | "names" | "nodes";
  readonly unit: string;
  readonly initial: Value;
}

function fieldOf(name: string, declared: FieldDeclaration): Field {
  if (typeof declared === "string") return { name, kind: "text", unit: "", initial: declared };
  if (typeof declared === "object" && !Array.isArray(declared)) {
    const [[kind, initial]] = Object.entries(declared);
    return { name, kind: kind as "names" | "nodes", unit: "", initial };
  }
  const initial = defaultOf(declared as Declaration);
  const kind = typeof initial === "object" ? "list" : typeof initial as "number" | "boolean";
  return { name, kind, unit: unitOf(declared as Declaration), initial };
}

/** Names, separated by white space, as `unsupported` ones of which no value is accepted. */
export function withoutDefaults(names: string): Record<string, undefined> {
  return Object.fromEntries(names.trim().split(/\s+/).map((name) => [name, undefined]));
}

/** What a schema knows besides its declarations. */
export interface SchemaOptions {
  readonly aliases?: Readonly<Record<string, string>>;
  /** NEST's parameters that are not implemented, with the only value that is accepted, if any. */
  readonly unsupported?: Readonly<Record<string, Value | undefined>>;
  readonly readOnly?: readonly string[];
  /** Switches that `set` takes and `get` does not show. */
  readonly commands?: readonly string[];
}

/** The fields of one model. */
export class Schema {
  readonly fields: ReadonlyMap<string, Field>;
  /** The default of each field. */
  readonly initial: Values;

  constructor(
    readonly owner: string,
    declared: FieldDeclarations,
    readonly options: SchemaOptions = {},
  ) {
    this.fields = new Map(Object.entries(declared).map(([name, d]) => [name, fieldOf(name, d)]));
    this.initial = Object.fromEntries(
      [...this.fields].map(([name, { initial }]) => [name, initial]),
    );
  }

  /** The field with a name, in any of its spellings. */
  field(name: string): Field | undefined {
    const { aliases } = this.options;
    return this.fields.get(aliases && Object.hasOwn(aliases, name) ? aliases[name] : name);
  }

  /**
   * The entries that `get` shows beside the fields: other spellings, and what is not implemented.
   */
  shown(status: Values): Record<string, unknown> {
    const { aliases = {}, unsupported = {} } = this.options;
    return Object.fromEntries([
      ...Object.entries(unsupported).filter(([, value]) => value !== undefined),
      ...[...this.fields.keys()].map((name) => [name, status[name]]),
      ...Object.entries(aliases).map(([alias, name]) => [alias, status[name]]),
    ]);
  }

  /** Refuses a name that is not a field, and says why. */
  refuse(name: string): never {
    const { unsupported = {}, readOnly = [] } = this.options;
    if (Object.hasOwn(unsupported, name)) {
      throw new RangeError(`NEST's parameter "${name}" of ${this.owner} is not implemented.`);
    }
    if (readOnly.includes(name)) throw new TypeError(`"${name}" of ${this.owner} is read-only.`);
    const hint = suggestName(String(name), [...this.fields.keys(), ...readOnly]);
    throw new RangeError(`Unknown parameter ${describeValue(name)} of ${this.owner}.${hint}`);
  }

  /** The fields that an object of parameters names, each with what was given for it. */
  entries(given: unknown): [Field, unknown][] {
    const { unsupported = {}, commands = [] } = this.options;
    const entries: [Field, unknown][] = [];
    for (const [name, value] of entriesOf(this.owner, given)) {
      const field = this.field(name);
      if (field) entries.push([field, value]);
      else if (commands.includes(name)) entries.push([fieldOf(name, false), value]);
      else if (!Object.hasOwn(unsupported, name) || unsupported[name] !== value) this.refuse(name);
    }
    return entries;
  }

  /** One value for each field that an object of parameters names. */
  values(given: unknown): Values {
    return Object.fromEntries(
      this.entries(given).map(([field, value]) => [field.name, this.one(field, value)]),
    );
  }

  /** One value of a field. */
  one({ name, kind, unit }: Field, value: unknown): Value {
    if (kind === "number" && isPlainNumber(value, unit)) return value;
    const what = `${name} of ${this.owner}`;
    if (kind === "number") return numberIn(what, value, unit);
    if (kind === "text" && typeof value === "string") return value;
    if (kind === "boolean" && typeof value === "boolean") return value;
    if (kind === "nodes" && value instanceof NodeIds) return value.tolist();
    const items = itemsOf(value);
    if (items && (kind === "list" || kind === "nodes")) {
      return Array.from(items, (item) => numberIn(`Each of ${what}`, item, unit || "count"));
    }
    const names = kind === "names" && items && Array.from(items);
    if (names && names.every((item) => typeof item === "string")) return names;
    const expected = {
      boolean: "true or false",
      text: "a string",
      list: "a list of numbers",
      names: "a list of names",
      nodes: "a node collection",
    }[kind];
    throw new TypeError(`${what} must be ${expected}, found ${describeValue(value)}.`);
  }

  /** A random parameter's sampler for a field, or nothing for any other value. */
  sampler({ name, kind, unit }: Field, value: unknown): Sampler | undefined {
    if (!(value instanceof Drawn) || kind !== "number") return undefined;
    const what = `${name} of ${this.owner}`;
    const read = (each: unknown) => numberIn(what, each, unit === "count" ? "1" : unit);
    return new Sampler((draw) => value.law.sample({ draw, read }), (drawn) => {
      if (Number.isNaN(drawn)) {
        throw new RangeError(`The random parameter for ${what} gave no number.`);
      }
      if (!isPlainNumber(drawn, unit)) numberIn(what, drawn, unit);
    });
  }

  /** One value of a field for all of `count` nodes or connections, or one for each. */
  many(field: Field, value: unknown, count: number): Value | Each {
    const plain = field.kind === "number" ? plainNumbersOf(value, field.unit) : undefined;
    if (plain?.length === count) return new Each(plain);
    const items = itemsOf(value);
    const isList = ["list", "names", "nodes"].includes(field.kind);
    if (items === undefined || (isList && itemsOf(items[0]) === undefined)) {
      return this.one(field, value);
    }
    if (items.length === count) {
      const values = Array.from(items, (item) => this.one(field, item));
      return new Each(field.kind === "number" ? new Float64Array(values as number[]) : values);
    }
    throw new RangeError(
      `${field.name} of ${this.owner} needs one value, or one for each of ${count}, ` +
        `found ${items.length}.`,
    );
  }

  /** Throws what a model's check has found, if anything. */
  accept(complaint: string | undefined | false): void {
    if (complaint) throw new RangeError(`${this.owner}: ${complaint}.`);
  }
}
