// What models say of values that they refuse.

import type { Extent } from "../../engine/internal.ts";

/**
 * A status that stands for many nodes in turn tells under this key how far a number that differs
 * between them ranges. A test that holds over the whole range need not read it node by node.
 */
export const EXTENT: unique symbol = Symbol("extent");

type Numbers<Name extends string> = Readonly<Record<Name, number | readonly number[]>>;

function extentIn(status: object, name: string): Extent | undefined {
  return (status as { [EXTENT]?: (name: string) => Extent | undefined })[EXTENT]?.(name);
}

/** The least value of a name among the nodes that a status stands for. */
export function least<Name extends string>(
  status: Readonly<Record<Name, number>>,
  name: Name,
): number {
  return extentIn(status, name)?.[0] ?? status[name];
}

/** The greatest such value. */
export function greatest<Name extends string>(
  status: Readonly<Record<Name, number>>,
  name: Name,
): number {
  return extentIn(status, name)?.[1] ?? status[name];
}

/** Whether a value, or each of a list, passes a test. What passes it must be an interval. */
export function isWithin<Name extends string>(
  status: Numbers<Name>,
  name: Name,
  test: (value: number) => boolean,
): boolean {
  if (extentIn(status, name)?.every(test)) return true;
  const values: number | readonly number[] = status[name];
  return typeof values === "object" ? values.every(test) : test(values);
}

/** Whether two values pass a test, which a smaller `low` and a greater `high` pass too. */
function isOrdered<Name extends string>(
  status: Readonly<Record<Name, number>>,
  low: Name,
  high: Name,
  test: (low: number, high: number) => boolean,
): boolean {
  return test(greatest(status, low), least(status, high)) ||
    test(status[low], status[high]);
}

/** The complaint about the first of these values that is not above 0. */
export function positive<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number | readonly number[]>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !isWithin(status, each, (value) => value > 0));
  return name && `${name} must be above 0, found ${status[name]}`;
}

/** The complaint about the first of these values that is below 0. */
export function notNegative<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number | readonly number[]>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !isWithin(status, each, (value) => value >= 0));
  return name && `${name} must not be negative, found ${status[name]}`;
}

/** The complaint if one value is not below another. */
export function below<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  low: Name,
  high: Name,
): string | undefined {
  if (isOrdered(status, low, high, (a, b) => a < b)) return undefined;
  return `${low} (${status[low]}) must be below ${high} (${status[high]})`;
}

/** The complaint if one value is above another. */
export function notAbove<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  low: Name,
  high: Name,
): string | undefined {
  if (isOrdered(status, low, high, (a, b) => a <= b)) return undefined;
  return `${low} (${status[low]}) must not be above ${high} (${status[high]})`;
}

/** The complaint about the first of these values that is not from 0 to 1. */
export function fraction<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !isWithin(status, each, (value) => value >= 0 && value <= 1));
  return name && `${name} must be from 0 to 1, found ${status[name]}`;
}

/** The complaint about the first of some values that equals another. */
export function distinct<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  name: Name,
  ...others: Name[]
): string | undefined {
  const areApart = (low: Name, high: Name): boolean => greatest(status, low) < least(status, high);
  const same = others.find((other) =>
    !areApart(name, other) && !areApart(other, name) && status[other] === status[name]
  );
  return same && `${name} must differ from ${same}, but both are ${status[name]}`;
}
