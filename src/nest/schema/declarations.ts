// The parameters of a model: their names, defaults, kinds and units.

import type { Variable } from "../../equations/internal.ts";
import { NEST_UNITS, unitIn } from "../../units/internal.ts";

/** A default: a switch, a bare number, or a number or a list of numbers with its unit. */
export type Declaration =
  | boolean
  | number
  | readonly [value: number, unit: string]
  | readonly [values: readonly number[], unit: string];

/** Declarations by NEST's names. */
export type Declarations = Readonly<Record<string, Declaration>>;

/** Declarations of nothing. */
export type None = Record<never, never>;

/** What a declared parameter holds. */
export type ValueOf<Declared> = Declared extends boolean ? boolean
  : Declared extends readonly [readonly number[], string] ? readonly number[]
  : number;

/** The values of one node or connection, in NEST's units. */
export type Status<Declared extends Declarations = Declarations> = {
  readonly [Name in keyof Declared]: ValueOf<Declared[Name]>;
};

/** The default of a declaration. */
export function defaultOf(declared: Declaration): boolean | number | readonly number[] {
  return typeof declared === "object" ? declared[0] : declared;
}

/** The unit of a declaration. */
export function unitOf(declared: Declaration): string {
  return typeof declared === "object" ? declared[1] : "1";
}

/** The defaults of all declarations. */
export function defaultsOf<Declared extends Declarations>(declared: Declared): Status<Declared> {
  const entries = Object.entries(declared).map(([name, each]) => [name, defaultOf(each)]);
  return Object.fromEntries(entries);
}

/** NEST's unit for a variable. */
export function fieldUnitOf({ dimension, type }: Pick<Variable, "dimension" | "type">): string {
  if (type === "integer") return "count";
  return dimension.isDimensionless ? "1" : unitIn(NEST_UNITS, dimension).dispname;
}
