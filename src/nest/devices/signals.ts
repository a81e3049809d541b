// Signals that say how long they keep a value, so that the host need not ask them in every step.

import type { Signal } from "../../engine/internal.ts";

const forever = (): number => Infinity;

/** Makes a new function a signal that keeps each value up to the step that `until` gives. */
export function stepped(valueAt: (step: number) => number, until: Signal["until"]): Signal {
  const signal: Signal = valueAt;
  signal.until = until;
  return signal;
}

/** A signal that never changes. */
export function steady(value: number): Signal {
  return stepped(() => value, forever);
}
