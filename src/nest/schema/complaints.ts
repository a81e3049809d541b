// What models say of values that they refuse.

function allOf(values: number | readonly number[], test: (value: number) => boolean): boolean {
  return typeof values === "number" ? test(values) : values.every(test);
}

/** The complaint about the first of these values that is not above 0. */
export function positive<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number | readonly number[]>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !allOf(status[each], (value) => value > 0));
  return name && `${name} must be above 0, found ${status[name]}`;
}

/** The complaint about the first of these values that is below 0. */
export function notNegative<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number | readonly number[]>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !allOf(status[each], (value) => value >= 0));
  return name && `${name} must not be negative, found ${status[name]}`;
}

/** The complaint if one value is not below another. */
export function below<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  low: Name,
  high: Name,
): string | undefined {
  if (status[low] < status[high]) return undefined;
  return `${low} (${status[low]}) must be below ${high} (${status[high]})`;
}

/** The complaint if one value is above another. */
export function notAbove<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  low: Name,
  high: Name,
): string | undefined {
  if (status[low] <= status[high]) return undefined;
  return `${low} (${status[low]}) must not be above ${high} (${status[high]})`;
}

/** The complaint about the first of these values that is not from 0 to 1. */
export function fraction<Name extends string>(
  status: Readonly<Record<NoInfer<Name>, number>>,
  ...names: Name[]
): string | undefined {
  const name = names.find((each) => !(status[each] >= 0 && status[each] <= 1));
  return name && `${name} must be from 0 to 1, found ${status[name]}`;
}
