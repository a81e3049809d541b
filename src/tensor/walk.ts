// Cuts a loop over a shape into runs that are as long as possible.

import type { Shape } from "./shape.ts";

/** Handles `count` consecutive elements from `at`, and gets two operands' starts and steps. */
export type Run = (
  at: number,
  count: number,
  left: number,
  leftStep: number,
  right: number,
  rightStep: number,
) => void;

/** Visits `shape` in row-major order, alongside two operands with the given strides. */
export function walk(shape: Shape, leftStrides: Shape, rightStrides: Shape, run: Run): void {
  // Innermost first. Axes that both operands step through evenly are merged.
  const lengths = [1];
  const leftSteps = [0];
  const rightSteps = [0];
  let size = 1;
  for (let axis = shape.length - 1, last = 0; axis >= 0; axis--) {
    if (shape[axis] === 1) continue;
    const continues = leftStrides[axis] === leftSteps[last] * lengths[last] &&
      rightStrides[axis] === rightSteps[last] * lengths[last];
    if (size > 1 && continues) lengths[last] *= shape[axis];
    else {
      if (size > 1) last++;
      lengths[last] = shape[axis];
      leftSteps[last] = leftStrides[axis];
      rightSteps[last] = rightStrides[axis];
    }
    size *= shape[axis];
  }
  const counters = lengths.map(() => 0);
  for (let at = 0, left = 0, right = 0; at < size; at += lengths[0]) {
    run(at, lengths[0], left, leftSteps[0], right, rightSteps[0]);
    for (let axis = 1; axis < lengths.length; axis++) {
      left += leftSteps[axis];
      right += rightSteps[axis];
      if (++counters[axis] < lengths[axis]) break;
      counters[axis] = 0;
      left -= leftSteps[axis] * lengths[axis];
      right -= rightSteps[axis] * lengths[axis];
    }
  }
}
