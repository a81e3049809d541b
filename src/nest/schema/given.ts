// What users give for a parameter, read as lists, numbers and entries.

import { describeValue } from "../../../kernels/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import {
  asUnit,
  parseQuantity,
  Quantity,
  type Unit,
  UNITLESS,
  UnitMismatchError,
} from "../../units/internal.ts";

/** Some nodes, as the value of a parameter. Every node collection is one. */
export class NodeIds {
  constructor(readonly ids: Uint32Array) {}

  tolist(): number[] {
    return Array.from(this.ids);
  }
}

/** The items of an array, a typed array, a tensor or an array quantity. Otherwise nothing. */
export function itemsOf(value: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value as ArrayLike<unknown>;
  if (value instanceof Tensor) return value.ndim > 0 ? value.toArray() as unknown[] : undefined;
  if (!(value instanceof Quantity) || value.ndim === 0) return undefined;
  const measured = (item: unknown): unknown =>
    Array.isArray(item) ? item.map(measured) : new Quantity(item as number, value.unit);
  return measured((value.mantissa as Tensor).toArray()) as unknown[];
}

function wantedUnit(given: Quantity, unit: string): string {
  return unit === "weight"
    ? ["mV", "pA", "nS"].find((each) => asUnit(each).dim === given.dim) ?? "1"
    : unit === "count" || unit === "spikes"
    ? "1"
    : unit;
}

function targetUnit(given: Quantity, unit: string): Unit {
  const wanted = wantedUnit(given, unit);
  return wanted === "1" ? UNITLESS : asUnit(wanted);
}

function magnitudeOf(what: string, given: Quantity, unit: string): number {
  const [wanted, target] = [wantedUnit(given, unit), targetUnit(given, unit)];
  if (given.dim === target.dim) return given.item().toDecimal(target);
  const expected = wanted === "1" ? "have no unit" : `be in ${wanted}`;
  throw new UnitMismatchError(`${what} must ${expected}, found ${given}.`);
}

function quantityOf(text: string): Quantity | string {
  try {
    return parseQuantity(text);
  } catch {
    return text;
  }
}

/** Whether a value is a bare number that {@link numberIn} takes as it is. */
export function isPlainNumber(value: unknown, unit: string): value is number {
  if (typeof value !== "number") return false;
  return unit === "count" ? Number.isSafeInteger(value) : !Number.isNaN(value);
}

/**
 * A copy of a flat list as numbers in `unit`, if {@link numberIn} would take each without fault.
 */
export function plainNumbersOf(value: unknown, unit: string): Float64Array | undefined {
  if (typeof value !== "object") return undefined;
  if (value instanceof Quantity) {
    const target = targetUnit(value, unit);
    if (value.ndim !== 1 || value.dim !== target.dim) return undefined;
    // In f64, as a single number is converted.
    const wide = new Quantity((value.mantissa as Tensor).astype("f64"), value.unit);
    return value.dtype === "bool" ? undefined : plainNumbersOf(wide.toDecimal(target), unit);
  }
  const isFlat = value instanceof Tensor && value.ndim === 1 && value.dtype !== "bool";
  const items = isFlat ? value.data : value instanceof Tensor ? undefined : itemsOf(value);
  if (items === undefined) return undefined;
  const numbers = new Float64Array(items.length);
  for (let at = 0; at < numbers.length; at++) {
    const item = items[at];
    if (!isPlainNumber(item, unit)) return undefined;
    numbers[at] = item;
  }
  return numbers;
}

/** A number in `unit`, from a bare number, a quantity or its text. */
export function numberIn(what: string, value: unknown, unit: string): number {
  const given = typeof value === "string" ? quantityOf(value) : value;
  const number = given instanceof Quantity && given.ndim === 0
    ? magnitudeOf(what, given, unit)
    : given instanceof Tensor && given.ndim === 0
    ? given.item()
    : given;
  if (typeof number !== "number" || Number.isNaN(number)) {
    throw new TypeError(`${what} must be a number or a quantity, found ${describeValue(value)}.`);
  }
  if (unit !== "count" || Number.isSafeInteger(number)) return number;
  throw new RangeError(`${what} must be a whole number, found ${number}.`);
}

/** Whether a value can be an object of parameters. */
export function isRecord(given: unknown): given is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(given) === "[object Object]" && !(given instanceof NodeIds);
}

/** The entries of an object of parameters. Those that are `undefined` are left out. */
export function entriesOf(owner: string, given: unknown): [string, unknown][] {
  if (isRecord(given)) return Object.entries(given).filter(([, value]) => value !== undefined);
  throw new TypeError(`${owner} expects an object of parameters, found ${describeValue(given)}.`);
}
