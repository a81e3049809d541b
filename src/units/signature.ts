// Units at the boundary of a function: assigned to one that knows none, or checked.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { childPath, isRecord, MAX_TREE_DEPTH, type Tensor } from "../tensor/internal.ts";
import { Dimension } from "./dimension.ts";
import { DimensionMismatchError, UnitMismatchError } from "./errors.ts";
import { asUnit, type UnitLike } from "./parse_unit.ts";
import { asQuantity, hasUnit, type Operand, Quantity } from "./quantity.ts";
import { describeDimension } from "./system.ts";
import type { Unit } from "./unit.ts";

/** What a value must be: one `Leaf`, `null` for anything, or arrays and objects of these. */
export type Layout<Leaf = UnitLike> =
  | Leaf
  | null
  | readonly Layout<Leaf>[]
  | { readonly [name: string]: Layout<Leaf> };

/** The units of a function's arguments and result. */
export interface Signature<Leaf = UnitLike> {
  /** By position. Arguments, and keys of an argument, that are left out may be anything. */
  args?: readonly Layout<Leaf>[];
  /** The whole layout of the result, or a function that works it out from the arguments. */
  result?: Layout<Leaf> | ((...args: never[]) => Layout<Leaf>);
}

/** What the caller passes for `Value`, which the function gets without the units of `Units`. */
export type Passed<Value, Units> = Units extends UnitLike ? Operand
  : Units extends object ? {
      [Key in keyof Value]: Key extends keyof Units ? Passed<Value[Key], Units[Key]> : Value[Key];
    }
  : Value;

/** `Value` with the units of `Units` put on. */
export type Assigned<Value, Units> = Value extends Promise<infer Later>
  ? Promise<Assigned<Later, Units>>
  : Units extends (...args: never[]) => infer Computed ? Assigned<Value, Computed>
  : Units extends UnitLike ? Quantity<Value extends number ? number : Tensor>
  : Units extends object ? {
      -readonly [Key in keyof Units]: Assigned<
        Key extends keyof Value ? Value[Key] : Value extends readonly (infer Item)[] ? Item : never,
        Units[Key]
      >;
    }
  : Value;

type Visit<Leaf> = (value: unknown, leaf: Leaf, what: string) => unknown;

/** Reads each leaf of a layout once, so that a misspelt unit fails before any call. */
function readLayout(layout: unknown, read: (leaf: never) => unknown, depth = 0): unknown {
  if (layout === null || layout === undefined) return null;
  if (depth > MAX_TREE_DEPTH) throw new RangeError(`Units nest at most ${MAX_TREE_DEPTH} deep.`);
  const inner = (item: unknown) => readLayout(item, read, depth + 1);
  if (Array.isArray(layout)) return layout.map(inner);
  if (!isRecord(layout)) return read(layout as never);
  return Object.fromEntries(Object.entries(layout).map(([key, item]) => [key, inner(item)]));
}

function describeLayout(value: unknown): string {
  return isRecord(value)
    ? `an object of { ${Object.keys(value).join(", ")} }`
    : describeValue(value);
}

