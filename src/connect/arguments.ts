// Checks of the arguments that several rules take.

import { describeValue } from "../../kernels/checks.ts";

/** Returns a switch, or `absent` if it was not given. */
export function checkSwitch(what: string, value: unknown, absent: boolean): boolean {
  if (value === undefined || typeof value === "boolean") return value ?? absent;
  throw new TypeError(`${what} must be true or false, found ${describeValue(value)}.`);
}

/** Returns `value` if it is a probability. */
export function checkProbability(what: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw new RangeError(`${what} must be from 0 to 1, found ${describeValue(value)}.`);
}