/** Visits the parts of `value` that `layout` names. If `whole`, it must name all, and all be there. */
function follow<Leaf>(
  value: unknown,
  layout: unknown,
  visit: Visit<Leaf>,
  what: string,
  whole: boolean,
): unknown {
  if (layout === null || (value === undefined && !whole)) return value;
  const isList = Array.isArray(layout);
  if (!isList && !isRecord(layout)) return visit(value, layout as Leaf, what);
  const [units, given] = [layout, value] as Record<string, unknown>[];
  const keys = Object.keys(units);
  const fits = (isList ? Array.isArray(value) : isRecord(value)) && (!whole ||
    (keys.length === Object.keys(given).length && keys.every((key) => Object.hasOwn(given, key))));
  if (!fits) {
    throw new TypeError(
      `${what} must be ${describeLayout(layout)}, found ${describeLayout(value)}.`,
    );
  }
  const entries = Object.entries(given).map(([key, item]) => {
    const path = childPath(what, isList ? Number(key) : key);
    return [key, Object.hasOwn(units, key) ? follow(item, units[key], visit, path, whole) : item];
  });
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

function wrap<Leaf>(
  owner: string,
  fn: unknown,
  signature: Signature<unknown>,
  read: (leaf: never) => Leaf,
  onArgument: Visit<Leaf>,
  onResult?: Visit<Leaf>,
): never {
  if (typeof fn !== "function") {
    throw new TypeError(`${owner} expects a function, found ${describeValue(fn)}.`);
  }
  checkOptions(owner, signature, ["args", "result"]);
  const { args = [], result } = signature;
  if (!Array.isArray(args)) {
    throw new TypeError(`The args of ${owner} must be an array, found ${describeValue(args)}.`);
  }
  const expected = args.map((each) => readLayout(each, read));
  const fixed = typeof result === "function" ? undefined : readLayout(result, read);
  const name = fn.name === "" ? "The function" : fn.name;
  return function (this: unknown, ...given: unknown[]): unknown {
    const passed = given.map((value, at) =>
      follow(value, expected[at] ?? null, onArgument, `${name}'s argument ${at}`, false)
    );
    const finish = (value: unknown) => {
      const layout = typeof result === "function" ? readLayout(result(...given), read) : fixed;
      const done = follow(value, layout, onResult ?? onArgument, `${name}'s result`, true);
      return onResult ? done : value;
    };
    const returned = fn.apply(this, onResult ? passed : given);
    return returned instanceof Promise ? returned.then(finish) : finish(returned);
  } as never;
}

function quantityAt(value: unknown, what: string): Quantity {
  try {
    return asQuantity(value as Operand);
  } catch (error) {
    if (error instanceof Error) error.message = `${what}: ${error.message}`;
    throw error;
  }
}

function mismatch(what: string, unit: Unit, found: Quantity): UnitMismatchError {
  return new UnitMismatchError(`${what} must have the unit ${unit}, found ${found.unit}.`);
}

function removeUnit(value: unknown, unit: Unit, what: string): unknown {
  if (!hasUnit(value) && !unit.dim.isDimensionless) {
    throw new TypeError(`${what} must be a quantity in ${unit}, found ${describeValue(value)}.`);
  }
  const given = quantityAt(value, what);
  if (given.dim !== unit.dim) throw mismatch(what, unit, given);
  return given.toDecimal(unit);
}

function addUnit(value: unknown, unit: Unit, what: string): unknown {
  const given = quantityAt(value, what);
  if (!hasUnit(value)) return new Quantity(given.mantissa, unit);
  if (given.dim !== unit.dim) throw mismatch(what, unit, given);
  return given.inUnit(unit);
}

/**
 * Gives units to a function that knows none. It gets bare numbers and tensors, counted in the units
 * of `args`, and its result is given the units of `result`.
 *
 * ```ts
 * import { assignUnits } from "saltatory/units";
 *
 * const current = assignUnits((v: number, r: number) => v / r, {
 *   args: ["mV", "Mohm"],
 *   result: "nA",
 * });
 * `${current("0.02 V", "100 Mohm")}`; // "0.2 nA"
 * ```
 */
export function assignUnits<Args extends unknown[], Result, const Units extends Signature>(
  fn: (...args: Args) => Result,
  signature: Units,
): (
  ...args: { [At in keyof Args]: Passed<Args[At], (Units["args"] & Record<At, unknown>)[At]> }
) => Assigned<Result, Units["result"]> {
  return wrap("assignUnits", fn, signature, asUnit, removeUnit, addUnit);
}

/**
 * Refuses arguments and results that are not counted in exactly these units: mV is not V. It
 * changes no value. {@linkcode checkDims} accepts any unit of the dimension.
 */
export function checkUnits<Fn extends (...args: never[]) => unknown>(
  fn: Fn,
  signature: Signature,
): Fn {
  return wrap("checkUnits", fn, signature, asUnit, (value, unit, what) => {
    const given = quantityAt(value, what);
    if (!given.unit.equals(unit)) throw mismatch(what, unit, given);
  });
}

/** Refuses arguments and results that do not have these dimensions, or those of these units. */
export function checkDims<Fn extends (...args: never[]) => unknown>(
  fn: Fn,
  signature: Signature<Dimension | UnitLike>,
): Fn {
  const read = (leaf: Dimension | UnitLike) => leaf instanceof Dimension ? leaf : asUnit(leaf).dim;
  return wrap("checkDims", fn, signature, read, (value, dim, what) => {
    const given = quantityAt(value, what);
    if (given.dim === dim) return;
    throw new DimensionMismatchError(
      `${what} must have the dimension of ${describeDimension(dim)}, found ${given.unit}.`,
    );
  });
}
